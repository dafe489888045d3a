"""``simcore compare``."""

import simcore
from simcore.cli import options
from simcore.cli.cluster import client_of
from simcore.cli.outlets import Outlets
from simcore.cli.paths import load_model
from simcore.model.errors import ModelError


def compare(
    files: options.ModelFiles,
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
    """Simulate designs with the same luck, and give each one's difference from the first."""
    if len(set(files)) < max(len(files), 2):
        raise ModelError("compare needs two model files or more, each named once")
    outlets = Outlets(as_json, output, report)
    outlets.check(*files)
    stems_differ = len({file.stem for file in files}) == len(files)
    designs = {
        file.stem if stems_differ else str(file): load_model(file, top, settings) for file in files
    }
    with client_of(scheduler, threads) as client:
        result = simcore.compare(
            designs,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            confidence=confidence,
            until_failure=until_failure,
            client=client,
        )

    from simcore.cli.summary import comparison_page

    outlets.present(result, "", lambda: comparison_page(result))
