"""What a consumer of models takes: a kernel, an exact method, or a writer of another format."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from simcore.model.features import Use, Uses

OPERATIONS = (
    "shutdown renewing_shutdown held_repair shifts call_out ride_through restart load_sharing "
    "condition opportunity phases phase_stress phase_demand phase_repairs"
)
"""The features of rules 20 to 25, which most consumers decline together."""


@dataclass(frozen=True, kw_only=True)
class Support:
    """A consumer's declaration. Features are named as in ``FEATURES``, with spaces between."""

    supports: str
    partly: Mapping[str, str] = field(default_factory=dict)
    """Features that it takes on a condition, which it checks itself. The text is for the docs."""
    ignores: str = ""
    """Features that cannot change its answer."""
    declines: str = ""
    """Whatever is not listed above is declined. A test wants it listed, to show it was meant."""

    @cached_property
    def admitted(self) -> frozenset[str]:
        return frozenset(" ".join([self.supports, *self.partly, self.ignores]).split())

    def declined(self, uses: Uses) -> Iterator[Use]:
        """Each use of a feature that it does not take, but for those inside another."""
        for feature in (feature for feature in uses if feature not in self.admitted):
            outer = None
            for use in uses[feature]:
                if outer is None or use.path[: len(outer)] != outer:
                    outer = use.path
                    yield use

    def first_declined(self, uses: Uses) -> Use | None:
        return next(self.declined(uses), None)
