"""The files that a command is given, to read and to write."""

import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import simcore
from simcore.cli.catalogue import example_files
from simcore.cli.settings import read_settings
from simcore.formats.files import as_path, check_writable
from simcore.model.errors import ModelError, placed

if TYPE_CHECKING:
    from simcore.model.system import System


def load_model(file: Path, top: str | None, settings: list[str] | None) -> "System":
    is_named_like_an_example = file.stem in example_files() and file.suffix in ("", ".yaml")
    if is_named_like_an_example and not os.path.lexists(as_path(file)):
        raise ModelError(
            f"{file}: no such file. An example has that name; "
            f"to get it: simcore examples {file.stem} --copy ."
        )
    system = simcore.load(file, top=top)
    if not settings:
        return system
    from simcore.model.changes import changed

    changes = read_settings(settings)
    try:
        return changed(system, changes)
    except ModelError as error:
        raise placed(error, f"{file} with --set") from None


def check_output(
    output: Path | None, suffixes: Collection[str], *, model: Path, called: str = "model"
) -> None:
    """Refuse a file that could not be written, before any time is spent on its content."""
    if output is None:
        return
    with suppress(OSError):
        if as_path(output).samefile(as_path(model)):
            raise ModelError(f"{output}: this is the {called} itself. Give the output another name")
    if output.suffix.lower() not in suffixes:
        raise ModelError(f"{output}: the name of the output must end in {' or '.join(suffixes)}")
    check_writable(output)


def check_apart(output: Path | None, checkpoint: Path | None) -> None:
    if output is None or checkpoint is None:
        return
    if os.path.realpath(as_path(output)) == os.path.realpath(as_path(checkpoint)):
        raise ModelError(f"{output}: this is the checkpoint itself. Give the output another name")
