"""``simcore importance``."""

from typing import TYPE_CHECKING

import simcore
from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model
from simcore.cli.presenting import at_the_end, present_table

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 50
_FOUR_DIGITS = 1e-3
_HEADINGS = {
    "birnbaum": "Birnbaum",
    "criticality": "criticality",
    "fussell_vesely": "FV",
    "diagnostic": "diagnostic",
    "risk_achievement": "RAW",
    "risk_reduction": "RRW",
}
_KEY = "FV: Fussell-Vesely. RAW: risk achievement. RRW: risk reduction."


def importance(
    file: options.ModelFile,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.TableFile = None,
) -> None:
    """Rank a model's components by their importance."""
    check_output(output, (".csv",), model=file)
    system = load_model(file, top, settings)
    result = simcore.importance(system, mission=mission)

    from simcore.reporting.rows import most_critical_first

    rows = most_critical_first(result)
    title = system.name or file.name
    present_table(rows, "components", lambda: _listing(rows, title), as_json, output)


def _listing(rows: "pd.DataFrame", title: str) -> list[str]:
    from simcore.cli.tables import paragraph, table
    from simcore.reporting.digits import exactly

    top = exactly(rows.attrs["unavailability"], rows.attrs["tolerance"])
    measures = [name for name in _HEADINGS if name in rows]
    cells = [
        [row["component"], *(exactly(row[name], _FOUR_DIGITS) for name in measures)]
        for row in rows.head(_SHOWN).to_dict("records")
    ]
    key = _KEY
    if len(rows) > _SHOWN:
        key += f" These are the {_SHOWN} most critical of {len(rows):,} components; "
        key += "--json and --output have them all."
    return [
        f"{terminal.plain(title)}\nUnavailability{at_the_end(rows.attrs)}: {top}",
        table(["component", *(_HEADINGS[name] for name in measures)], cells),
        paragraph(key),
    ]
