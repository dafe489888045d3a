"""``simcore convert``."""

from pathlib import Path
from typing import Annotated

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model

_Output = Annotated[
    Path,
    typer.Argument(
        readable=False, help="The file to write: .yaml, .json, .xml (Open-PSA) or .dft (Galileo)."
    ),
]


def convert(
    file: options.ModelFile,
    output: _Output,
    top: options.Top = None,
    settings: options.Settings = None,
) -> None:
    """Write a model in another format, or say what that format cannot hold."""
    from simcore.formats.by_suffix import SUFFIXES

    check_output(output, SUFFIXES, model=file)
    simcore.save(load_model(file, top, settings), output)
    terminal.say(f"wrote {terminal.plain(output)}")
