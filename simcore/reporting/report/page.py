"""``report``: everything that the page says, gathered and rendered by its template."""

import os
import re
from dataclasses import replace
from typing import Any

import jinja2
import xarray as xr
from markupsafe import Markup, escape

from simcore.formats.files import FilePath, as_path, is_same_file, replacing
from simcore.formats.netcdf import load_result
from simcore.formats.results import REPORT_SUFFIXES
from simcore.model.errors import ModelError
from simcore.model.system import System, graph_of
from simcore.model.value import given_fields
from simcore.reporting import result_tables
from simcore.reporting.breakdowns import breakdowns
from simcore.reporting.design_tables import (
    choose,
    designs_table,
    difference_tables,
    period_tables,
    sweep_table,
)
from simcore.reporting.diagram import svg_of
from simcore.reporting.digits import percent
from simcore.reporting.headline import headline
from simcore.reporting.losses import depends_on_file_order, losses
from simcore.reporting.plain_text import plain
from simcore.reporting.report.answer import answer
from simcore.reporting.report.assumptions import assumptions
from simcore.reporting.report.inputs import input_tables, operation
from simcore.reporting.report.pictures import pictures
from simcore.reporting.report.reproduction import reproduction, variants
from simcore.reporting.report.subject import Subject
from simcore.reporting.report.weak_points import weak_points
from simcore.reporting.report.wording import each_for_reader, for_reader, in_plain_words
from simcore.reporting.result_tables import Table
from simcore.results.trust import checked_against, is_trusted
from simcore.results.variables import DIMENSIONS
from simcore.studies.exact import NoExactMethod, NoExactMethodInTime, exact_within
from simcore.version import __version__

_EXPONENT_FORM = re.compile(r"\b\d{1,3}(\.\d+)?e-\d+")
_VIEW_BOX = re.compile(r'viewBox="\S+ \S+ (?P<width>\S+) ')

# For each of the exact values, the cut sets and the importance measures.
_SECONDS = 5.0
# With more parts they seldom answer at all, so they get a part of that time.
_MANY_PARTS, _SHARE_FOR_MANY = 5000, 0.3
_RANKED_SHOWN, _PERIODS_SHOWN = 10, 100
_DOUBT = "Not trusted: "
_BY_FILE_ORDER = (
    "This result is from an earlier version, in which the criticality of fixed probabilities "
    "depended on their order in the model. The cut sets and weak points do not."
)
_CAUSES_OF_LOSS = "Lost production and down time, by what the system waits for"


def report(result: xr.Dataset | FilePath, path: FilePath) -> None:
    """Write one HTML file that presents a result to a manager or an auditor. It works offline.

    Args:
        result: What ``simulate``, ``exact``, ``compare`` or ``sweep`` gave, or the path of a
            saved result or a checkpoint.
        path: The file to write, whose name ends in .html. It is replaced whole or not at all.

    Raises:
        ModelError: The result is of another kind, or a file cannot be read or written.

    Example:
        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> simcore.report(simcore.simulate(plant, histories=1000, seed=1), "pump.html")
    """
    path = as_path(path)
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise ModelError(f"{path}: the name of a report must end in {' or '.join(REPORT_SUFFIXES)}")
    if isinstance(result, str | os.PathLike):
        if is_same_file(result, path):
            raise ModelError(f"{path}: this is the result itself. Give the report another name")
        result = load_result(result)
    subject = Subject.read(result)
    with replacing(path) as draft:
        draft.write_bytes(_template().render(_content_of(subject)).encode())


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("simcore.reporting.report", "templates"),
        autoescape=True,
        finalize=_visible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "width": _width,
        "unbroken": _unbroken,
        "breakable": _breakable,
        "bar": _bar,
    }
    return environment.get_template("page.html", globals={"EXACT_ROW": result_tables.EXACT_ROW})


def _visible(value: object) -> object:
    """Escaping leaves control characters, and those that reorder the text around them."""
    return value if isinstance(value, Markup) else "\n".join(map(plain, str(value).split("\n")))


def _unbroken(text: str) -> Markup:
    """A browser would end a line inside 8.67e-10, and leave a number that reads as 8.67."""
    html = str(escape(_visible(text)))
    return Markup(_EXPONENT_FORM.sub(r'<span class="number">\g<0></span>', html))


def _breakable(name: str) -> Markup:
    """A mode's name wraps after its slash, and not inside a word."""
    return Markup("/<wbr/>").join(str(_visible(name)).split("/"))


def _bar(share: str) -> str:
    """The length of the bar that stands behind a share."""
    return "0%" if share.startswith("under") else share.removeprefix("over ")


def _width(svg: str) -> int:
    found = _VIEW_BOX.search(svg)
    return round(float(found["width"])) if found else 0


