"""A result's tables along one dimension: times, components, modes, periods and the rest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from simcore.reporting.digits import Estimate, exactly, percent
from simcore.reporting.durations import spell_duration
from simcore.reporting.result_tables import (
    EXACT_ROW,
    Table,
    at_the_end,
    estimates_of,
    exact_cells,
    mission_of,
    with_unit,
)
from simcore.results.provenance import is_exact
from simcore.results.variables import DIMENSIONS, listed_in

_RANKED_BY = {
    "component": listed_in("ranking"),
    "mode": ["mode_lost_production", "mode_outage_time", "mode_failures"],
    "block": ["block_lost_production", "block_outage_time", "block_availability"],
}
_LOWEST_IS_WORST = ("block_availability",)
_FEWEST_BLOCKS = 10
_OTHER_NAMES = {"production_quantile": "production availability"}
_OF_CURVES = ("time", "exceedance")
_LEFT_OUT = "..."


def curve_table(result: xr.Dataset, exact: xr.Dataset) -> Table | None:
    curves = result[[name for name in listed_in("curves") if name in result]]
    if "tank_level" in result:
        levels = result["tank_level"]
        for tank in levels["tank"].to_numpy().tolist():
            curves[f"{tank} level"] = levels.sel(tank=tank, drop=True)
    return _breakdown(curves, exact, "time", with_unit("time", result["time"])) if curves else None


def breakdowns(
    result: xr.Dataset, exact: xr.Dataset, *, ranked: int, periods: int
) -> dict[str, Table]:
    """One table for each further dimension, with at most so many ranked entries, and periods."""
    tables = {}
    for dimension in dict.fromkeys(["phase", *_RANKED_BY, *map(str, result.sizes)]):
        names = [str(name) for name in result if dimension in result[name].dims]
        if dimension in ("stat", *_OF_CURVES) or not names or not result.sizes[dimension]:
            continue
        # What the rows are ranked by leads.
        names.sort(key=lambda name: ("production" not in name, "outage_time" not in name))
        part, title = _rows_shown(result[names], dimension, ranked)
        if dimension == "period":
            part = part.isel(period=first_and_last(part.sizes["period"], periods))
            tables[dimension] = with_gap(_breakdown(part, exact, dimension, title))
        elif part.sizes[dimension]:
            tables[dimension] = _breakdown(part, exact, dimension, title)
    return tables


def period_title(result: xr.Dataset) -> str:
    if "period" not in result.attrs:
        return "period"
    length = spell_duration(result.attrs["period"], result.attrs["time_unit"])
    return "year" if length == "1 year" else f"period of {length}"


def first_and_last(count: int, most: int) -> list[int]:
    """The places of the periods to show. Of too many, half as many leave the page short."""
    if count <= most:
        return list(range(count))
    return [*range(most // 4), *range(count - most // 4, count)]


def with_gap(periods: Table) -> Table:
    """With a row of dots where periods are left out."""
    rows, last = list[Sequence[str | Estimate]](), 0
    for row in periods.rows:
        if str(row[0]).isdigit():
            if last and int(str(row[0])) > last + 1:
                rows.append([_LEFT_OUT, *[""] * (len(row) - 1)])
            last = int(str(row[0]))
        rows.append(row)
    return replace(periods, rows=rows)


def _rows_shown(part: xr.Dataset, dimension: str, ranked: int) -> tuple[xr.Dataset, str]:
    """In their order, and with the title of their column."""
    size = part.sizes[dimension]
    if dimension in _RANKED_BY:
        count = max(ranked, _FEWEST_BLOCKS) if dimension == "block" else ranked
        title = f"{count} of {size:,} {dimension}s" if size > count else dimension
        return part.isel({dimension: _order(part, dimension, _RANKED_BY[dimension])[:count]}), title
    if dimension == "period":
        return part, period_title(part)
    if dimension == "quantile":
        varied = part[[name for name in part if (part[name].sel(stat="value") > 0).any()]]
        return varied if varied.data_vars else part.isel(quantile=[]), dimension
    if dimension == "tank":
        return part.map(at_the_end, keep_attrs=True), f"tank, at {mission_of(part)}"
    if dimension == "level":
        bands = part.assign_coords(level=_bands(part["level"].to_numpy().tolist()))
        return _without_zeros(bands.isel(level=slice(None, None, -1)), dimension), "demand met"
    if dimension in DIMENSIONS and DIMENSIONS[dimension].is_largest_first:
        part = part.isel({dimension: _order(part, dimension, list(map(str, part)))})
        return _without_zeros(part, dimension), dimension
    return part, dimension


def _order(part: xr.Dataset, dimension: str, names: Sequence[str]) -> list[int]:
    """The worst first, by each of these variables in turn."""
    values = part.sel(stat="value")
    keys = [
        values[name].fillna(1) if name in _LOWEST_IS_WORST else -values[name].fillna(0)
        for name in reversed(names)
        if name in values
    ]
    return list(np.lexsort(keys) if keys else range(part.sizes[dimension]))


def _without_zeros(part: xr.Dataset, dimension: str) -> xr.Dataset:
    is_seen = np.any([variable.sel(stat="value") > 0 for variable in part.values()], axis=0)
    return part.isel({dimension: is_seen})


def _bands(levels: list[float]) -> list[str]:
    """Each reaches up to the next level, and at 1 the demand is met."""
    ends = [*levels[1:], 1.0]
    return [
        percent(low) if low == high else f"{percent(low)} to under {percent(high)}"
        for low, high in zip(levels, ends, strict=True)
    ]


def _breakdown(part: xr.Dataset, exact: xr.Dataset, dimension: str, title: str) -> Table:
    if dimension == "level" and dimension in exact.dims:
        exact = exact.assign_coords(level=_bands(exact["level"].to_numpy().tolist()))
    if dimension == "period" and exact.attrs.get("period") != part.attrs.get("period"):
        exact = xr.Dataset()
    meanings = {
        _heading(str(name), dimension, variable): variable.attrs["long_name"]
        for name, variable in part.items()
    }
    labels = [_label(dimension, one) for one in part[dimension].to_numpy().tolist()]
    solved = part if is_exact(part) else exact
    known = zip(*(exact_cells(solved, name, part[dimension]) for name in part), strict=True)
    rows: list[Sequence[str | Estimate]] = []
    if is_exact(part):
        rows += ([label, *cells] for label, cells in zip(labels, known, strict=True))
    else:
        columns = (estimates_of(column, dimension) for column in part.values())
        for label, cells, *estimates in zip(labels, known, *columns, strict=True):
            rows.append([label, *estimates])
            if 2 * sum(map(bool, cells)) > len(cells):  # A row that is mostly empty is clutter.
                rows.append([EXACT_ROW, *cells])
    return Table([title, *meanings], rows, meanings)


def _heading(name: str, dimension: str, variable: xr.DataArray) -> str:
    if " " in name:  # a tank's own name, which stays as it is
        return name + with_unit("", variable)
    if name == "output_share":
        return "share of the time"
    short = name.removeprefix(f"{dimension}_")
    short = short.removesuffix(f"_by_{dimension}").removesuffix(f"_{dimension}")
    return with_unit(_OTHER_NAMES.get(name, short), variable)


def _label(dimension: str, coordinate: str | float) -> str:
    if isinstance(coordinate, str):
        return coordinate
    return percent(coordinate) if dimension == "quantile" else exactly(coordinate)
