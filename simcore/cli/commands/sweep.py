"""``simcore sweep``."""

import simcore
from simcore.cli import options
from simcore.cli.cluster import client_of
from simcore.cli.outlets import Outlets
from simcore.cli.paths import load_model
from simcore.cli.settings import read_choices
from simcore.model.errors import ModelError


def sweep(
    file: options.ModelFile,
    vary: options.Choices,
    target_availability: options.TargetAvailability = None,
    histories: options.Histories = 100_000,
    seed: options.Seed = None,
    mission: options.Mission = None,
    confidence: options.Confidence = 0.95,
    until_failure: options.UntilFailure = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    report: options.ReportFile = None,
) -> None:
    """Simulate every combination of some values, and mark the cheapest."""
    if target_availability is not None and not 0 < target_availability <= 1:
        raise ModelError(
            f"--target-availability must be a share, such as 0.99; got {target_availability:g}"
        )
    outlets = Outlets(as_json, output, report)
    outlets.check(file)
    system, choices = load_model(file, top, settings), read_choices(vary)
    with client_of(scheduler, threads) as client:
        result = simcore.sweep(
            system,
            choices,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            confidence=confidence,
            until_failure=until_failure,
            client=client,
        )

    from simcore.cli.summary import sweep_page
    from simcore.reporting.choices import choose

    if target_availability is not None:
        result.attrs["target_availability"] = target_availability
    result.attrs["choice"] = "\n".join(choose(result)[1])
    title = system.name or file.name
    outlets.present(result, title, lambda: sweep_page(result, title))
