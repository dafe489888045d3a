"""A result as tables of rounded numbers, and its notes, for the terminal and the report alike."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from simcore.reporting.digits import Estimate, exactly, percent
from simcore.results.provenance import is_exact
from simcore.results.trust import is_trusted
from simcore.results.variables import DIMENSIONS, in_words, listed_in

EXACT_ROW = "  exact"
"""The label of a row that holds the exact values of the row above."""

_NO_UNIT = ("", "1", "time unit", "cost unit", "flow unit", "production unit")


@dataclass(frozen=True)
class Table:
    """Labels are in the first column."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Estimate]]
    meanings: Mapping[str, str] = field(default_factory=dict)
    """What the names of its quantities mean."""

    def written(self, sign: str = "±") -> list[list[str]]:
        """The rows as text, with ``sign`` between each estimate and its margin."""
        return [
            [cell if isinstance(cell, str) else cell.with_margin(sign) for cell in row]
            for row in self.rows
        ]


def mission_of(result: xr.Dataset) -> str:
    """The mission with its unit, or nothing for a model of fixed probabilities."""
    end = float(result.attrs["mission"])
    return f"{exactly(end)} {result.attrs['time_unit']}".strip() if end else ""


def without_redundant(result: xr.Dataset) -> xr.Dataset:
    """Without the variables that would only repeat others, and without the notes on them."""
    hidden = set() if mission_of(result) else set(result) - set(listed_in("demand"))
    notes = [n for n in result.attrs["notes"].splitlines() if n.partition(" ")[0] not in hidden]
    return result.drop_vars(hidden).assign_attrs(notes="\n".join(notes))


def status_lines(result: xr.Dataset) -> Iterator[str]:
    """How the numbers were found, and how far the run got."""
    mission = mission_of(result)
    if is_exact(result):
        yield f"Exact values for a mission of {mission}" if mission else "Exact values"
        return
    yield f"{histories_of(result)}, seed {result.attrs['seed']}"
    if (size := result.attrs.get("effective_sample_size")) is not None:
        yield f"By the rare method, with an effective sample size of {size:,.0f}."
    if result.attrs["partial"]:
        done = "designs" if {"baseline", "parameters"} & result.attrs.keys() else "histories"
        yield f"PARTIAL: the run had not ended. These are the {done} that had finished."
    if not is_trusted(result):
        yield "NOT TRUSTED: the intervals may not cover the true values. The notes say why."
    if (reached := result.attrs.get("precision_reached", np.inf)) < np.inf:
        target = in_words(result.attrs["target"])
        yield (
            f"{target[0].upper()}{target[1:]} is within "
            f"{percent(float(f'{reached:.3g}'))}, and {percent(result.attrs['precision'])} "
            "was asked for."
        )


def histories_of(result: xr.Dataset) -> str:
    """Such as "100,000 histories of 8760 h"."""
    count = result.attrs["histories"]
    mission = "" if "mission" in result.dims else mission_of(result)  # A sweep can vary it.
    return f"{count:,} {'history' if count == 1 else 'histories'}{mission and f' of {mission}'}"


def system_table(result: xr.Dataset, exact: xr.Dataset) -> Table:
    """The whole system's variables, with curves read at the mission's end."""
    names = [str(name) for name in result if set(result[name].dims) <= {"stat", "time"}]
    first = listed_in("summary")
    names.sort(key=lambda name: first.index(name) if name in first else len(first))
    rows, meanings = [], {}
    for name in names:
        variable = result[name]
        label = with_unit(in_words(name), variable)
        if "time" in variable.dims and mission_of(result):
            label += f" at {mission_of(result)}"
        meanings[label] = variable.attrs["long_name"]
        end = {"time": variable["time"][-1]} if "time" in variable.dims else {}
        if is_exact(result):
            rows.append([label, _exact_cell(result, name, end)])
        else:
            estimate = estimate_of(variable.sel(end))
            rows.append([label, str(estimate), estimate.interval(), _exact_cell(exact, name, end)])
    if is_exact(result):
        return Table(["", "exact"], rows, meanings)
    header = ["", "estimate", interval_title(result), "exact"]
    width = len(header) if any(row[-1] for row in rows) else -1
    return Table(header[:width], [row[:width] for row in rows], meanings)


def curve_table(result: xr.Dataset, exact: xr.Dataset) -> Table | None:
    if shown := [name for name in listed_in("curves") if name in result]:
        return _breakdown(result[shown], exact, "time", with_unit("time", result["time"]))
    return None


