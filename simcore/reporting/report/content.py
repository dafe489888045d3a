"""Everything that a report says, gathered for its template."""

from dataclasses import dataclass
from typing import Any

import xarray as xr
from markupsafe import Markup

from simcore.model.system import System
from simcore.reporting import choices, rows
from simcore.reporting.diagram import svg_of
from simcore.reporting.digits import percent
from simcore.reporting.notes import notes_on
from simcore.reporting.report.answer import answer
from simcore.reporting.report.assumptions import assumptions
from simcore.reporting.report.components import components_table
from simcore.reporting.report.pictures import pictures
from simcore.reporting.report.reproduction import recipe, variants
from simcore.reporting.report.subject import Subject
from simcore.reporting.report.weak_points import Finding, weak_points, worst_offender
from simcore.studies.exact import exact_if_quick
from simcore.version import __version__

# For each of the exact values, the cut sets and the importance measures.
_SECONDS = 5.0
_COMPONENTS_SHOWN = 10
_BREAKDOWNS = {
    "component": "By component",
    "crew": "By crew",
    "pool": "By pool of spare parts",
    "cause": "Down time, by what the system waits for",
    "kind": "Cost, by kind",
    "quantile": "Good and bad missions: the share that stays at or below a value",
}


@dataclass(frozen=True)
class Model:
    name: str
    description: str
    diagram: Markup
    components: rows.Table
    weak_points: list[Finding]


def content_of(subject: Subject) -> dict[str, Any]:
    result, exact = subject.result, _exact_beside(subject)
    systems = {design.name: design.system for design in subject.designs if design.system}
    in_force = (subject.command == "sweep" and variants(subject)) or systems
    return {
        "title": _title(subject),
        "answer": answer(subject),
        "status": list(rows.status_lines(result)),
        "is_partial": bool(result.attrs.get("partial")),
        "command": subject.command,
        "tables": _tables(subject, exact),
        "advice": choices.choose(result)[1] if subject.command == "sweep" else [],
        "has_exact": exact is not None,
        "pictures": pictures(subject, exact),
        "models": [_model(name, system, subject) for name, system in systems.items()],
        "not_stored": [design.name for design in subject.designs if not design.system],
        "time_unit": result.attrs["time_unit"] if subject.mission else "",
        "assumptions": assumptions(in_force),
        "notes": notes_on(result, exact),
        "methods": (result if exact is None else exact).attrs.get("methods", "").splitlines(),
        "settings": _settings(result),
        "recipe": recipe(subject),
        "version": __version__,
    }


def _title(subject: Subject) -> str:
    usual = "Designs compared" if subject.command == "compare" else "Reliability report"
    return str(subject.result.attrs.get("name") or usual)


def _exact_beside(subject: Subject) -> xr.Dataset | None:
    system = subject.designs[0].system
    if subject.command != "run" or system is None or "time" not in subject.result.dims:
        return None
    return exact_if_quick(system, subject.result, _SECONDS)


def _tables(subject: Subject, exact: xr.Dataset | None) -> dict[str, rows.Table]:
    """By title. The first needs none."""
    result = subject.result
    if subject.command == "compare":
        gaps = choices.difference_tables(result)
        return {"": choices.designs_table(result), **gaps}
    if subject.command == "sweep":
        return {"": choices.sweep_table(result, choices.choose(result)[0])}
    result, exact = rows.telling(result), xr.Dataset() if exact is None else exact
    details = rows.breakdowns(result, exact, components=_COMPONENTS_SHOWN)
    titled = {_BREAKDOWNS.get(name, name): table for name, table in details.items()}
    return {"": rows.system_table(result, exact), **titled}


def _model(name: str, system: System, subject: Subject) -> Model:
    own = worst_offender(subject.result) if subject.is_single else []
    return Model(
        name,
        system.description or "",
        Markup(svg_of(system)),
        components_table(system),
        own + weak_points(system, subject.mission, _SECONDS / len(subject.designs)),
    )


def _settings(result: xr.Dataset) -> dict[str, str]:
    attrs = result.attrs
    settings = {"mission": "" if "mission" in result.dims else rows.mission_of(result)}
    if "seed" in attrs:
        settings |= {
            "seed": str(attrs["seed"]),
            "histories": f"{attrs['histories']:,}",
            "confidence": percent(attrs["confidence"]),
            "method": attrs.get("method", "plain") + ", until failure" * attrs["until_failure"],
        }
    settings["versions"] = attrs["versions"]
    return {name: value for name, value in settings.items() if value}
