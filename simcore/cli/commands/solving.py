"""The commands that use exact methods: ``exact``, ``cuts`` and ``importance``."""

import sys
import warnings
from functools import partial
from typing import TYPE_CHECKING

import simcore
from simcore.cli import options, terminal
from simcore.cli.inputs import load_model
from simcore.cli.outputs import Outputs, at_mission_end, check_output, present_table
from simcore.formats.results import TABLE_SUFFIXES
from simcore.model.errors import ModelError, ModelWarning

if TYPE_CHECKING:
    import pandas as pd

_CUT_SETS_SHOWN = 20
_COMPONENTS_SHOWN = 50
_HEADINGS = {
    "birnbaum": "Birnbaum",
    "criticality": "criticality",
    "fussell_vesely": "FV",
    "diagnostic": "diagnostic",
    "risk_achievement": "RAW",
    "risk_reduction": "RRW",
}
_KEY = "FV: Fussell-Vesely. RAW: risk achievement. RRW: risk reduction."


def exact(
    file: options.ModelFile,
    mission: options.Mission = None,
    times: options.Times = None,
    period: options.Period = None,
    top: options.Top = None,
    settings: options.Settings = None,
    everything: options.All = False,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    report: options.ReportFile = None,
) -> None:
    """Work out a model's exact values, where there is a method."""
    outputs = Outputs(as_json, output, report)
    outputs.check(file)
    system = load_model(file, top, settings, output)
    result = simcore.exact(system, mission=mission, times=times, period=period)

    from simcore.cli.result_page import result_page
    from simcore.reporting.summary_sheets import summary_sheets

    title = system.name or file.name
    asked = {"everything": everything, "curves": times is not None, "periods": bool(period)}
    page = partial(result_page, result, system, title=title, exact=None, **asked)
    outputs.present(result, title, page, summary=partial(summary_sheets, result, system))


def cuts(
    file: options.ModelFile,
    max_order: options.MaxOrder = None,
    limit: options.Limit = None,
    count: options.OnlyCount = False,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.TableFile = None,
) -> None:
    """List a model's minimal cut sets, most probable first."""
    check_output(output, TABLE_SUFFIXES, model=file)
    if count and any(option is not None for option in (limit, mission, output)):
        raise ModelError("--count lists nothing, so it takes no --limit, --mission or --output")
    system = load_model(file, top, settings, output)
    # A count can have more digits than Python writes by default.
    sys.set_int_max_str_digits(0)
    if count:
        total = simcore.count_cut_sets(system, max_order=max_order)
        terminal.say_json({"count": total} if as_json else total)
        return
    if limit is None and not as_json and output is None:
        limit = _CUT_SETS_SHOWN
    with warnings.catch_warnings():
        # Its warnings are among its notes, which are printed.
        warnings.simplefilter("ignore", ModelWarning)
        sets = simcore.cut_sets(system, max_order=max_order, limit=limit, mission=mission)
    title = system.name or file.name
    present_table(sets, "cut_sets", lambda: _cut_set_listing(sets, title), as_json, output)


def _cut_set_listing(sets: "pd.DataFrame", title: str) -> list[str]:
    """Plain lines with the names last: the list can be far too long to lay out as a table."""
    from simcore.reporting.digits import exactly
    from simcore.reporting.result_tables import cut_set_probabilities
    from simcore.studies.cut_sets import spell_count

    total = sets.attrs["count"]
    heading = f"{spell_count(total)} minimal cut set{'s' * (total != 1)}"
    columns = {"probability": "probability"}
    if "mean_probability" in sets:
        heading += ", ranked by their mean probability over the mission"
        columns = {"mean_probability": "mean", "probability": at_mission_end(sets.attrs).strip()}
    elif sets.attrs["mission"]:
        heading += f", with probabilities{at_mission_end(sets.attrs)}"
    numbers = [
        [label, *cut_set_probabilities(sets, name, exactly)] for name, label in columns.items()
    ]
    names = ["cut set", *(terminal.plain(" & ".join(names)) for names in sets["cut_set"])]
    lines = [
        f"{''.join(f'{cell:13}   ' for cell in cells)}{order:<5}   {listed}".rstrip()
        for *cells, order, listed in zip(*numbers, ["order", *sets["order"]], names, strict=True)
    ]
    return [f"{terminal.plain(title)}\n{heading}", "" if sets.empty else "\n".join(lines)]


def importance(
    file: options.ModelFile,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.TableFile = None,
) -> None:
    """Rank a model's components by their importance."""
    check_output(output, TABLE_SUFFIXES, model=file)
    system = load_model(file, top, settings, output)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        result = simcore.importance(system, mission=mission)

    from simcore.reporting.result_tables import most_critical_first

    rows = most_critical_first(result)
    title = system.name or file.name
    present_table(rows, "components", lambda: _importance_listing(rows, title), as_json, output)


def _importance_listing(rows: "pd.DataFrame", title: str) -> list[str]:
    from simcore.cli.tables import paragraph

    sections = _importance_table(rows, "", f"Unavailability{at_mission_end(rows.attrs)}")
    if "mean_criticality" in rows:
        sections[:0] = _importance_table(rows, "mean_", "Mean unavailability over the mission")
    sections[0] = f"{terminal.plain(title)}\n{sections[0]}"
    key = _KEY
    if len(rows) > _COMPONENTS_SHOWN:
        key += f" These are the {_COMPONENTS_SHOWN} most critical of {len(rows):,} components; "
        key += "--json and --output have them all."
    return [*sections, paragraph(key)]


def _importance_table(rows: "pd.DataFrame", prefix: str, heading: str) -> list[str]:
    from simcore.cli.tables import table
    from simcore.reporting.digits import exactly, for_ranking

    top = exactly(rows.attrs[f"{prefix}unavailability"], rows.attrs["tolerance"])
    top = f"about {top}" if "estimated" in rows.attrs else top
    measures = [name for name in _HEADINGS if prefix + name in rows]
    cells = [
        [row["component"], *(for_ranking(row[prefix + name]) for name in measures)]
        for row in rows.head(_COMPONENTS_SHOWN).to_dict("records")
    ]
    return [f"{heading}: {top}", table(["component", *map(_HEADINGS.__getitem__, measures)], cells)]
