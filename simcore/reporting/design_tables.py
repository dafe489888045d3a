"""Comparisons and sweeps as tables, and the choice that they point to."""

from collections.abc import Sequence
from itertools import compress, product

import xarray as xr

from simcore.reporting import safety
from simcore.reporting.breakdowns import first_and_last, period_title, with_gap
from simcore.reporting.digits import Estimate, exactly
from simcore.reporting.result_tables import (
    Table,
    at_the_end,
    estimate_of,
    estimates_of,
    interval_title,
    leading_availability,
    with_unit,
)
from simcore.results.variables import in_words, listed_in

_MOST_COLUMNS = 8

Point = dict[str, object]
"""One value for each path of a sweep."""


def designs_table(result: xr.Dataset) -> Table:
    final = result.isel(time=-1)
    labels = _compared(final)
    rows: list[list[str | Estimate]] = [
        [label, *estimates_of(final[name], "design")] for name, label in labels.items()
    ]
    meanings = {label: final[name].attrs["long_name"] for name, label in labels.items()}
    if pfd := safety.pfd_variable(result):
        rows.insert(1, [safety.BAND, *map(_band, estimates_of(final[pfd], "design"))])
        meanings |= safety.MEANINGS
    return Table(["", *final["design"].values.tolist()], rows, meanings)


def difference_tables(result: xr.Dataset) -> dict[str, Table]:
    """Each design against the baseline, under a title that says so."""
    final, tables = result.isel(time=-1), {}
    baseline, *others = final["design"].values.tolist()
    for design in others:
        rows = []
        for name, label in _compared(final).items():
            if f"{name}_difference" in final:
                gap = estimate_of(final[f"{name}_difference"].sel(design=design))
                rows.append([label, str(gap), gap.interval(), verdict(gap)])
        header = ["", "difference", interval_title(result), ""]
        tables[f"{design}, less {baseline}"] = Table(header, rows)
    return tables


def verdict(gap: Estimate) -> str:
    return "higher" if gap.low > 0 else "lower" if gap.high < 0 else "cannot tell"


def points_of(result: xr.Dataset) -> list[Point]:
    """Those that were run: Ctrl-C may have left some out."""
    paths = result.attrs["parameters"].splitlines()
    points = product(*(result[path].values.tolist() for path in paths))
    return [dict(zip(paths, point, strict=True)) for point in compress(points, _was_run(result))]


def at_points(result: xr.Dataset, name: str) -> list[Estimate]:
    """A variable at the mission's end, for each of those points."""
    estimates = estimates_of(at_the_end(result[name]), *result.attrs["parameters"].splitlines())
    return list(compress(estimates, _was_run(result)))


def _was_run(result: xr.Dataset) -> list[bool]:
    is_known = result["mean_availability"].sel(stat="value").notnull()
    return list(is_known.transpose(*result.attrs["parameters"].splitlines()).to_numpy().flat)


def choose(result: xr.Dataset) -> tuple[Point | None, list[str]]:
    """The cheapest point that meets any target, if there is one, and what to say about it."""
    points, target = points_of(result), result.attrs.get("target_availability")
    so_far = " so far" if result.attrs.get("partial") else ""
    judged = leading_availability(result)
    reached, costs = (
        at_points(result, judged),
        at_points(result, "cost") if "cost" in result else [],
    )
    feasible = [at for at, one in enumerate(reached) if one.value >= (target or 0)]
    if not feasible:
        return None, [f"No choice{so_far} reaches a {in_words(judged)} of {target}."]
    priced = [at for at in feasible if costs and costs[at].value >= 0]
    if not priced:
        meets = [f"'meets' marks a {in_words(judged)} of {target} or more."] if target else []
        return None, [*meets, "The model has no costs, so no choice is marked as the cheapest."]
    best = min(priced, key=lambda at: costs[at].value)
    condition = f" with a {in_words(judged)} of {target} or more" if target else ""
    words = [f"Cheapest{so_far}{condition}: {spell_point(points[best])}."]
    if target and reached[best].low < target:
        words.append(
            "Its interval also has values under the target. Run more histories to be sure."
        )
    if close := sum(at != best and costs[at].low <= costs[best].high for at in priced):
        words.append(f"{close} more cost the same within the errors. simcore compare is sharper.")
    return points[best], words


def sweep_table(result: xr.Dataset, best: Point | None) -> Table:
    paths, target = result.attrs["parameters"].splitlines(), result.attrs.get("target_availability")
    shown = [name for name in listed_in("sweep") if name in result]
    judged, pfd = leading_availability(result), safety.pfd_variable(result)
    meanings = {with_unit(name, result[name]): result[name].attrs["long_name"] for name in shown}
    columns: list[Sequence[str | Estimate]] = []
    if pfd:  # It says more than its complement does.
        shown.remove("mean_availability")
        del meanings["mean availability"]
        meanings = safety.MEANINGS | meanings
        columns += [failed := at_points(result, pfd), list(map(_band, failed))]
    columns += (at_points(result, name) for name in shown)
    rows = []
    points, availabilities = points_of(result), at_points(result, judged)
    for point, reached, *cells in zip(points, availabilities, *columns, strict=True):
        meets = target and reached.value >= target
        rows.append(
            [_values(point), *cells, "cheapest" if point == best else "meets" if meets else ""]
        )
    varied = ", ".join(path.rpartition(".")[2] for path in paths)
    return Table([varied, *meanings, ""], rows, meanings)


def period_tables(result: xr.Dataset, periods: int) -> dict[str, Table]:
    """A column for each design or choice, by title. Nothing if there are too many for a page."""
    is_production = leading_availability(result) == "production_availability"
    name = "period_production_availability" if is_production else "period_availability"
    if "baseline" in result.attrs:
        points: list[Point] = [{"design": design} for design in result["design"].values.tolist()]
    else:
        points = points_of(result)
    if name not in result or len(points) > _MOST_COLUMNS:
        return {}
    shown = result[name].isel(period=first_and_last(result.sizes["period"], periods))
    rows: list[list[str | Estimate]] = [
        [str(one["period"].item()), *(estimate_of(one.sel(point)) for point in points)]
        for one in shown.transpose("period", ...)
    ]
    title = f"{in_words(name).removeprefix('period ').capitalize()}, by period"
    return {title: with_gap(Table([period_title(result), *map(_values, points)], rows))}


def spell_point(point: Point) -> str:
    return ", ".join(f"{path}={_value(value)}" for path, value in point.items())


def _compared(final: xr.Dataset) -> dict[str, str]:
    """The variables that some design has, and their labels."""
    known = (
        name for name in listed_in("comparison") if name in final and final[name].notnull().any()
    )
    labels = {name: with_unit(in_words(name), final[name]) for name in known}
    return {pfd: safety.PFD, **labels} if (pfd := safety.pfd_variable(final)) else labels


def _band(pfd: Estimate) -> str:
    return safety.bands_spanned(pfd) or safety.band(pfd.value)


def _values(point: Point) -> str:
    return ", ".join(map(_value, point.values()))


def _value(value: object) -> str:
    return exactly(value) if isinstance(value, float) else str(value)
