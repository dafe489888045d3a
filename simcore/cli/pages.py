"""Comparisons, sweeps and validations as pages of text, and what all pages share."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from simcore.cli.tables import paragraph, remarks, table
from simcore.cli.terminal import can_show
from simcore.reporting.design_tables import (
    choose,
    designs_table,
    difference_tables,
    period_tables,
    sweep_table,
)
from simcore.reporting.digits import Estimate, exactly
from simcore.reporting.result_tables import (
    Table,
    notes_on,
    status_lines,
)
from simcore.results.variables import VARIABLES

PERIODS_SHOWN = 25

_HEADER = ["", "simulated", "reference", "from", "gap (se)", "catches"]


def comparison_page(result: xr.Dataset, *, periods: bool = False) -> str:
    sections = [drawn(designs_table(result)), *_titled(difference_tables(result))]
    return page(result, "Designs compared", sections + (_by_period(result) if periods else []))


def sweep_page(result: xr.Dataset, title: str, *, periods: bool = False) -> str:
    best, words = choose(result)
    sections = [drawn(sweep_table(result, best)), "\n".join(map(paragraph, words))]
    return page(result, title, sections + (_by_period(result) if periods else []))


def _by_period(result: xr.Dataset) -> list[str]:
    elsewhere = "There are too many choices for a table by period. --json and --output have it."
    return _titled(period_tables(result, PERIODS_SHOWN)) or [paragraph(elsewhere)]


def _titled(tables: Mapping[str, Table]) -> list[str]:
    return [f"{paragraph(f'{title}:')}\n{drawn(content)}" for title, content in tables.items()]


def heading(result: xr.Dataset, title: str) -> str:
    return "\n".join(map(paragraph, [title, *status_lines(result)]))


def page(result: xr.Dataset, title: str, sections: Iterable[str]) -> str:
    notes = remarks("Note", notes_on(result))
    return "\n\n".join(filter(None, [heading(result, title), *sections, notes]))


def drawn(content: Table) -> str:
    return table(content.header, content.written("±" if can_show("±") else "+/-"))


def verdict_page(validation: xr.Dataset, file: Path) -> str:
    attrs = validation.attrs
    worst = _worst_points(validation)
    rows = [_row(point) for point in worst if point.against == "simulation"]
    sections = [
        heading(validation, f"{file}: {attrs['name']}" if attrs["name"] else str(file)),
        table(_HEADER, rows) if rows else "",
        "\n".join(_beside_exact(point) for point in worst if point.against == "exact"),
        remarks("Note", attrs["notes"].splitlines()),
        "\n".join(paragraph(attrs[key]) for key in ("verdict", "sensitivity") if attrs[key]),
    ]
    return "\n\n".join(filter(None, sections))


def _worst_points(validation: xr.Dataset) -> list[Any]:
    """For each reference, the point that agrees least; of equals, the latest."""
    points = validation.drop_vars(["passed", "detectable_error"]).to_dataframe()
    keys = ["quantity", "source", "against"]
    ranked = points.assign(
        group=points.groupby(keys, sort=False).ngroup(),
        differs=~points["agrees"],
        distance=points["gap"].abs().fillna(0),
    ).sort_values(["group", "differs", "distance", "time"])
    return list(ranked.drop_duplicates("group", keep="last").itertuples())


def _row(point: Any) -> list[str]:
    margin = 2 * point.se
    gap = "" if math.isnan(point.gap) else f"{point.gap:+.{'1f' if abs(point.gap) < 1e3 else '0e'}}"
    return [
        _place(point),
        str(Estimate(point.value, point.value - margin, point.value + margin)),
        exactly(point.reference),
        point.source,
        gap if point.agrees else f"{gap} FAIL".strip(),
        exactly(float(f"{point.detectable:.2g}")) if math.isfinite(point.detectable) else "",
    ]


def _beside_exact(point: Any) -> str:
    relation = "agrees with" if point.agrees else "CONTRADICTS"
    return paragraph(
        f"{point.source.capitalize()} {_place(point)}: {exactly(point.reference)} {relation} "
        f"the exact {exactly(point.value)}.",
        indent="  ",
    )


def _place(point: Any) -> str:
    name = str(point.quantity).replace("_", " ")
    if point.label:
        prefix = f"{VARIABLES[point.quantity].dimension} "
        return f"{name.removeprefix(prefix)} of {point.label}"
    return f"{name} at {exactly(point.time)}" if point.time > 0 else name
