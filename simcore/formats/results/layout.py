"""How a result is laid out flat, in JSON and in CSV alike."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

STATS = ("value", "se", "low", "high")


def dimensions(result: "xr.Dataset") -> list[str]:
    return [str(dimension) for dimension in result.sizes if dimension != "stat"]


def comparison_columns(validation: "xr.Dataset") -> list[str]:
    return [str(name) for name in (*validation.coords, *validation) if validation[name].dims]


def comparisons(validation: "xr.Dataset") -> list[dict[str, Any]]:
    names = comparison_columns(validation)
    columns = (validation[name].to_numpy().tolist() for name in names)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
