"""``simcore cuts``."""

import sys
import warnings
from typing import TYPE_CHECKING

import simcore
from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model
from simcore.cli.presenting import present_table
from simcore.model.errors import ModelError, ModelWarning

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 20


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
    check_output(output, (".csv",), model=file)
    if count and any(option is not None for option in (limit, mission, output)):
        raise ModelError("--count lists nothing, so it takes no --limit, --mission or --output")
    system = load_model(file, top, settings)
    # A count can have more digits than Python writes by default.
    sys.set_int_max_str_digits(0)
    if count:
        total = simcore.count_cut_sets(system, max_order=max_order)
        terminal.say_json({"count": total} if as_json else total)
        return
    if limit is None and not as_json and output is None:
        limit = _SHOWN
    with warnings.catch_warnings():
        # Its warnings are among its notes, which are printed.
        warnings.simplefilter("ignore", ModelWarning)
        sets = simcore.cut_sets(system, max_order=max_order, limit=limit, mission=mission)
    title = system.name or file.name
    present_table(sets, "cut_sets", lambda: _listing(sets, title), as_json, output)


def _listing(sets: "pd.DataFrame", title: str) -> list[str]:
    """Plain lines with the names last: the list can be far too long to lay out as a table."""
    from simcore.cli.presenting import at_the_end
    from simcore.reporting.digits import exactly
    from simcore.studies.cut_sets import spell_count

    total = sets.attrs["count"]
    heading = f"{spell_count(total)} minimal cut set{'s' * (total != 1)}"
    if sets.attrs["mission"]:
        heading += f", with probabilities{at_the_end(sets.attrs)}"
    lines = [f"{'probability':13}   order   cut set"] + [
        f"{exactly(probability):13}   {order:<5}   {terminal.plain(' & '.join(names))}".rstrip()
        for names, order, probability in sets.itertuples(index=False)
    ]
    return [f"{terminal.plain(title)}\n{heading}", "" if sets.empty else "\n".join(lines)]
