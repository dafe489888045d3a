"""``simcore run``."""

from typing import TYPE_CHECKING

import typer

from simcore.cli import options, terminal
from simcore.cli.cluster import client_of
from simcore.cli.paths import check_apart, check_output, load_model
from simcore.cli.presenting import present
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    import xarray as xr

    from simcore.model.system import System

_SECONDS_FOR_EXACT = 1.0


def run(
    file: options.ModelFile,
    histories: options.HistoriesOrCap = None,
    seed: options.Seed = None,
    mission: options.Mission = None,
    times: options.Times = None,
    confidence: options.Confidence = 0.95,
    until_failure: options.UntilFailure = False,
    precision: options.Precision = None,
    target: options.Target = None,
    max_seconds: options.MaxSeconds = None,
    method: options.RunMethod = "plain",
    checkpoint: options.Checkpoint = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
) -> None:
    """Simulate a model, and print estimates with their intervals and any exact values."""
    from simcore.formats.results import RESULT_SUFFIXES

    check_output(output, RESULT_SUFFIXES, model=file)
    check_apart(output, checkpoint)
    system = load_model(file, top, settings)

    # Only now, so that bad input is refused without a wait for Numba.
    from simcore.studies.running import Interrupted
    from simcore.studies.simulation import simulate

    def show(result: "xr.Dataset", exact: "xr.Dataset | None" = None) -> None:
        present(result, system.name or file.name, times is not None, as_json, output, exact)

    try:
        with client_of(scheduler, threads) as client:
            result = simulate(
                system,
                mission=mission,
                histories=histories,
                seed=seed,
                threads=threads,
                times=times,
                confidence=confidence,
                until_failure=until_failure,
                client=client,
                precision=precision,
                target=target,
                max_seconds=max_seconds,
                method=method,
                checkpoint=checkpoint,
            )
    except Interrupted as interruption:
        if interruption.partial is None:
            terminal.tell("Interrupted before any history had finished.")
        else:
            terminal.tell("Interrupted: the result is PARTIAL.")
            show(interruption.partial)
        raise typer.Exit(terminal.INTERRUPTED) from None
    exact = None
    try:
        exact = _exact_if_quick(system, result)
    finally:  # Nothing that happens there, Ctrl-C included, may cost the simulation.
        show(result, exact)


def _exact_if_quick(system: "System", result: "xr.Dataset") -> "xr.Dataset | None":
    from analytic.effort import time_limit
    from simcore.studies.exact import exact

    mission, times = result.attrs["mission"] or None, result["time"].to_numpy()
    try:
        with time_limit(_SECONDS_FOR_EXACT):
            return exact(system, mission=mission, times=times)
    except ModelError:
        return None
