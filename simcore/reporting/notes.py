"""What a reader is told under a result's numbers."""

from collections.abc import Iterator

import xarray as xr

from simcore.reporting.rows import telling

_STANDARD_ERRORS = 6
_CHECKED = ("unreliability", "mean_unavailability")


def notes_on(result: xr.Dataset, exact: xr.Dataset | None = None) -> list[str]:
    result = telling(result)
    notes: list[str] = result.attrs["notes"].splitlines()
    if exact is not None and result.attrs.get("method") == "rare":
        notes += _misses(result, exact)
    return notes


def _misses(result: xr.Dataset, exact: xr.Dataset) -> Iterator[str]:
    """The weights cannot show a way to fail that no history took, but an exact value can."""
    for name in _CHECKED:
        if name not in result or name not in exact:
            continue
        value, se, low, high = map(float, _at_the_end(result[name]))
        truth = float(_at_the_end(exact[name]).sel(stat="value"))
        slack = _STANDARD_ERRORS * se + exact[name].attrs["tolerance"] * truth
        if abs(value - truth) > slack and not low <= truth <= high:
            yield (
                f"The estimate of {name} is too far from the exact value to be chance: the rare "
                "method does not suit this model. Use the exact value."
            )


def _at_the_end(variable: xr.DataArray) -> xr.DataArray:
    return variable.isel(time=-1, missing_dims="ignore")
