"""A result as a page of text."""

from collections.abc import Hashable, Iterable, Iterator, Mapping

import numpy as np
import xarray as xr

from simcore.cli.digits import Estimate, exactly
from simcore.cli.tables import paragraph, table
from simcore.cli.terminal import can_show

_FIRST = ("mean_availability", "mean_unavailability", "availability", "unavailability")
_ACRONYMS = ("mttf", "mtbf", "mdt")
_CURVES = ["reliability", "availability"]
# Where nothing changes with time, the other variables only repeat these.
_TELLING_WITHOUT_A_MISSION = {
    *_CURVES,
    "unreliability",
    "unavailability",
    "component_unavailability",
    "component_criticality",
}
_NO_UNIT = ("", "1", "time unit", "cost unit")
_COMPONENTS_SHOWN = 5
_RANKED_BY = ("component_criticality", "component_unavailability", "component_failures")


def summary(
    result: xr.Dataset, *, title: str, curves: bool = False, exact: xr.Dataset | None = None
) -> str:
    """A simulation with any exact values beside it, or exact values alone."""
    exact = xr.Dataset() if exact is None else exact
    hidden = set() if _mission(result) else set(result) - _TELLING_WITHOUT_A_MISSION
    result = result.drop_vars(hidden)
    sections = [heading(result, title), _system(result, exact)]
    if curves and (shown := [name for name in _CURVES if name in result]):
        sections.append(_breakdown(result[shown], exact, "time", with_unit("time", result["time"])))
    sections += _breakdowns(result, exact)
    notes = [n for n in result.attrs["notes"].splitlines() if n.partition(" ")[0] not in hidden]
    sections.append(remarks("Method", result.attrs.get("methods", "").splitlines()))
    sections.append(remarks("Note", notes))
    return "\n\n".join(filter(None, sections))


def remarks(kind: str, lines: Iterable[str]) -> str:
    return "\n".join(paragraph(f"{kind}: {line}", indent="  ") for line in lines)


def heading(result: xr.Dataset, title: str) -> str:
    if _is_exact(result):
        length = f" for a mission of {_mission(result)}" if _mission(result) else ""
        return "\n".join(map(paragraph, [title, f"Exact values{length}"]))
    histories = result.attrs["histories"]
    length = f" of {_mission(result)}" if _mission(result) else ""
    noun = "history" if histories == 1 else "histories"
    lines = [title, f"{histories:,} {noun}{length}, seed {result.attrs['seed']}"]
    if (size := result.attrs.get("effective_sample_size")) is not None:
        lines.append(f"By the rare method, with an effective sample size of {size:,.0f}.")
    if result.attrs["partial"]:
        lines.append("PARTIAL: the run had not ended. These are the histories that had finished.")
    if (reached := result.attrs.get("precision_reached", np.inf)) < np.inf:
        target = result.attrs["target"].replace("_", " ")
        lines.append(
            f"{target.upper() if target in _ACRONYMS else target.capitalize()} is within "
            f"{percent(float(f'{reached:.3g}'))}, and {percent(result.attrs['precision'])} "
            "was asked for."
        )
    return "\n".join(map(paragraph, lines))


def _is_exact(result: xr.Dataset) -> bool:
    return "methods" in result.attrs


def _mission(result: xr.Dataset) -> str:
    """The mission with its unit, or nothing for a model of fixed probabilities."""
    end = float(result.attrs["mission"])
    return f"{exactly(end)} {result.attrs['time_unit']}".strip() if end else ""


