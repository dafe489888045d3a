"""The commands on model files: ``check``, ``convert``, ``draw``, ``schema`` and ``examples``."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.inputs import example_files, files_of_example, load_model
from simcore.cli.outputs import check_output
from simcore.formats.files import as_path, write_bytes
from simcore.model.errors import ModelError, unknown

_Output = Annotated[
    Path,
    typer.Argument(
        readable=False, help="The file to write: .yaml, .json, .xml (Open-PSA) or .dft (Galileo)."
    ),
]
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


def check(
    files: options.ModelFiles,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Read model files, and say what is wrong with each."""
    verdicts = []
    for file in files:
        verdicts.append(verdict := _check_file(file, top, settings))
        if verdict["valid"] and not as_json:
            counts = {noun: verdict.get(f"{noun}s") for noun in ("component", "mode")}
            listed = (f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)
            terminal.say(f"{terminal.plain(file)}: ok, {', '.join(listed)}")
    if as_json:
        terminal.say_json(verdicts)
    if not all(verdict["valid"] for verdict in verdicts):
        raise typer.Exit(terminal.BAD_INPUT)


def _check_file(file: Path, top: str | None, settings: list[str] | None) -> dict[str, Any]:
    from simcore.model.features import needs_mission
    from simcore.model.system import graph_of, mission_of

    try:
        system = load_model(file, top, settings)
    except ModelError as error:
        terminal.report_error(error)
        return {"file": str(file), "valid": False, "errors": list(map(str, error.problems))}
    if mission_of(system) is None and needs_mission(system):
        terminal.warn(f"{file}: no mission, so a run will need --mission")
    parts = graph_of(system).parts
    counts = {"components": len({part.mode_of or part.name for part in parts})}
    if modes := sum(part.is_mode for part in parts):
        counts["modes"] = modes
    return {"file": str(file), "valid": True, **counts}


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


def draw(
    file: options.ModelFile,
    output: options.DiagramFile,
    most_boxes: options.MostBoxes = None,
    top: options.Top = None,
    settings: options.Settings = None,
) -> None:
    """Draw a model as a block diagram or a fault tree."""
    check_output(output, (".svg",), model=file)
    simcore.draw(load_model(file, top, settings), output, most_boxes=most_boxes)
    terminal.say(f"wrote {terminal.plain(output)}")


def schema() -> None:
    """Print the JSON Schema of model files, for editors."""
    from simcore.formats.schema import model_schema

    terminal.say_json(model_schema())


def examples(name: Example = None, folder: Folder = None, as_json: options.Json = False) -> None:
    """List the example models, print one, or copy them."""
    if as_json and (name is not None or folder is not None):
        raise ModelError("--json is for the list of examples: give it no name and no --copy")
    files = list(example_files().values()) if name is None else [_find(name)]
    if folder is not None:
        needed = (file for model in files for file in files_of_example(model))
        _copy_all(list(dict.fromkeys(needed)), as_path(folder))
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
        write_bytes(target, content)
    elif not target.is_file() or target.read_bytes() != content:
        return False
    terminal.say(terminal.plain(target))
    return True
