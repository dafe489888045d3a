"""The commands that simulate: ``run``, ``compare``, ``sweep`` and ``timeline``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import typer

import simcore
from simcore.cli import options, terminal
from simcore.cli.inputs import client_of, load_model, read_choices
from simcore.cli.outputs import Outputs, check_output
from simcore.formats.results import result_document
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


_SECONDS_FOR_EXACT = 1.0


def run(
    file: options.ModelFile,
    histories: options.HistoriesOrCap = None,
    seed: options.Seed = None,
    mission: options.Mission = None,
    times: options.Times = None,
    period: options.Period = None,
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
    everything: options.All = False,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    report: options.ReportFile = None,
) -> None:
    """Simulate a model, and print estimates with their intervals and any exact values."""
    outputs = Outputs(as_json, output, report)
    outputs.check(file, checkpoint=checkpoint)
    system = load_model(file, top, settings, output)

    # Only now, so that bad input is refused without a wait for Numba.
    from simcore.cli.result_page import result_page
    from simcore.reporting.summary_sheets import summary_sheets
    from simcore.results.trust import checked_against
    from simcore.studies.exact import exact_if_quick
    from simcore.studies.simulation import simulate

    def show(result: "xr.Dataset", exact: "xr.Dataset | None" = None) -> None:
        title = system.name or file.name
        asked = {"everything": everything, "curves": times is not None, "periods": bool(period)}
        page = partial(result_page, result, system, title=title, exact=exact, **asked)
        document = partial(result_document, exact=exact)
        outputs.present(result, title, page, document, partial(summary_sheets, result, system))

    with _partial_result_to(show), client_of(scheduler, threads) as client:
        result = simulate(
            system,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            times=times,
            period=period,
            confidence=confidence,
            until_failure=until_failure,
            client=client,
            precision=precision,
            target=target,
            max_seconds=max_seconds,
            method=method,
            checkpoint=checkpoint,
        )
    exact = None
    try:
        exact = exact_if_quick(system, result, _SECONDS_FOR_EXACT)
    finally:  # Nothing that happens there, Ctrl-C included, may cost the simulation.
        show(checked_against(result, exact), exact)


@contextmanager
def _partial_result_to(show: "Callable[[xr.Dataset], None]") -> Iterator[None]:
    """On Ctrl-C, show what had finished and exit."""
    from simcore.running.interruption import Interrupted

    try:
        yield
    except Interrupted as interruption:
        if interruption.partial is None:
            terminal.tell(f"Interrupted {interruption}")
        else:
            terminal.tell("Interrupted: the result is PARTIAL.")
            show(interruption.partial)
        raise typer.Exit(terminal.INTERRUPTED) from None


def compare(
    files: options.ModelFiles,
    histories: options.Histories = 100_000,
    seed: options.Seed = None,
    mission: options.Mission = None,
    period: options.Period = None,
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
    """Simulate designs with common random numbers, and give their differences from the first."""
    if len(set(files)) < max(len(files), 2):
        raise ModelError("compare needs two model files or more, each named once")
    outputs = Outputs(as_json, output, report)
    outputs.check(*files)
    stems_differ = len({file.stem for file in files}) == len(files)
    designs = {
        file.stem if stems_differ else str(file): load_model(file, top, settings, output)
        for file in files
    }

    from simcore.cli.pages import comparison_page

    def show(result: "xr.Dataset") -> None:
        outputs.present(result, "", lambda: comparison_page(result, periods=period is not None))

    with _partial_result_to(show), client_of(scheduler, threads) as client:
        result = simcore.compare(
            designs,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            period=period,
            confidence=confidence,
            until_failure=until_failure,
            client=client,
        )
    show(result)


def sweep(
    file: options.ModelFile,
    vary: options.Choices,
    target_availability: options.TargetAvailability = None,
    histories: options.Histories = 100_000,
    seed: options.Seed = None,
    mission: options.Mission = None,
    period: options.Period = None,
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
    outputs = Outputs(as_json, output, report)
    outputs.check(file)
    system, choices = load_model(file, top, settings, output), read_choices(vary)

    from simcore.cli.pages import sweep_page
    from simcore.reporting.design_tables import choose

    def show(result: "xr.Dataset") -> None:
        if target_availability is not None:
            result.attrs["target_availability"] = target_availability
        result.attrs["choice"] = "\n".join(choose(result)[1])
        title = system.name or file.name
        outputs.present(
            result, title, lambda: sweep_page(result, title, periods=period is not None)
        )

    with _partial_result_to(show), client_of(scheduler, threads) as client:
        result = simcore.sweep(
            system,
            choices,
            mission=mission,
            histories=histories,
            seed=seed,
            threads=threads,
            period=period,
            confidence=confidence,
            until_failure=until_failure,
            client=client,
        )
    show(result)


def timeline(
    file: options.ModelFile,
    seed: options.Seed = None,
    history: options.History = 0,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.TableFile = None,
) -> None:
    """Replay one history, event by event."""
    from simcore.formats.results import TABLE_SUFFIXES, table_document, write_timeline

    check_output(output, TABLE_SUFFIXES, model=file)
    system = load_model(file, top, settings, output)
    events = simcore.timeline(system, mission=mission, seed=seed, history=history)
    try:
        if as_json:
            terminal.say_json(table_document(events, "events"))
        else:
            terminal.say(_timeline_listing(events, system.name or file.name))
    finally:
        if output is not None:
            write_timeline(events, output)


def _timeline_listing(events: "pd.DataFrame", title: str) -> str:
    """Plain lines with the name last: a history can be far too long to lay out as a table."""
    from simcore.reporting.digits import exactly
    from simcore.reporting.plain_text import listed

    heading = f"{terminal.plain(title)}\nHistory {events.attrs['history']}"
    heading += f", seed {events.attrs['seed']}"
    if "first_phase" in events.attrs:
        heading += f". It starts in the phase {terminal.plain(events.attrs['first_phase'])}"
    if events.empty:
        return f"{heading}\n\nNo events."
    if events["time"].iloc[0] < 0:
        heading += ". Times below zero are the warm-up"
    unit = events.attrs["time_unit"]
    flows = events.columns.drop(["time", "name", "event", "system_up", "stops"], errors="ignore")
    columns = [
        [f"time ({unit})" if unit else "time", *map(exactly, events["time"])],
        ["system", *("up" if up else "DOWN" for up in events["system_up"])],
        *([name, *(exactly(value, 1e-5) for value in events[name])] for name in flows),
        ["event", *events["event"]],
    ]
    for column in columns:
        column[0] = terminal.plain(column[0])
    widths = [max(map(len, column)) for column in columns]
    names = [
        f"{name}, which stops {listed(stopped, 4)}" if stopped else name
        for name, stopped in zip(
            events["name"], events.get("stops", [()] * len(events)), strict=True
        )
    ]
    lines = (
        "   ".join([*map(str.ljust, cells, widths), terminal.plain(name)])
        for *cells, name in zip(*columns, ["name", *names], strict=True)
    )
    return "\n".join([heading, "", *lines])
