"""A result on standard output, and in its file."""

from pathlib import Path
from typing import TYPE_CHECKING

from simcore.cli import terminal

if TYPE_CHECKING:
    import xarray as xr


def present(
    result: "xr.Dataset",
    title: str,
    curves: bool,
    as_json: bool,
    output: Path | None,
    exact: "xr.Dataset | None" = None,
) -> None:
    from simcore.cli.summary import summary
    from simcore.formats.results import result_document, write_result

    # A failure to print must not cost the file, nor the other way round.
    try:
        if as_json:
            terminal.say_json(result_document(result, exact))
        else:
            terminal.say(summary(result, title=title, curves=curves, exact=exact))
    finally:
        if output is not None:
            write_result(result, output)
