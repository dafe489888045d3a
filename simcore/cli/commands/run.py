"""``simcore run``."""

from functools import partial
from typing import TYPE_CHECKING

import typer

from simcore.cli import options, terminal
from simcore.cli.cluster import client_of
from simcore.cli.outlets import Outlets
from simcore.cli.paths import load_model
from simcore.formats.results import result_document

if TYPE_CHECKING:
    import xarray as xr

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
    report: options.ReportFile = None,
) -> None:
    """Simulate a model, and print estimates with their intervals and any exact values."""
    outlets = Outlets(as_json, output, report)
    outlets.check(file, checkpoint=checkpoint)
    system = load_model(file, top, settings)

    # Only now, so that bad input is refused without a wait for Numba.
    from simcore.cli.summary import summary
    from simcore.running import Interrupted
    from simcore.studies.exact import exact_if_quick
    from simcore.studies.simulation import simulate

    def show(result: "xr.Dataset", exact: "xr.Dataset | None" = None) -> None:
        title = system.name or file.name
        page = partial(summary, result, title=title, curves=times is not None, exact=exact)
        outlets.present(result, title, page, partial(result_document, exact=exact))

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
        exact = exact_if_quick(system, result, _SECONDS_FOR_EXACT)
    finally:  # Nothing that happens there, Ctrl-C included, may cost the simulation.
        show(result, exact)
