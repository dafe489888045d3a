"""Where a result goes: to standard output, to its file, and to its report."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import simcore
from simcore.cli import terminal
from simcore.formats.files import check_writable, is_same_file
from simcore.formats.result_sheets import Sheets
from simcore.formats.results import (
    REPORT_SUFFIXES,
    RESULT_SUFFIXES,
    result_document,
    table_document,
    write_result,
    write_table,
)
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    output: Path | None
    report: Path | None

    def check(self, *inputs: Path, called: str = "model", checkpoint: Path | None = None) -> None:
        """Refuse what could not be written, before any time is spent on the result."""
        for path, suffixes in ((self.output, RESULT_SUFFIXES), (self.report, REPORT_SUFFIXES)):
            for source in inputs:
                check_output(path, suffixes, model=source, called=called)
            _check_not_checkpoint(path, checkpoint)

    def present(
        self,
        result: "xr.Dataset",
        title: str,
        page: Callable[[], str],
        document: "Callable[[xr.Dataset], object]" = result_document,
        summary: Callable[[], Sheets] = dict,
    ) -> None:
        """If one output fails, the others are still written. The slowest comes last.

        ``summary`` gives the first sheets of a workbook.
        """
        try:
            try:
                if self.as_json:
                    terminal.say_json(document(result))
                else:
                    terminal.say(page())
            finally:
                if self.output is not None:
                    write_result(result, self.output, summary)
        finally:
            is_reported = self._write_report(result.assign_attrs(name=title))
        if not is_reported:
            raise typer.Exit(terminal.BAD_INPUT)

    def _write_report(self, result: "xr.Dataset") -> bool:
        """It says why it fails, and does not raise, which would hide an earlier failure."""
        try:
            if self.report is not None:
                simcore.report(result, self.report)
        except ModelError as error:
            terminal.report_error(error)
            return False
        return True


def check_output(
    output: Path | None, suffixes: Collection[str], *, model: Path, called: str = "model"
) -> None:
    """Refuse a file that could not be written, before any time is spent on its content."""
    if output is None:
        return
    if is_same_file(output, model):
        raise ModelError(f"{output}: this is the {called} itself. Give the output another name")
    if output.suffix.lower() not in suffixes:
        raise ModelError(f"{output}: the name of the output must end in {' or '.join(suffixes)}")
    check_writable(output)


def _check_not_checkpoint(output: Path | None, checkpoint: Path | None) -> None:
    if output is not None and checkpoint is not None and is_same_file(output, checkpoint):
        raise ModelError(f"{output}: this is the checkpoint itself. Give the output another name")


def present_table(
    rows: "pd.DataFrame",
    key: str,
    sections: Callable[[], list[str]],
    as_json: bool,
    output: Path | None,
) -> None:
    """Rows under ``key`` in JSON, or else the sections and then the notes."""
    from simcore.cli.tables import remarks

    try:
        if as_json:
            terminal.say_json(table_document(rows, key))
        else:
            notes = remarks("Note", rows.attrs["notes"].splitlines())
            terminal.say("\n\n".join(filter(None, [*sections(), notes])))
    finally:
        if output is not None:
            write_table(rows, key.replace("_", " ").capitalize(), output)


def at_mission_end(attrs: Mapping[Any, Any]) -> str:
    """Such as " at 20 years", or nothing for a model with no mission."""
    from simcore.reporting.durations import spell_duration

    when = f" at {spell_duration(attrs['mission'], attrs['time_unit'])}"
    return terminal.plain(when) if attrs["mission"] else ""
