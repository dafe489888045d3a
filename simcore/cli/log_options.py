"""The options of the commands that read a failure log."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, cast

import typer

if TYPE_CHECKING:
    from simcore.formats.logs import ReadingOptions


def _option(flag: str, metavar: str, description: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=description, rich_help_panel="Reading the log")


LogFile = Annotated[Path, typer.Argument(readable=False, help="A log: CSV, TSV, a list or xlsx.")]


class Flags(TypedDict):
    """The reader's options, as the command line gives them."""

    columns: Annotated[
        list[str] | None,
        _option(
            "--column", "ROLE=HEADER", "What a column holds: time=TBF or repair=3. Repeatable."
        ),
    ]
    machine: Annotated[str | None, _option("--machine", "NAME", "Read only this machine's rows.")]
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook.")]
    start: Annotated[str | None, _option("--start", "DATE", "When observation began.")]
    end: Annotated[str | None, _option("--end", "DATE", "When observation ended.")]
    decimal: Annotated[str | None, _option("--decimal", ".|,", "The decimal mark.")]
    dates: Annotated[str | None, _option("--dates", "ORDER", "day-first or month-first.")]
    time_unit: Annotated[str | None, _option("--time-unit", "UNIT", "The unit of the results.")]
    encoding: Annotated[str | None, _option("--encoding", "NAME", "The file's encoding: cp1250.")]


def reading_options(flags: Flags) -> "ReadingOptions":
    pairs = flags["columns"]
    return cast("ReadingOptions", {**flags, "columns": _roles(pairs) if pairs else None})


def _roles(pairs: list[str]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for pair in pairs:
        role, _, header = (part.strip() for part in pair.partition("="))
        if not role or not header:
            raise typer.BadParameter(f"expected ROLE=HEADER, got {pair!r}", param_hint="--column")
        if role in roles:
            raise typer.BadParameter(f"{role!r} is given twice", param_hint="--column")
        roles[role] = header
    return roles
