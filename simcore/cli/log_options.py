"""The options of the commands that read a failure log."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, cast

import typer

if TYPE_CHECKING:
    from simcore.formats.logs import ReadingOptions


def _option(flag: str, metavar: str, description: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=description, rich_help_panel="Reading the log")


LogFile = Annotated[Path, typer.Argument(readable=False, help="A log: text or a workbook.")]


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
    codes: Annotated[
        list[str] | None,
        _option("--code", "CODE=MEANING", "What a code means: PM02=maintenance. Repeatable."),
    ]
    ignore: Annotated[
        list[str] | None, _option("--ignore", "HEADER", "A column to leave out. Repeatable.")
    ]


def reading_options(flags: Flags) -> "ReadingOptions":
    # A header may hold an equals sign, and so may a code.
    columns = _pairs("--column", "ROLE=HEADER", flags["columns"], str.partition)
    codes = _pairs("--code", "CODE=MEANING", flags["codes"], str.rpartition)
    return cast("ReadingOptions", {**flags, "columns": columns, "codes": codes})


def _pairs(
    flag: str, form: str, given: list[str] | None, split: Callable[[str, str], tuple[str, ...]]
) -> dict[str, str] | None:
    pairs: dict[str, str] = {}
    for pair in given or ():
        key, _, value = (part.strip() for part in split(pair, "="))
        if not key or not value:
            raise typer.BadParameter(f"expected {form}, got {pair!r}", param_hint=flag)
        if key in pairs:
            raise typer.BadParameter(f"{key!r} is given twice", param_hint=flag)
        pairs[key] = value
    return pairs or None