def _content_of(subject: Subject) -> dict[str, Any]:
    exact, on_exact = _exact_beside(subject)
    result = checked_against(subject.result, exact)
    subject = replace(subject, result=result)
    systems = {design.name: design.system for design in subject.designs if design.system}
    variants_run = (subject.command == "sweep" and variants(subject)) or systems
    has_parts = max(result.sizes.get(name, 0) for name in ("component", "mode")) > 1
    found = losses(result, subject.system) if subject.is_single and has_parts else None
    notes = each_for_reader(result_tables.notes_on(result))
    doubts = [note for note in notes if _DOUBT in note]
    untitled = "Designs compared" if subject.command == "compare" else "Reliability report"
    return {
        "title": str(result.attrs.get("name") or untitled),
        "studies": _studies(systems),
        "answer": answer(subject),
        "figures": headline(result, subject.system, exact) if subject.is_single else [],
        "interval": "" if subject.command == "exact" else result_tables.interval_title(result),
        "status": [*_status(result), *(f"Reason: {note.replace(_DOUBT, '')}" for note in doubts)],
        "is_flagged": bool(result.attrs.get("partial")) or not is_trusted(result),
        "command": subject.command,
        "losses": found,
        "rankings": {by: found.table(by, _RANKED_SHOWN) for by in found.rankings} if found else {},
        "tables": _tables(subject, exact),
        "advice": each_for_reader(choose(result)[1]) if subject.command == "sweep" else [],
        "on_exact": for_reader(on_exact),
        "pictures": pictures(subject, exact, found),
        "models": [_model(name, system, subject) for name, system in systems.items()],
        "not_stored": [design.name for design in subject.designs if not design.system],
        "assumptions": [(topic, in_plain_words(rule)) for topic, rule in assumptions(variants_run)],
        "notes": [note for note in notes if note not in doubts] + _on_earlier_version(result),
        "methods": each_for_reader(
            (result if exact is None else exact).attrs.get("methods", "").splitlines()
        ),
        "settings": _settings(result),
        "reproduction": reproduction(subject),
        "version": __version__,
    }


def _status(result: xr.Dataset) -> list[str]:
    """The reasons for distrust follow these lines, and are not left among the notes."""
    return [line.removesuffix(" The notes say why.") for line in result_tables.status_lines(result)]


def _studies(systems: dict[str, System]) -> list[dict[str, str]]:
    """Who made each model, and when. Designs that are of one study share a line."""
    studies = {name: given_fields(one.study) for name, one in systems.items() if one.study}
    first = next(iter(studies.values()), None)
    if len(studies) == len(systems) and all(one == first for one in studies.values()):
        return [first] if first else []
    return [{"design": name, **study} for name, study in studies.items()]


def _on_earlier_version(result: xr.Dataset) -> list[str]:
    return [_BY_FILE_ORDER] if depends_on_file_order(result) else []


def _seconds_for(system: System) -> float:
    return _SECONDS * (_SHARE_FOR_MANY if len(graph_of(system).parts) > _MANY_PARTS else 1)


def _exact_beside(subject: Subject) -> tuple[xr.Dataset | None, str]:
    """Any exact values for a simulation, and a sentence on them or on why there are none."""
    system = subject.system
    if subject.command != "run" or system is None or "time" not in subject.result.dims:
        return None, ""
    try:
        exact = exact_within(system, subject.result, _seconds_for(system))
    except NoExactMethodInTime:
        return None, "No exact method answered for this model in the time allowed."
    except NoExactMethod as refusal:
        return None, f"There is {refusal.cause}."
    except ModelError as error:
        return None, f"There are no exact values: {error}"
    return exact, "Exact values come from mathematics, with no simulation, and are a check on it."


def _tables(subject: Subject, exact: xr.Dataset | None) -> dict[str, Table]:
    """By title. The first needs none."""
    result = subject.result
    if subject.command == "compare":
        by_period = period_tables(result, _PERIODS_SHOWN)
        return {"": designs_table(result), **difference_tables(result), **by_period}
    if subject.command == "sweep":
        choices = sweep_table(result, choose(result)[0])
        choices = replace(choices, header=list(map(in_plain_words, choices.header)))
        return {"": choices, **period_tables(result, _PERIODS_SHOWN)}
    result, exact = (
        result_tables.without_redundant(result),
        xr.Dataset() if exact is None else exact,
    )
    details = breakdowns(result, exact, ranked=_RANKED_SHOWN, periods=_PERIODS_SHOWN)
    titles = {name: dimension.title for name, dimension in DIMENSIONS.items()}
    if "lost_production_by_cause" in result:
        titles["cause"] = _CAUSES_OF_LOSS
    titled = {titles.get(name, name): table for name, table in details.items()}
    return {"": result_tables.system_table(result, exact), **titled}


def _model(name: str, system: System, subject: Subject) -> dict[str, Any]:
    seconds = _seconds_for(system) / len(subject.designs)
    amounts = subject.result.get("tank_level")
    return {
        "name": name,
        "description": system.description or "",
        "diagram": Markup(svg_of(system)),
        "tables": input_tables(system, "" if amounts is None else result_tables.unit_of(amounts)),
        "has_times": any(one.life or one.modes for one in system.components.values()),
        "operation": operation(system),
        "weak_points": list(weak_points(system, subject.mission, seconds)),
    }


def _settings(result: xr.Dataset) -> dict[str, str]:
    attrs = result.attrs
    settings = {"mission": "" if "mission" in result.coords else result_tables.mission_of(result)}
    if "seed" in attrs:
        settings |= {
            "seed": str(attrs["seed"]),
            "histories": f"{attrs['histories']:,}",
            "confidence": percent(attrs["confidence"]),
            "method": attrs.get("method", "plain") + ", until failure" * attrs["until_failure"],
        }
    settings["versions"] = attrs["versions"]
    return {name: value for name, value in settings.items() if value}
