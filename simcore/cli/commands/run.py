"""``simcore run``."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model

if TYPE_CHECKING:
    import xarray as xr


def run(
    file: options.ModelFile,
    histories: options.Histories = 100_000,
    seed: options.Seed = None,
    mission: options.Mission = None,
    times: options.Times = None,
    confidence: options.Confidence = 0.95,
    until_failure: options.UntilFailure = False,
    threads: options.Threads = None,
    top: options.Top = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
) -> None:
    """Simulate a model, and print estimates with their intervals."""
    from simcore.formats.results import RESULT_SUFFIXES

    check_output(output, RESULT_SUFFIXES, model=file)
    system = load_model(file, top)

    # Only now, so that bad input is refused without a wait for Numba.
    from simcore.studies.simulation import Interrupted, simulate

    def present(result: "xr.Dataset") -> None:
        _present(result, system.name or file.name, times is not None, as_json, output)

    try:
        result = simulate(
            system,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            times=times,
            confidence=confidence,
            until_failure=until_failure,
        )
    except Interrupted as interruption:
        if interruption.partial is None:
            terminal.tell("Interrupted before any history had finished.")
        else:
            terminal.tell("Interrupted: the result is PARTIAL.")
            present(interruption.partial)
        raise typer.Exit(terminal.INTERRUPTED) from None
    present(result)


def _present(
    result: "xr.Dataset", title: str, curves: bool, as_json: bool, output: Path | None
) -> None:
    from simcore.cli.summary import summary
    from simcore.formats.results import result_document, write_result

    # A failure to print must not cost the file, nor the other way round.
    try:
        if as_json:
            terminal.say_json(result_document(result))
        else:
            terminal.say(summary(result, title=title, curves=curves))
    finally:
        if output is not None:
            write_result(result, output)