def breakdowns(result: xr.Dataset, exact: xr.Dataset, *, components: int) -> dict[str, Table]:
    """One table for each further dimension: the most important components, crews, quantiles."""
    tables = {}
    for dimension, size in result.sizes.items():
        names = [name for name in result if dimension in result[name].dims]
        if dimension in ("stat", "time") or not names or not size:
            continue
        part, title = result[names], str(dimension)
        if dimension == "component":
            part = _most_important(part, components)
            if size > components:
                title = f"{components} of {size:,} components"
        if dimension in DIMENSIONS and DIMENSIONS[str(dimension)].is_largest_first:
            part = _largest_first(part, str(dimension))
        if part.sizes[dimension]:
            tables[str(dimension)] = _breakdown(part, exact, str(dimension), title)
    return tables


def most_critical_first(measures: xr.Dataset) -> pd.DataFrame:
    """Importance measures, with a row for each component."""
    rows = measures.to_dataframe().reset_index()
    ranked_by = rows["mean_criticality" if "mean_criticality" in rows else "criticality"]
    # Rounded, so that equal components stay in the order of the file.
    rounded = ranked_by.map(lambda number: float(f"{number:.9e}"))
    rows = rows.loc[rounded.sort_values(ascending=False, kind="stable").index]
    rows.attrs = dict(measures.attrs.items())
    return rows


def exact_value(value: float, variable: xr.DataArray) -> str:
    return exactly(value, variable.attrs["tolerance"])


def interval_title(result: xr.Dataset) -> str:
    return f"{percent(result.attrs['confidence'])} interval"


def with_unit(name: str, variable: xr.DataArray) -> str:
    unit = variable.attrs.get("units", "")
    return name.replace("_", " ") + ("" if unit in _NO_UNIT else f" ({unit})")


def estimate_of(variable: xr.DataArray) -> Estimate:
    return Estimate(*variable.sel(stat=["value", "low", "high"]).to_numpy().tolist())


def _largest_first(part: xr.Dataset, dimension: str) -> xr.Dataset:
    """Without the entries that are zero."""
    [values] = (variable.sel(stat="value").to_numpy() for variable in part.values())
    return part.isel(
        {dimension: [at for at in np.argsort(-values, kind="stable") if values[at] > 0]}
    )


def _most_important(components: xr.Dataset, count: int) -> xr.Dataset:
    values = components.sel(stat="value").fillna(0)
    keys = [-values[name].to_numpy() for name in reversed(listed_in("ranking")) if name in values]
    order = np.lexsort(keys) if keys else np.arange(values.sizes["component"])
    return components.isel(component=order[:count])


def _breakdown(part: xr.Dataset, exact: xr.Dataset, dimension: str, title: str) -> Table:
    meanings = {
        with_unit(_shortened(str(name), dimension), variable): variable.attrs["long_name"]
        for name, variable in part.items()
    }
    rows: list[Sequence[str | Estimate]] = []
    for coordinate in part[dimension].to_numpy().tolist():
        label, point = _label(dimension, coordinate), {dimension: coordinate}
        if is_exact(part):
            rows.append([label, *(_exact_cell(part, name, point) for name in part)])
            continue
        rows.append([label, *(estimate_of(column.sel(point)) for column in part.values())])
        if any(known := [_exact_cell(exact, name, point) for name in part]):
            rows.append([EXACT_ROW, *known])
    return Table([title, *meanings], rows, meanings)


def _shortened(name: str, dimension: str) -> str:
    name = name.removeprefix(f"{dimension}_")
    return name.removesuffix(f"_by_{dimension}").removesuffix(f"_{dimension}")


def _exact_cell(exact: xr.Dataset, name: Hashable, point: Mapping[str, object]) -> str:
    if name not in exact:
        return ""
    value = float(exact[name].sel({**point, "stat": "value"}))
    return "" if np.isnan(value) else exact_value(value, exact[name])


def _label(dimension: str, coordinate: str | float) -> str:
    if isinstance(coordinate, str):
        return coordinate
    return percent(coordinate) if dimension == "quantile" else exactly(coordinate)


def notes_on(result: xr.Dataset) -> list[str]:
    return str(without_redundant(result).attrs["notes"]).splitlines()


def at_the_end(variable: xr.DataArray) -> xr.DataArray:
    return variable.isel(time=-1, missing_dims="ignore")
