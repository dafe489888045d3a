"""A component: how it fails and how it comes back, in one way or in several modes."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field

from simcore.model import limits
from simcore.model.errors import ModelError, error_at
from simcore.model.laws import Duration, Life, longest_life
from simcore.model.maintenance import Costs, Inspection, Preventive, Restoration
from simcore.model.scalars import (
    ByName,
    Count,
    Name,
    NonNegative,
    Positive,
    Probability,
    Rank,
    Text,
    Time,
)
from simcore.model.short_forms import MISPLACED, SHORT_FORMS, with_short_forms
from simcore.model.value import Section, Value, given_fields

NEEDS = {
    "failed_at_start": "life",
    "age": "life",
    "repair": "life",
    "inspection": "life",
    "preventive": "life",
    "logistic_delay": "repair",
    "restoration": "repair",
    "repair_at": "repair",
    "priority": "crew",
}
_OF_ANY_JOB = ("crew", "spare")
LABELS = ("description", "source")
_OUTPUTS = ("output", "output_in_repair")


class Mode(Value):
    """One way in which a component fails. What it leaves out, it takes from the component."""

    other_keys = tuple(SHORT_FORMS)
    misplaced = MISPLACED | dict.fromkeys(
        ("capacity", "age", "preventive", "count"), "belongs to the component, beside 'modes'"
    )

    description: Text | None = None
    """Free text."""
    source: Text | None = None
    """Where its figures come from. The report prints it."""
    life: Life
    """The law of the running time to this failure."""
    output: Probability = 0.0
    """The share of the capacity that is left from the failure until its repair starts."""
    output_in_repair: Probability = 0.0
    """The share of the capacity that is left during the repair."""
    repair: Duration | None = None
    """The time that its repair takes."""
    logistic_delay: Duration | None = None
    """The wait between the failure and the call for a crew."""
    repair_at: Name | None = None
    """The shutdown until which its repair is held."""
    crew: Name | None = None
    """The crew that repairs it."""
    priority: Rank | None = None
    """The crew serves the highest first."""
    inspection: Section[Inspection] | None = None
    """Periodic tests, between which this failure stays hidden."""
    restoration: Restoration | None = None
    """The share of its whole age that a repair removes, or {last_run: share}."""
    spare: Name | None = None
    """The pool from which each repair takes a part."""
    costs: Section[Costs] | None = None
    """What its repairs and inspections cost."""

    def _validate(self, fields: dict[str, Any]) -> None:
        with_short_forms(super()._validate, fields)


class Component(Value):
    """A part of the plant, or ``count`` identical ones.

    ``mtbf`` and ``failure_rate`` are short forms of an exponential ``life``, and ``mttr`` is that
    of an exponential ``repair``.

    Example:
        >>> pump = simcore.Component(mtbf="2 y", mttr="8 h")
        >>> pump.life == simcore.Exponential(mean=17_520)
        True
    """

    forms = (("life",), ("modes",), ("reliability",), ("failure_probability",))
    other_keys = tuple(SHORT_FORMS)
    misplaced = (
        MISPLACED
        | dict.fromkeys(
            _OUTPUTS, "belongs to a failure mode. Write 'modes: {leak: {life: .., output: 0.6}}'"
        )
        | dict.fromkeys(("shifts", "call_out"), "belongs to a crew, under 'crews'")
        | dict.fromkeys(("check_every", "warning", "opportunity"), "belongs inside 'preventive'")
        | {
            key: f"is a block of the structure. Write '{key}: {{of: .., time: ..}}' there"
            for key in ("restart", "ride_through")
        }
    )

    description: Text | None = None
    """Free text."""
    source: Text | None = None
    """Where its figures come from. The report prints it."""
    count: Annotated[Count, Field(le=limits.COMPONENTS)] | None = None
    """Makes Pump.1, Pump.2 and so on. In a list, Pump stands for them all."""
    capacity: Positive | None = None
    """The flow that it passes while it works. By default, any amount."""
    life: Life | None = None
    """The law of the running time to failure."""
    modes: Annotated[ByName[Section[Mode]], Field(min_length=1, max_length=limits.MODES)] | None = (
        None
    )
    """In place of a life, the ways in which it fails, by name."""
    age: Time = 0.0
    """The time that it has already run without failing, when a history starts."""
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
    repair_at: Name | None = None
    """The shutdown until which a repair is held."""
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

    def _validate(self, fields: dict[str, Any]) -> None:
        with_short_forms(super()._validate, fields)

    def model_post_init(self, context: object, /) -> None:
        # pydantic would run a validator twice for each component of a system.
        given = given_fields(self)
        ways = [way for (way,) in self.forms if way in given]
        if not ways:
            raise ValueError("give a life, a reliability or a failure_probability, or else modes")
        if len(ways) > 1:
            raise error_at((ways[1],), f"give either {ways[0]} or {ways[1]}, not both")
        if self.modes:
            self._by_mode  # noqa: B018 - building them checks them
            return
        for key, needed in NEEDS.items():
            if key in given and needed not in given:
                raise error_at((key,), f"'{key}' has no effect without '{needed}'")
        if self.age and self.life and self.age >= (longest := longest_life(self.life)):
            cause = f"no life lasts beyond {longest:g}, so it cannot have run for {self.age:g}"
            raise error_at(("age",), cause)
        for key in _OF_ANY_JOB:
            if key in given and self.repair is None and self.preventive is None:
                raise error_at((key,), f"'{key}' has no effect without 'repair' or 'preventive'")
        for key, price in self.costs or ():
            if price and key not in given and not (key == "inspection" and is_checked(self)):
                raise error_at(("costs", key), f"has no effect without '{key}'")

    @property
    def fixed_probabilities(self) -> tuple[float, float]:
        """The probabilities of being failed and of working at time zero, to full precision."""
        if self.reliability is not None:
            return _complement(self.reliability), self.reliability
        failed = self.failure_probability or 0.0
        return failed, _complement(failed)

    @cached_property
    def _by_mode(self) -> dict[str, "Component"]:
        given = given_fields(self)
        if "failed_at_start" in given:
            raise error_at(("failed_at_start",), "cannot go with 'modes': it names none of them")
        by_mode = {}
        for name, mode in (self.modes or {}).items():
            try:
                by_mode[name] = _as_component(mode, self)
            except ModelError as error:
                raise ModelError(
                    *(p if p.path == ("age",) else p.under("modes", name) for p in error.problems)
                ) from None
        _check_defaults_are_used(self, by_mode)
        return by_mode


def is_checked(component: Component) -> bool:
    """Whether its condition is monitored."""
    return bool(component.preventive and component.preventive.check_every)


def components_by_mode(component: Component) -> dict[str, Component]:
    """Each mode as a component with that life alone, and with the keys that it inherits."""
    return component._by_mode


def _as_component(mode: Mode, whole: Component) -> Component:
    own, inherited = given_fields(mode), given_fields(whole)
    for key in mode.model_fields_set - own.keys() - set(LABELS):
        if key in inherited:
            raise error_at((key,), _cannot_cancel(key))
    keys = {key: value for key, value in (inherited | own).items() if key not in _OUTPUTS}
    for key in ("count", "modes", "costs"):
        keys.pop(key, None)
    for key, needed in (*((key, "repair") for key in _OF_ANY_JOB), *NEEDS.items()):
        if key in keys and needed not in keys:
            if key in own:
                raise error_at((key,), f"'{key}' has no effect without '{needed}'")
            del keys[key]
    for key in _OUTPUTS:
        if key in own and whole.capacity is None:
            raise error_at((key,), "is a share of the component's 'capacity', and it has none")
    if mode.output_in_repair and "repair" not in keys:
        raise error_at(("output_in_repair",), "has no effect without 'repair'")
    return Component(**keys, costs=_costs_of(mode, whole, keys))


def _costs_of(mode: Mode, whole: Component, keys: dict[str, Any]) -> Costs | None:
    own, inherited = mode.costs or Costs(), whole.costs or Costs()
    if own.preventive:
        raise error_at(
            ("costs", "preventive"), "preventive work renews all modes. Price it on the component"
        )
    if own.inspection and "inspection" not in keys:
        raise error_at(("costs", "inspection"), "has no effect without 'inspection'")
    prices = {
        key: price for key, price in inherited if price and key in keys.keys() - {"preventive"}
    }
    for key in own.model_fields_set & prices.keys() - given_fields(own).keys():
        raise error_at(("costs", key), _cannot_cancel(key))
    prices |= given_fields(own)
    return Costs(**prices) if prices else None


def _cannot_cancel(key: str) -> str:
    return f"a mode cannot cancel the component's '{key}'. Move that to the modes that have it"


def _check_defaults_are_used(whole: Component, by_mode: dict[str, Component]) -> None:
    used, priced = {"costs", *LABELS}, set()
    for name, mode in (whole.modes or {}).items():
        used |= {key for key in Mode.model_fields if getattr(mode, key) is None} & {
            key for key, _ in by_mode[name] if getattr(by_mode[name], key) == getattr(whole, key)
        }
        priced |= given_fields(by_mode[name].costs or Costs()).keys() - given_fields(
            mode.costs or Costs()
        )
    if whole.preventive:
        used |= {*_OF_ANY_JOB, *(["priority"] if whole.crew else [])}
        priced |= {"preventive", *["inspection"] * is_checked(whole)}
    for key in given_fields(whole):
        if key in Mode.model_fields and key not in used:
            raise error_at((key,), "has no effect: each mode has its own, or has no use for it")
    for key in given_fields(whole.costs or Costs()).keys() - priced:
        raise error_at(("costs", key), "has no effect: each mode has its own, or has no such job")


def _complement(probability: float) -> float:
    # In decimal, since 1 - 0.999999999999 is off in its fifth digit in binary.
    return float(1 - Decimal(repr(probability)))
