"""The commands on model files: ``check``, ``convert``, ``draw``, ``schema`` and ``examples``."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.inputs import (
    EXAMPLE_LISTS,
    example_files,
    example_folder,
    example_names,
    files_of_example,
    load_model,
)
from simcore.cli.outputs import check_output
from simcore.formats.files import as_path, write_bytes
from simcore.model.errors import ModelError, placed, unknown, warn_of

if TYPE_CHECKING:
    from simcore.formats.equipment.writer import Rows
    from simcore.model.system import System

_Output = Annotated[
    Path,
    typer.Argument(
        readable=False,
        help="The file to write: .yaml, .json, .xlsx or .csv (an equipment list), .xml (Open-PSA) "
        "or .dft (Galileo).",
    ),
]
Example = Annotated[
    str | None,
    typer.Argument(
        metavar="NAME",
        help="One example, to print or to copy.",
        autocompletion=example_names,
    ),
]
Folder = Annotated[
    Path | None,
    typer.Option("--copy", metavar="FOLDER", help="Copy to this folder. Overwrites nothing."),
]


def check(
    files: options.ModelFiles,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Read model files, and say what is wrong with each."""
    verdicts = []
    for file in files:
        verdicts.append(verdict := _check_file(file, mission, top, settings))
        if verdict["valid"] and not as_json:
            counts = {noun: verdict.get(f"{noun}s") for noun in ("component", "mode")}
            listed = (f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)
            terminal.say(f"{terminal.plain(file)}: ok, {', '.join(listed)}")
    if as_json:
        terminal.say_json(verdicts)
    if not all(verdict["valid"] for verdict in verdicts):
        raise typer.Exit(terminal.BAD_INPUT)


def _check_file(
    file: Path, mission: object, top: str | None, settings: list[str] | None
) -> dict[str, Any]:
    from simcore.model.features import needs_mission
    from simcore.model.system import graph_of, mission_of, warnings_on_mission

    try:
        system = _with_mission(load_model(file, top, settings), mission, file)
    except ModelError as error:
        terminal.report_error(error)
        return {"file": str(file), "valid": False, "errors": list(map(str, error.problems))}
    if mission_of(system) is None and needs_mission(system):
        terminal.warn(f"{file}: no mission, so a run will need --mission")
    warn_of([one.at(str(file)) for one in warnings_on_mission(system, mission_of(system))], 1)
    parts = graph_of(system).parts
    counts = {"components": len({part.mode_of or part.name for part in parts})}
    if modes := sum(part.is_mode for part in parts):
        counts["modes"] = modes
    return {"file": str(file), "valid": True, **counts}


def convert(
    file: options.ModelFile,
    output: _Output,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
) -> None:
    """Write a model in another format, or say what that format cannot hold."""
    from simcore.formats.by_suffix import SUFFIXES

    check_output(output, SUFFIXES, model=file)
    simcore.save(_with_mission(load_model(file, top, settings, output), mission, file), output)
    terminal.say(f"wrote {terminal.plain(output)}")


def _with_mission(system: "System", mission: object, file: Path) -> "System":
    if mission is None:
        return system
    from simcore.model.system import build_quietly
    from simcore.model.value import given_fields
    from simcore.running.options import read_mission, read_system

    try:
        system = read_system(system, mission)
        fields = given_fields(system) | {"mission": read_mission(system, mission)}
    except ModelError as error:
        raise placed(error, str(file)) from None
    if fields["mission"] != system.mission:
        fields.pop("expected", None)  # They were the answers at the end of the old one.
    return build_quietly(fields)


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
    names = example_names() if name is None else [_find(name)]
    if folder is not None:
        _copy_all({n: one for name in names for n, one in _files_of(name).items()}, as_path(folder))
    elif name is not None:
        terminal.say(_text_of(names[0]).rstrip())
    else:
        _list(as_json)


def _find(name: str) -> str:
    if (stem := re.sub(r"\.(?:yaml|xlsx|csv)$", "", name)) not in example_names():
        raise ModelError(unknown("example", stem, example_names()))
    return stem


def _sheets_of(name: str) -> "dict[str, Rows]":
    from simcore.formats.equipment.examples import sheets_of_list, sheets_of_template

    if name == "template":
        return sheets_of_template(EXAMPLE_LISTS[name])
    return sheets_of_list(example_folder() / f"{name}.csv", EXAMPLE_LISTS[name])


def _files_of(name: str) -> dict[str, bytes]:
    if name not in EXAMPLE_LISTS:
        return {file.name: file.read_bytes() for file in files_of_example(example_files()[name])}
    from simcore.formats.equipment.writer import as_workbook

    files = {file.name: file.read_bytes() for file in example_folder().glob(f"{name}.csv")}
    return {f"{name}.xlsx": as_workbook(_sheets_of(name))} | files


def _text_of(name: str) -> str:
    if name not in EXAMPLE_LISTS:
        return example_files()[name].read_text(encoding="utf-8")
    from simcore.formats.equipment.writer import as_csv

    rows = as_csv(next(iter(_sheets_of(name).values()))).replace("\r\n", "\n")
    return f"# {EXAMPLE_LISTS[name]}\n# As a workbook: simcore examples {name} --copy .\n{rows}"


def _list(as_json: bool) -> None:
    from simcore.cli.tables import table

    titles = {name: simcore.load(file).name or "" for name, file in example_files().items()}
    titles |= EXAMPLE_LISTS
    if as_json:
        terminal.say_json(titles)
    else:
        terminal.say(table(["example", "model"], list(titles.items())))
        terminal.say("\nTo get one: simcore examples NAME --copy .")


def _copy_all(files: dict[str, bytes], folder: Path) -> None:
    try:
        if os.path.lexists(folder) and not folder.is_dir():
            raise ModelError(f"{folder}: is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        kept = [folder / name for name, one in files.items() if not _copy(one, folder / name)]
    except OSError as error:
        raise ModelError(f"{folder}: cannot be written: {error.strerror}") from None
    if kept:
        raise ModelError(*(f"{file}: differs from the example, and was kept" for file in kept))


def _copy(content: bytes, target: Path) -> bool:
    """Whether the target now holds the example."""
    if not os.path.lexists(target):
        write_bytes(target, content)
    elif not target.is_file() or target.read_bytes() != content:
        return False
    terminal.say(terminal.plain(target))
    return True
