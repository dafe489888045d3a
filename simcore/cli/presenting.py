"""A table on standard output, and in its file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.cli import terminal

if TYPE_CHECKING:
    import pandas as pd


def present_table(
    rows: "pd.DataFrame",
    key: str,
    sections: Callable[[], list[str]],
    as_json: bool,
    output: Path | None,
) -> None:
    """Rows under ``key`` in JSON, or else the sections and then the notes."""
    from simcore.cli.tables import paragraph
    from simcore.formats.results import table_document, write_table

    try:
        if as_json:
            terminal.say_json(table_document(rows, key))
        else:
            notes = rows.attrs["notes"].splitlines()
            closing = "\n".join(paragraph(f"Note: {note}", indent="  ") for note in notes)
            terminal.say("\n\n".join(filter(None, [*sections(), closing])))
    finally:
        if output is not None:
            write_table(rows, output)


def at_the_end(attrs: Mapping[Any, Any]) -> str:
    """Such as " at 8760 h", or nothing for a model with no mission."""
    when = f" at {attrs['mission']:.12g} {attrs['time_unit']}".rstrip()
    return terminal.plain(when) if attrs["mission"] else ""
