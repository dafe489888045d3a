"""``simcore check``."""

from pathlib import Path
from typing import Any

import typer

from simcore.cli import options, terminal
from simcore.cli.paths import load_model
from simcore.model.errors import ModelError


def check(
    files: options.ModelFiles,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Read model files, and say what is wrong with each."""
    verdicts = []
    for file in files:
        verdicts.append(verdict := _verdict(file, top, settings))
        if verdict["valid"] and not as_json:
            count = verdict["components"]
            terminal.say(f"{terminal.plain(file)}: ok, {count:,} component{'s' * (count != 1)}")
    if as_json:
        terminal.say_json(verdicts)
    if not all(verdict["valid"] for verdict in verdicts):
        raise typer.Exit(terminal.BAD_INPUT)


def _verdict(file: Path, top: str | None, settings: list[str] | None) -> dict[str, Any]:
    from simcore.model.features import needs_mission
    from simcore.model.system import graph_of

    try:
        system = load_model(file, top, settings)
    except ModelError as error:
        terminal.complain(error)
        return {"file": str(file), "valid": False, "errors": list(map(str, error.problems))}
    if system.mission is None and needs_mission(system):
        terminal.warn(f"{file}: no mission, so a run will need --mission")
    return {"file": str(file), "valid": True, "components": len(graph_of(system).parts)}
