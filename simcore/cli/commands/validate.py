"""``simcore validate``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.inputs import load_model
from simcore.cli.outputs import check_output
from simcore.model.errors import ModelError, placed

if TYPE_CHECKING:
    import xarray as xr


def validate(
    files: options.ModelFiles,
    histories: options.EnoughHistories = None,
    seed: options.Seed = None,
    mission: options.Mission = None,
    times: options.Times = None,
    until_failure: options.UntilFailure = False,
    threads: options.Threads = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
) -> None:
    """Check simulations against exact and expected values."""
    from simcore.formats.results import RESULT_SUFFIXES

    if output is not None and len(files) > 1:
        raise ModelError("--output holds one model's comparisons. For several, use --json")
    check_output(output, RESULT_SUFFIXES, model=files[0])
    request = {
        "histories": histories,
        "seed": seed,
        "mission": mission,
        "times": times,
        "until_failure": until_failure,
        "threads": threads,
    }
    verdicts = []
    for file in files:
        try:
            validation = _validation(file, top, settings, output, request)
        except ModelError as error:
            terminal.report_error(error)
            found = {"passed": False, "errors": list(map(str, error.problems))}
        else:
            found = _present(validation, file, as_json, output, is_last=len(files) == 1)
        verdicts.append({"file": str(file), **found})
    _conclude(verdicts, as_json)


def _validation(
    file: Path,
    top: str | None,
    settings: list[str] | None,
    output: Path | None,
    request: dict[str, Any],
) -> "xr.Dataset":
    system = load_model(file, top, settings, output)
    try:
        return simcore.validate(system, **request)
    except ModelError as error:
        raise placed(error, str(file)) from None


def _present(
    validation: "xr.Dataset", file: Path, as_json: bool, output: Path | None, *, is_last: bool
) -> dict[str, Any]:
    from simcore.cli.pages import verdict_page
    from simcore.formats.results import validation_document, write_result

    try:
        if not as_json:
            terminal.say(verdict_page(validation, file) + ("" if is_last else "\n"))
    finally:
        if output is not None:
            write_result(validation, output)
    return validation_document(validation) if as_json else {"passed": bool(validation["passed"])}


def _conclude(verdicts: list[dict[str, Any]], as_json: bool) -> None:
    failed = [terminal.plain(verdict["file"]) for verdict in verdicts if not verdict["passed"]]
    if as_json:
        terminal.say_json(verdicts)
    elif len(verdicts) > 1:
        count = f"{len(verdicts) - len(failed)} of {len(verdicts)} models passed."
        terminal.say("\n".join([count, *(f"Not passed: {file}" for file in failed)]))
    if any("errors" in verdict for verdict in verdicts):
        raise typer.Exit(terminal.BAD_INPUT)
    if failed:
        raise typer.Exit(terminal.FAILED)
