"""A result as tables of rounded numbers, and its notes, for the terminal and the report alike."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from simcore.reporting import safety
from simcore.reporting.digits import Estimate, exactly, percent
from simcore.reporting.durations import spell_duration
from simcore.results.provenance import is_exact
from simcore.results.trust import is_trusted
from simcore.results.variables import in_words, listed_in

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
    return spell_duration(end, result.attrs["time_unit"]) if end else ""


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
    if (ratio := result.attrs.get("variance_ratio")) is not None:
        yield (
            "With control variates, which divide the variance of "
            f"{in_words(result.attrs['target'])} by {float(f'{ratio:.2g}'):,g}."
        )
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
    """Such as "100,000 histories of 20 years"."""
    count = result.attrs["histories"]
    mission = "" if "mission" in result.coords else mission_of(result)  # A sweep can vary it.
    return f"{count:,} {'history' if count == 1 else 'histories'}{mission and f' of {mission}'}"


def system_table(result: xr.Dataset, exact: xr.Dataset) -> Table:
    """The whole system's variables, with curves read at the mission's end."""
    names = [str(name) for name in result if set(result[name].dims) <= {"stat", "time"}]
    first = listed_in("summary")
    names.sort(key=lambda name: first.index(name) if name in first else len(first))
    rows = _safety_rows(result, exact)
    meanings = dict(safety.MEANINGS) if rows else {}
    for name in names:
        variable = result[name]
        label = with_unit(in_words(name), variable)
        if "time" in variable.dims and mission_of(result):
            label += f" at {mission_of(result)}"
        meanings[label] = variable.attrs["long_name"]
        if is_exact(result):
            rows.append([label, _exact_at_the_end(result, name)])
        else:
            estimate = estimate_of(at_the_end(variable))
            rows.append([label, str(estimate), estimate.interval(), _exact_at_the_end(exact, name)])
    if is_exact(result):
        return Table(["", "exact"], rows, meanings)
    header = ["", "estimate", interval_title(result), "exact"]
    width = len(header) if any(row[-1] for row in rows) else -1
    return Table(header[:width], [row[:width] for row in rows], meanings)


def _safety_rows(result: xr.Dataset, exact: xr.Dataset) -> list[list[str]]:
    if (name := safety.pfd_variable(result)) is None:
        return []
    solved, known = result if is_exact(result) else exact, ["", ""]
    if name in solved and not np.isnan(value := estimate_of(at_the_end(solved[name])).value):
        known = [exact_value(value, solved[name]), safety.band(value)]
    if is_exact(result):
        return [[safety.PFD, known[0]], [safety.BAND, known[1]]]
    pfd = estimate_of(at_the_end(result[name]))
    return [
        [safety.PFD, str(pfd), pfd.interval(), known[0]],
        [safety.BAND, safety.settled_band(pfd), safety.bands_spanned(pfd), known[1]],
    ]


def leading_availability(result: xr.Dataset) -> str:
    """The one that designs are judged by: of production if they all have that, else of time."""
    if "production_availability" not in result:
        return "mean_availability"
    is_known = result["production_availability"].sel(stat="value").notnull()
    if "mean_availability" in result:
        is_known |= result["mean_availability"].sel(stat="value").isnull()  # It was not run.
    return "production_availability" if is_known.all() else "mean_availability"


def most_critical_first(measures: xr.Dataset) -> pd.DataFrame:
    """Importance measures, with a row for each component."""
    rows = measures.drop_dims("mode", errors="ignore").to_dataframe().reset_index()
    ranked_by = rows["mean_criticality" if "mean_criticality" in rows else "criticality"]
    # Rounded, so that equal components stay in the order of the file.
    rounded = ranked_by.map(lambda number: float(f"{number:.9e}"))
    rows = rows.loc[rounded.sort_values(ascending=False, kind="stable").index]
    rows.attrs = dict(measures.attrs.items())
    return rows


def cut_set_probabilities(
    sets: pd.DataFrame, column: str, write: Callable[[float], str]
) -> list[str]:
    """One that rests on a simulated event gets two digits, after "about"."""
    estimated = set(sets.attrs.get("estimated", "").splitlines())
    return [
        write(value) if estimated.isdisjoint(events) or math.isnan(value) else f"about {value:.2g}"
        for value, events in zip(sets[column], sets["cut_set"], strict=True)
    ]


def exact_value(value: float, variable: xr.DataArray) -> str:
    return exactly(value, variable.attrs["tolerance"])


def interval_title(result: xr.Dataset) -> str:
    return f"{percent(result.attrs['confidence'])} interval"


def with_unit(name: str, variable: xr.DataArray) -> str:
    return name.replace("_", " ") + (f" ({unit})" if (unit := unit_of(variable)) else "")


def unit_of(variable: xr.DataArray) -> str:
    """Nothing where the model names none."""
    unit = str(variable.attrs.get("units", ""))
    return "" if unit in _NO_UNIT else unit


def estimate_of(variable: xr.DataArray) -> Estimate:
    return Estimate(*variable.sel(stat=["value", "low", "high"]).to_numpy().tolist())


def estimates_of(variable: xr.DataArray, *dimensions: str) -> list[Estimate]:
    """One for each point, with the last dimension varying fastest."""
    stats = variable.sel(stat=["value", "low", "high"]).transpose(*dimensions, "stat")
    return [Estimate(*point) for point in stats.to_numpy().reshape(-1, 3).tolist()]


def exact_cells(exact: xr.Dataset, name: Hashable, labels: xr.DataArray) -> list[str]:
    """One for each label of a dimension. An exact method may know only some of them."""
    if name not in exact or labels.name not in exact[name].dims:
        return [""] * labels.size
    variable, dimension = exact[name].sel(stat="value"), labels.name
    known = dict(zip(variable[dimension].values.tolist(), variable.values.tolist(), strict=True))
    values = (known.get(label, math.nan) for label in labels.values.tolist())
    return ["" if math.isnan(value) else exact_value(value, variable) for value in values]


def _exact_at_the_end(exact: xr.Dataset, name: str) -> str:
    value = estimate_of(at_the_end(exact[name])).value if name in exact else math.nan
    return "" if math.isnan(value) else exact_value(value, exact[name])


def notes_on(result: xr.Dataset) -> list[str]:
    notes = str(without_redundant(result).attrs["notes"]).splitlines()
    if (name := safety.pfd_variable(result)) and (pfd := at_the_end(result[name])).ndim == 1:
        notes.insert(0, safety.note_on_band(estimate_of(pfd)))
    return notes


def at_the_end(variable: xr.DataArray) -> xr.DataArray:
    return variable.isel(time=-1, missing_dims="ignore")
