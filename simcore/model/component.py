"""A component: how it fails and how it comes back."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.laws import Duration, Life
from simcore.model.maintenance import Costs, Inspection, Preventive, Restoration
from simcore.model.scalars import Count, Name, NonNegative, Probability, Rank, Text
from simcore.model.value import Section, Value, given_fields

NEEDS = {
    "failed_at_start": "life",
    "repair": "life",
    "inspection": "life",
    "preventive": "life",
    "logistic_delay": "repair",
    "restoration": "repair",
    "priority": "crew",
}


class Component(Value):
    """A part of the plant, or ``count`` identical ones."""

    forms = (("life",), ("reliability",), ("failure_probability",))

    description: Text | None = None
    """Free text."""
    count: Annotated[Count, Field(le=limits.COMPONENTS)] | None = None
    """Makes Pump.1, Pump.2 and so on. In a list, Pump stands for them all."""
    life: Life | None = None
    """The law of the running time to failure."""
    reliability: Probability | None = None
    """The probability that it works, drawn once at time zero."""
    failure_probability: Probability | None = None
    """The probability that it does not work, drawn once at time zero."""
    failed_at_start: Probability = 0.0
    """For a component with a life, the probability that it is failed at time zero."""
    dormancy: NonNegative | None = None
    """Under a spare gate, how fast it ages while not in use. The default is 1."""
    repair: Duration | None = None
    """The time that a repair takes. Without it, a failure is final."""
    logistic_delay: Duration | None = None
    """The wait between a failure and the call for a crew."""
    crew: Name | None = None
    """The crew that repairs it. Without one, it waits for nobody."""
    priority: Rank = 0
    """The crew serves the highest first."""
    inspection: Section[Inspection] | None = None
    """Periodic tests, without which a failure is noticed at once."""
    restoration: Restoration = 1.0
    """The share of its whole age that a repair removes, or {last_run: share}."""
    preventive: Section[Preventive] | None = None
    """Renewal before it fails."""
    spare: Name | None = None
    """The pool from which each repair and renewal takes a part."""
    costs: Section[Costs] | None = None
    """What each of its jobs costs."""

    def model_post_init(self, context: object, /) -> None:
        # pydantic would run a validator twice for each component of a system.
        given = given_fields(self)
        ways = [way for (way,) in self.forms if way in given]
        if not ways:
            raise ValueError("give a life, a reliability or a failure_probability")
        if len(ways) > 1:
            raise error_at((ways[1],), f"give either {ways[0]} or {ways[1]}, not both")
        for key, needed in NEEDS.items():
            if key in given and needed not in given:
                raise error_at((key,), f"'{key}' has no effect without '{needed}'")
        for key in ("crew", "spare"):
            if key in given and self.repair is None and self.preventive is None:
                raise error_at((key,), f"'{key}' has no effect without 'repair' or 'preventive'")
        for key, price in self.costs or ():
            if price and key not in given:
                raise error_at(("costs", key), f"has no effect without '{key}'")

    @property
    def fixed_probabilities(self) -> tuple[float, float]:
        """The probabilities of being failed and of working at time zero, to full precision."""
        if self.reliability is not None:
            return _complement(self.reliability), self.reliability
        failed = self.failure_probability or 0.0
        return failed, _complement(failed)


def _complement(probability: float) -> float:
    # In decimal, since 1 - 0.999999999999 is off in its fifth digit in binary.
    return float(1 - Decimal(repr(probability)))
