"""``simcore examples``."""

import os
from pathlib import Path
from typing import Annotated

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.catalogue import example_files
from simcore.formats.files import as_path, replacing
from simcore.model.errors import ModelError, unknown

Example = Annotated[
    str | None,
    typer.Argument(
        metavar="NAME",
        help="One example, to print or to copy.",
        autocompletion=lambda: list(example_files()),
    ),
]
Folder = Annotated[
    Path | None,
    typer.Option("--copy", metavar="FOLDER", help="Copy to this folder. Overwrites nothing."),
]


def examples(name: Example = None, folder: Folder = None, as_json: options.Json = False) -> None:
    """List the example models, print one, or copy them."""
    if as_json and (name is not None or folder is not None):
        raise ModelError("--json is for the list of examples: give it no name and no --copy")
    files = list(example_files().values()) if name is None else [_find(name)]
    if folder is not None:
        _copy_all(files, as_path(folder))
    elif name is not None:
        terminal.say(files[0].read_text(encoding="utf-8").rstrip())
    else:
        _list(files, as_json)


def _find(name: str) -> Path:
    files, stem = example_files(), name.removesuffix(".yaml")
    if stem not in files:
        raise ModelError(unknown("example", stem, files))
    return files[stem]


def _list(files: list[Path], as_json: bool) -> None:
    from simcore.cli.tables import table

    titles = {file.stem: simcore.load(file).name or "" for file in files}
    if as_json:
        terminal.say_json(titles)
    else:
        terminal.say(table(["example", "model"], list(titles.items())))
        terminal.say("\nTo get one: simcore examples NAME --copy .")


def _copy_all(files: list[Path], folder: Path) -> None:
    try:
        if os.path.lexists(folder) and not folder.is_dir():
            raise ModelError(f"{folder}: is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        kept = [folder / file.name for file in files if not _copy(file, folder / file.name)]
    except OSError as error:
        raise ModelError(f"{folder}: cannot be written: {error.strerror}") from None
    if kept:
        raise ModelError(*(f"{file}: differs from the example, and was kept" for file in kept))


def _copy(example: Path, target: Path) -> bool:
    """Whether the target now holds the example."""
    content = example.read_bytes()
    if not os.path.lexists(target):
        with replacing(target) as draft:
            draft.write_bytes(content)
    elif not target.is_file() or target.read_bytes() != content:
        return False
    terminal.say(terminal.plain(target))
    return True
