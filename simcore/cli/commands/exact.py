"""``simcore exact``."""

import simcore
from simcore.cli import options
from simcore.cli.outlets import Outlets
from simcore.cli.paths import load_model


def exact(
    file: options.ModelFile,
    mission: options.Mission = None,
    times: options.Times = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    report: options.ReportFile = None,
) -> None:
    """Work out a model's exact values, where there is a method."""
    outlets = Outlets(as_json, output, report)
    outlets.check(file)
    system = load_model(file, top, settings)
    result = simcore.exact(system, mission=mission, times=times)

    from simcore.cli.summary import summary

    title = system.name or file.name
    outlets.present(result, title, lambda: summary(result, title=title, curves=times is not None))
