"""``simcore exact``."""

import simcore
from simcore.cli import options
from simcore.cli.paths import check_output, load_model
from simcore.cli.presenting import present


def exact(
    file: options.ModelFile,
    mission: options.Mission = None,
    times: options.Times = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.ResultFile = None,
) -> None:
    """Work out a model's exact values, where there is a method."""
    from simcore.formats.results import RESULT_SUFFIXES

    check_output(output, RESULT_SUFFIXES, model=file)
    system = load_model(file, top, settings)
    result = simcore.exact(system, mission=mission, times=times)
    present(result, system.name or file.name, times is not None, as_json, output)
