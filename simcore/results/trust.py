"""The attribute ``trusted``: 0 when a check finds that the intervals may not cover the truth."""

import warnings
from dataclasses import dataclass

import xarray as xr

from simcore.model.errors import TrustWarning, spelled_out

_PREFIX = "Not trusted: "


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


def is_trusted(result: xr.Dataset) -> bool:
    """Exact values, and results saved before there were checks, have no such attribute."""
    return bool(result.attrs.get("trusted", 1))


def warn_if_untrusted(result: xr.Dataset) -> xr.Dataset:
    """For a public function to call on its result: the warning points at that one's caller."""
    if not is_trusted(result):
        notes = [note for note in result.attrs["notes"].splitlines() if _PREFIX in note]
        warnings.warn("\n".join(map(spelled_out, notes)), TrustWarning, stacklevel=3)
    return result
