"""From a System to an equipment list, as a workbook or as CSV."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest

from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS
from simcore.formats.equipment.reader import read_content
from simcore.formats.equipment.rows import Record
from simcore.formats.equipment.tabulation import Tabulation
from simcore.formats.equipment.words import meanings_of
from simcore.formats.formula_guard import guarded
from simcore.model.component import LABELS
from simcore.model.errors import ModelError, Problem, error_at, listing
from simcore.model.features import features_of
from simcore.model.flow import design_flows
from simcore.model.support import Support
from simcore.model.system import System, graph_of
from simcore.model.units import hours_in
from simcore.model.value import given_fields

Rows = Sequence[Sequence[object]]

SUPPORT = Support(
    supports="modes derating capacity switch_success revert",
    partly={
        "static_logic standby": "the structure is a series of tags and of groups of trains, and "
        "each tag has one place",
        "laws": "lives are exponential, or Weibull with no location",
        "repair": "it is exponential or fixed",
        "logistic_delay switch_delay": "it is a fixed time",
        "standby_dormancy": "it is hot",
        "inspection": "it has no `first` and no price",
        "demand": "the list is a workbook, or the demand is the one that its rows imply",
        "crew_list crew stopped_ageing warm_up tank": "the list is a workbook",
        "costs": "the list is a workbook, or only repairs have a price",
        "pool_list spare_part call_out shutdown renewing_shutdown": "the list is a workbook, and "
        "the times are fixed",
        "shifts": "the list is a workbook, and there is one shift on each of a week's first days",
    },
    ignores="labels",
    declines="fixed_probability failed_at_start imperfect_repair preventive preventive_calendar "
    "staggered preventive_duration inspection_duration switch network directed negation "
    "priority_gate spare_gate dependency restriction common_cause renewed_modes stepped_demand age "
    "held_repair ride_through restart load_sharing condition opportunity phases phase_stress "
    "phase_demand phase_repairs",
)
_OF_WORKBOOKS = "crews spares shutdowns warm_up ages_while_system_down downtime_cost shortfall_cost"
_LABELS_OF_WORKBOOKS = "name description study flow_unit safety_function"
_MILLION = 10**6


def write(system: System, suffix: str) -> tuple[bytes, list[Problem]]:
    if suffix not in (".xlsx", ".csv"):
        raise ModelError(f"a list is written as .xlsx or .csv, and not as {suffix}")
    if use := SUPPORT.first_declined(features_of(system)):
        raise error_at(use.path, f"an equipment list cannot express {use.words}")
    is_text = suffix == ".csv"
    tabulation = Tabulation(system, in_hours=is_text)
    if is_text:
        _check_needs_no_sheets(tabulation)
    remarks = list(_left_out(tabulation, is_text))
    sheets = {
        kind: _rows(kind, rows, tabulation.time_unit)
        for kind, rows in tabulation.sheets.items()
        if rows
    }
    content = as_csv(sheets[EQUIPMENT]).encode("utf-8-sig") if is_text else as_workbook(sheets)
    return content, [*remarks, *_changed_on_reading(tabulation, content, is_text)]


def as_csv(rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return guarded(value)
    return "" if value is None else repr(value).removesuffix(".0")


def as_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """Each header has a comment that says what goes under it."""
    from simcore.formats.workbook_writer import workbook_of

    notes = {
        kind: {str(h): FIELDS[kind][min(meanings_of(h, kind)).title].note for h in rows[0]}
        for kind, rows in sheets.items()
        if kind != SETTINGS
    }
    notes[SETTINGS] = {
        "Setting": "One to a row. Each is optional.",
        "Value": "A time has its unit, such as 20 y.",
        "Note": "For you: this column is not read.",
    }
    return workbook_of(sheets, notes, flush_left=True)


def settings_rows(values: Record) -> Rows:
    rows = ([title, value, FIELDS[SETTINGS][title].note] for title, value in values.items())
    return [["Setting", "Value", "Note"], *rows]


def _rows(kind: str, records: list[Record], time_unit: str) -> Rows:
    words = {True: "yes", False: "no"}
    records = [
        {t: words[v] if isinstance(v, bool) else v for t, v in one.items() if v is not None}
        for one in records
    ]
    if kind == SETTINGS:
        return settings_rows(records[0])
    titles = [title for title in FIELDS[kind] if any(title in one for one in records)]
    units = {"time": f" ({time_unit})", "rate": f" (per {time_unit})"}
    rates = {one["Rate"] for one in records if "Rate" in one}
    scaled = {rate: float(Fraction(repr(rate)) * _MILLION) for rate in rates}
    if time_unit == "h" and all(
        float(Fraction(repr(n)) / _MILLION) == r for r, n in scaled.items()
    ):
        units["rate"] = " (per 1e6 h)"
        records = [one | {"Rate": scaled.get(one.get("Rate"))} for one in records]
    header = [title + units.get(FIELDS[kind][title].kind, "") for title in titles]
    return [header, *([one.get(title) for title in titles] for one in records)]


def _check_needs_no_sheets(tabulation: Tabulation) -> None:
    system, graph = tabulation.system, graph_of(tabulation.system)
    keys = [key for key in _OF_WORKBOOKS.split() if key in given_fields(system)]
    keys += ["tanks"] * bool(graph.tanks)
    if not tabulation.has_percentages and tabulation.demand not in (
        None,
        design_flows(graph)[graph.top],
    ):
        keys.append("demand")
    if system.time_unit and not hours_in(system.time_unit):
        keys.append("time_unit")
    if keys:
        raise ModelError(f"a .csv has no place for {listing(keys, shown=9)}. Write an .xlsx")


def _left_out(tabulation: Tabulation, is_text: bool) -> Iterator[Problem]:
    system, outline = tabulation.system, tabulation.outline
    given, unit = given_fields(system), system.time_unit or "h"
    if system.time_unit is None:
        yield Problem("the model has no time_unit, and the list says that its times are in hours")
    if is_text and system.mission:
        mission = f"{system.mission:.15g} {unit}"
        yield Problem(f'a .csv has no mission. For the same answers, pass --mission "{mission}"')
    keys = ["expected", *_LABELS_OF_WORKBOOKS.split() * is_text]
    keys += ["time_unit"] * (is_text and hours_in(unit) != 1)
    keys += ["flow_unit"] * (not is_text and tabulation.flow_unit is None)
    keys = [key for key in keys if key in given]
    systems = {stretch.name for stretch in outline.stretches}
    if blocks := [name for name in system.blocks if name not in systems]:
        keys.append(f"the names of the blocks {listing(blocks)}")
    if unused := [p for p in graph_of(system).parts if (p.mode_of or p.name) not in outline.tags]:
        for part in (
            p for p in unused if p.component.crew or p.component.spare or p.component.costs
        ):
            cause = "each tag of a list stands in its structure, and nothing uses this one"
            raise error_at(("components", part.name), cause)
        keys.append(
            f"the unused {listing(list(dict.fromkeys(p.mode_of or p.name for p in unused)))}"
        )
    for label in LABELS:
        hidden = [
            name
            for name, one in system.components.items()
            if getattr(one, label)
            and all(getattr(m, label) for m in (one.modes or {}).values())
            and one.modes
        ]
        keys += [f"the {label} of {listing(hidden)}, beside those of the modes"] * bool(hidden)
    if keys:
        yield Problem(f"left out, since the list has no place for them: {', '.join(keys)}")


def _changed_on_reading(written: Tabulation, content: bytes, is_text: bool) -> list[Problem]:
    """The reader makes allowances for people, so a tag named 'Total' would not come back."""
    try:
        system = read_content(content, "the list")[0]
    except ModelError as error:
        first = replace(error.problems[0], path=())
        raise ModelError(f"this model would not read back from a list: {first}") from None
    read, labels = Tabulation(system, in_hours=is_text), {}
    for kind in [EQUIPMENT] if is_text else FIELDS:
        for own, other in zip_longest(
            written.sheets[kind], read.sheets[kind], fillvalue=dict[str, object]()
        ):
            for title in (t for t in FIELDS[kind] if own.get(t) != other.get(t)):
                if FIELDS[kind][title].kind not in ("text", "date") or title == "Stops":
                    cause = f"the {title} {own.get(title)!r} would not read back as it is"
                    raise ModelError(f"{cause} from a list")
                labels[title.lower()] = str(next(own[t] for t in (title, "Tag") if own.get(t)))
    return [
        Problem(f"not each {title} reads back as it is written, such as {text[:40]!r}")
        for title, text in labels.items()
    ]
