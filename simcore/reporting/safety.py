"""A safety function's PFDavg, and its band of IEC 61508-1 for low demand."""

import math
from bisect import bisect_right

import xarray as xr

from simcore.reporting.digits import Estimate

PFD = "PFDavg"
BAND, NO_BAND = "SIL band", "no SIL"
MEANINGS = {
    PFD: "mean probability of failure on demand: the mean unavailability",
    BAND: "of IEC 61508, for low demand",
}

# Each band includes its lower limit. There is none better than SIL 4.
LIMITS = (1e-4, 1e-3, 1e-2, 1e-1)
_BANDS = ("SIL 4", "SIL 3", "SIL 2", "SIL 1", NO_BAND)


def pfd_variable(result: xr.Dataset) -> str | None:
    """The variable that is the PFDavg, if the result is of a safety function and has it."""
    # A table of a model with no mission has only the curve, which then has one point.
    has_mean = "mean_unavailability" in result or result.attrs.get("mission")
    name = "mean_unavailability" if has_mean else "unavailability"
    return name if result.attrs.get("safety_function") and name in result else None


def band(pfd: float) -> str:
    # Through 12 digits, so that noise does not move 0.001 into the better band.
    return "unknown" if math.isnan(pfd) else _BANDS[bisect_right(LIMITS, float(f"{pfd:.12g}"))]


def bands_spanned(pfd: Estimate) -> str:
    """Such as "SIL 2 to SIL 3", worst first, or nothing if the interval lies in one band."""
    worst, best = band(pfd.high), band(pfd.low)
    return "" if worst == best or "unknown" in (worst, best) else f"{worst} to {best}"


def settled_band(pfd: Estimate) -> str:
    """An estimate of zero says only that no failure was seen."""
    return "unknown" if pfd.value == 0 and bands_spanned(pfd) else band(pfd.value)


def note_on_band(pfd: Estimate) -> str:
    note = "The SIL band is that of PFDavg alone. A claim also needs the standard's other criteria."
    if spanned := bands_spanned(pfd):
        return (
            f"The interval of PFDavg straddles bands, from {spanned}, so this run does not settle "
            f"the band. Run more histories, or use the exact value. {note}"
        )
    return note
