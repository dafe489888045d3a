"""Where a result goes: to standard output, to its file, and to its report."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import typer

import simcore
from simcore.cli import terminal
from simcore.cli.paths import check_apart, check_output
from simcore.formats.results import REPORT_SUFFIXES, RESULT_SUFFIXES, result_document, write_result
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Outlets:
    as_json: bool
    output: Path | None
    report: Path | None

    def check(self, *inputs: Path, called: str = "model", checkpoint: Path | None = None) -> None:
        """Refuse what could not be written, before any time is spent on the result."""
        for path, suffixes in ((self.output, RESULT_SUFFIXES), (self.report, REPORT_SUFFIXES)):
            for source in inputs:
                check_output(path, suffixes, model=source, called=called)
            check_apart(path, checkpoint)

    def present(
        self,
        result: "xr.Dataset",
        title: str,
        page: Callable[[], str],
        document: "Callable[[xr.Dataset], object]" = result_document,
    ) -> None:
        """A failure of one outlet costs none of the others. The slowest comes last."""
        try:
            try:
                if self.as_json:
                    terminal.say_json(document(result))
                else:
                    terminal.say(page())
            finally:
                if self.output is not None:
                    write_result(result, self.output)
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
            terminal.complain(error)
            return False
        return True
