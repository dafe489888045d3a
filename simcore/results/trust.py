"""The attribute ``trusted``: 0 when a check finds that the intervals may not cover the truth."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import xarray as xr
from scipy import special

from simcore.model.errors import TrustWarning, spelled_out
from simcore.results.intervals import Estimate, at_the_end

_PREFIX = "Not trusted: "
_FAR_FROM_EXACT = "too far from the exact value"
_STANDARD_ERRORS = 5
_ROUNDING = 1e-9
# The others follow from these.
_COMPARED = (
    "lost_production",
    "mean_unavailability",
    "unreliability",
    "unavailability",
    "failures",
    "cost",
    "mttf",
)

ExactAnswers = Mapping[str, tuple[float, float]]
"""For each variable, its value at the mission's end and the relative tolerance of that."""


@dataclass(frozen=True)
class FailedCheck:
    """One reason not to trust a result."""

    reason: str
    """Whole sentences on one line, which follow "Not trusted: "."""
    is_permanent: bool = False
    """Whether it is known that no number of histories would pass the check."""

    @property
    def note(self) -> str:
        return _PREFIX + self.reason


def check_against_exact(
    estimates: Mapping[str, Estimate], exact: ExactAnswers, confidence: float
) -> Iterator[FailedCheck]:
    """Each side of an interval is stretched to so many standard errors, which keeps its skew."""
    stretch = max(_STANDARD_ERRORS / special.ndtri((1 + confidence) / 2), 1.0)
    for name in (name for name in _COMPARED if name in estimates and name in exact):
        value, _, low, high = at_the_end(estimates[name])
        truth, tolerance = exact[name]
        margin = stretch * (high - value if truth > value else value - low)
        if abs(truth - value) > margin + (tolerance + _ROUNDING) * truth:
            yield FailedCheck(
                f"the estimate of {name}, {value:.4g}, is {_FAR_FROM_EXACT}, {truth:.4g}, for "
                "sampling error to explain. Use the exact value."
            )
            return


def checked_against(result: xr.Dataset, exact: xr.Dataset | None) -> xr.Dataset:
    """The result, after the check against exact values that were found to be shown beside it."""
    notes = result.attrs["notes"].splitlines()
    if exact is None or any(_FAR_FROM_EXACT in note for note in notes):
        return result
    estimates = {str(name): variable.to_numpy() for name, variable in result.items()}
    answers = {
        str(name): (at_the_end(variable.to_numpy())[0], variable.attrs["tolerance"])
        for name, variable in exact.items()
    }
    for failed in check_against_exact(estimates, answers, result.attrs["confidence"]):
        result = result.assign_attrs(trusted=0, notes="\n".join([failed.note, *notes]))
        if "precision_reached" in result.attrs:
            result.attrs["precision_reached"] = math.inf
    return result


def is_trusted(result: xr.Dataset) -> bool:
    """Exact values, and results saved before there were checks, have no such attribute."""
    return bool(result.attrs.get("trusted", 1))


def warn_if_untrusted(result: xr.Dataset) -> xr.Dataset:
    """For a public function to call on its result: the warning points at that one's caller."""
    if not is_trusted(result):
        notes = [note for note in result.attrs["notes"].splitlines() if _PREFIX in note]
        warnings.warn("\n".join(map(spelled_out, notes)), TrustWarning, stacklevel=3)
    return result
