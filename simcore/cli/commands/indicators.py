"""``simcore indicators``."""

import warnings
from typing import Annotated, Unpack

import typer

import simcore
from simcore.cli import log_options, options, terminal
from simcore.cli.outputs import Outputs
from simcore.keywords import spelt_out

Classes = Annotated[
    str | None,
    typer.Option(metavar="RULE|N", help="The life table's classes: sqrt, sturges or a number."),
]
Units = Annotated[
    int | None, typer.Option(metavar="N", help="With counts for each period: the population.")
]
Replaced = Annotated[
    bool, typer.Option("--replaced", help="With --units: failed units went back into service.")
]


@spelt_out
def indicators(
    file: log_options.LogFile,
    confidence: options.Confidence = 0.9,
    classes: Classes = None,
    units: Units = None,
    replaced: Replaced = False,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    **flags: Unpack[log_options.Flags],
) -> None:
    """MTBF, MTTR, availability and the life table of a log."""
    from simcore.cli.indicator_tables import report

    outputs = Outputs(as_json, output, report=None)
    outputs.check(file, called="log")
    reading = log_options.reading_options(flags)
    # Warnings come last, where long tables do not push them off the screen.
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            result = simcore.indicators(
                file,
                confidence=confidence,
                classes=int(classes) if classes and classes.isdecimal() else classes,
                units=units,
                replaced=replaced,
                **reading,
            )
        outputs.present(result, file.name, lambda: report(result, file.name))
    finally:
        for warning in caught:
            terminal.warn(warning.message)