def _system(result: xr.Dataset, exact: xr.Dataset) -> str:
    """The whole system's variables, with curves read at the mission's end."""
    names = [str(name) for name in result if set(result[name].dims) <= {"stat", "time"}]
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    rows = []
    for name in names:
        variable = result[name]
        label = with_unit(name.upper() if name in _ACRONYMS else name, variable)
        if "time" in variable.dims and _mission(result):
            label += f" at {_mission(result)}"
        end = {"time": variable["time"][-1]} if "time" in variable.dims else {}
        if _is_exact(result):
            rows.append([label, _exact_cell(result, name, end)])
        else:
            estimate = estimate_of(variable.sel(end))
            rows.append([label, str(estimate), estimate.interval(), _exact_cell(exact, name, end)])
    if _is_exact(result):
        return table(["", "exact"], rows)
    header = ["", "estimate", f"{percent(result.attrs['confidence'])} interval", "exact"]
    width = len(header) if any(row[-1] for row in rows) else -1
    return table(header[:width], [row[:width] for row in rows])


def _breakdowns(result: xr.Dataset, exact: xr.Dataset) -> Iterator[str]:
    """One table for each further dimension: components, crews, quantiles."""
    for dimension, size in result.sizes.items():
        names = [name for name in result if dimension in result[name].dims]
        if dimension in ("stat", "time") or not names or not size:
            continue
        part, title = result[names], str(dimension)
        if dimension == "component":
            part = _most_important(part)
            if size > _COMPONENTS_SHOWN:
                title = f"{_COMPONENTS_SHOWN} of {size:,} components"
        if dimension in ("cause", "kind"):
            part = _largest_first(part, str(dimension))
        if part.sizes[dimension]:
            yield _breakdown(part, exact, str(dimension), title)


def _largest_first(part: xr.Dataset, dimension: str) -> xr.Dataset:
    """Without the entries that are zero."""
    [values] = (variable.sel(stat="value").to_numpy() for variable in part.values())
    return part.isel(
        {dimension: [at for at in np.argsort(-values, kind="stable") if values[at] > 0]}
    )


def _most_important(components: xr.Dataset) -> xr.Dataset:
    values = components.sel(stat="value").fillna(0)
    keys = [-values[name].to_numpy() for name in reversed(_RANKED_BY) if name in values]
    return components.isel(component=np.lexsort(keys)[:_COMPONENTS_SHOWN])


def _breakdown(part: xr.Dataset, exact: xr.Dataset, dimension: str, title: str) -> str:
    header = [
        with_unit(
            str(name)
            .removeprefix(f"{dimension}_")
            .removesuffix(f"_by_{dimension}")
            .removesuffix(f"_{dimension}"),
            variable,
        )
        for name, variable in part.items()
    ]
    rows = []
    for coordinate in part[dimension].to_numpy().tolist():
        label, point = _label(dimension, coordinate), {dimension: coordinate}
        if _is_exact(part):
            rows.append([label, *(_exact_cell(part, name, point) for name in part)])
            continue
        rows.append([label, *(with_margin(c.sel(point)) for c in part.values())])
        if any(known := [_exact_cell(exact, name, point) for name in part]):
            rows.append(["  exact", *known])
    return table([title, *header], rows)


def _exact_cell(exact: xr.Dataset, name: Hashable, point: Mapping[str, object]) -> str:
    if name not in exact:
        return ""
    value = float(exact[name].sel({**point, "stat": "value"}))
    return "" if np.isnan(value) else exactly(value, exact[name].attrs["tolerance"])


def _label(dimension: str, coordinate: str | float) -> str:
    if isinstance(coordinate, str):
        return coordinate
    return percent(coordinate) if dimension == "quantile" else exactly(coordinate)


def percent(share: float) -> str:
    return f"{100 * share:.12g}%"


def with_unit(name: str, variable: xr.DataArray) -> str:
    unit = variable.attrs.get("units", "")
    return name.replace("_", " ") + ("" if unit in _NO_UNIT else f" ({unit})")


def estimate_of(variable: xr.DataArray) -> Estimate:
    return Estimate(*variable.sel(stat=["value", "low", "high"]).to_numpy().tolist())


def with_margin(variable: xr.DataArray) -> str:
    return estimate_of(variable).with_margin("±" if can_show("±") else "+/-")
