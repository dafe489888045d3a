"""A log's indicators, as text."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from simcore.cli.tables import paragraph, table
from simcore.reporting.digits import exactly

if TYPE_CHECKING:
    import xarray as xr

_SIX_DIGITS, _FOUR_DIGITS, _THREE_DIGITS = 1e-5, 1e-3, 1e-2
_MOST_ROWS = 40
_MOST_MACHINES = 100
_OVERVIEW = ("failures", "up_time", "mtbf", "mdt", "availability")
_SURVIVAL = {
    "period_failures": "failed",
    "at_risk": "at risk",
    "failure_share": "f",
    "reliability": "R",
    "unreliability": "F",
}
_HAZARDS = {
    "conditional_failure": "Z",
    "hazard": "without replacement",
    "hazard_with_replacement": "with replacement",
}


def report(result: "xr.Dataset", title: str) -> str:
    attrs = result.attrs
    machines, size = [(attrs["name"], result)], result.sizes.get("machine", 1)
    if size > 1:
        shown = result.machine.values if size <= _MOST_MACHINES else []
        machines = [(name, result.sel(machine=name)) for name in shown]
    level = f"{100 * attrs['confidence']:.10g}% interval"
    sections = ["\n".join(map(paragraph, [title, *attrs["reading"].splitlines()]))]
    for name, each in machines:
        if each.up_time.isnull().all():
            continue
        sections += [paragraph(name), _summary(each, level)]
        sections += [
            *_by_period(each, "life table", _SURVIVAL),
            *_by_period(each, "hazard", _HAZARDS),
        ]
        sections += _kaplan_meier(each, level)
    if size > 1:
        sections.append(_overview(result))
    if not machines:
        sections.append("--machine NAME shows one machine in full; --json and --output have all.")
    notes = (paragraph(f"Note: {note}", indent="  ") for note in attrs["notes"].splitlines())
    return "\n\n".join(filter(None, [*sections, "\n".join(notes)]))


def _overview(result: "xr.Dataset") -> str:
    shown = [result[name].sel(stat="value") for name in _OVERVIEW if name in result]
    rows = [
        [str(machine), *("" if math.isnan(v) else exactly(v, _SIX_DIGITS) for v in values)]
        for machine, *values in zip(
            result.machine.values, *(v.values.tolist() for v in shown), strict=True
        )
    ]
    return table(["machine", *map(_heading, shown)], rows)


def _heading(variable: "xr.DataArray") -> str:
    return str(variable.long_name + ("" if variable.units in ("", "1") else f" ({variable.units})"))


def _summary(result: "xr.Dataset", level: str) -> str:
    rows = []
    for variable in result.values():
        if variable.dims == ("stat",) and variable.notnull().any():
            value, _, low, high = variable.to_numpy().tolist()
            rows.append([_heading(variable), exactly(value, _SIX_DIGITS), _interval(low, high)])
    return table(["", "value", level], rows)


def _by_period(result: "xr.Dataset", title: str, headings: dict[str, str]) -> Iterator[str]:
    names = [name for name in headings if name in result]
    values = result[["period_start", "period_end", *names]].sel(stat="value", drop=True)
    rows = values.to_dataframe().dropna(subset="period_end").to_numpy().tolist()
    cells = [
        [_interval(start, end, _SIX_DIGITS), *map(_in_period, names, others)]
        for start, end, *others in rows[:_MOST_ROWS]
    ]
    yield table([title, *(headings[name] for name in names)], cells)
    if len(rows) > _MOST_ROWS:
        yield _only_some("the first", len(cells), len(rows))


def _in_period(name: str, value: float) -> str:
    if name not in ("period_failures", "at_risk"):
        return exactly(value, _THREE_DIGITS)
    return exactly(value, _FOUR_DIGITS if value % 1 else 0)


def _kaplan_meier(result: "xr.Dataset", level: str) -> Iterator[str]:
    if "step" not in result.dims:
        return
    times = result.failure_time.sel(stat="value").to_numpy()
    times = times[: np.count_nonzero(~np.isnan(times))]  # another machine may have more steps
    shown = range(len(times) - 1, -1, -math.ceil(len(times) / _MOST_ROWS) or -1)[::-1]
    cells = []
    for step in shown:
        value, _, low, high = result.kaplan_meier.to_numpy()[step].tolist()
        age = exactly(float(times[step]))
        cells.append([age, exactly(value, _FOUR_DIGITS), _interval(low, high)])
    if cells:
        yield table(["age at failure", "Kaplan-Meier R", level], cells)
    if len(cells) < len(times):
        yield _only_some("an even", len(cells), len(times))


def _interval(low: float, high: float, digits: float = _FOUR_DIGITS) -> str:
    return "" if math.isnan(low) else f"{exactly(low, digits)} to {exactly(high, digits)}"


def _only_some(which: str, shown: int, rows: int) -> str:
    return f"These are {which} {shown} of {rows:,} rows; --json and --output have them all."
