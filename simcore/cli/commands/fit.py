"""``simcore fit``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import simcore
from simcore.cli import log_options, options, terminal
from simcore.cli.outputs import check_output
from simcore.keywords import spelt_out


@spelt_out
def fit(
    file: log_options.LogFile,
    law: options.LawName = "weibull",
    method: options.Method = "mle",
    fix: options.Fix = None,
    confidence: options.Confidence = 0.95,
    ranks: options.Ranks = None,
    regress: options.Regress = None,
    cost_ratio: options.FailureSurcharge = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the paper, to .png, .svg or .pdf.")
    ] = None,
    as_json: options.Json = False,
    **flags: Unpack[log_options.Flags],
) -> None:
    """Fit a law to a log of failures."""
    from simcore.cli.fit_summary import fit_document, fit_text
    from simcore.formats.logs import read_logs
    from simcore.formats.results import strict
    from simcore.reporting.figures import SUFFIXES, save_plots
    from simcore.studies.fitting.study import fit_each

    check_output(plot, SUFFIXES, model=file, called="log")
    reading = log_options.reading_options(flags)
    fixed = _fixed(fix or [])
    logs = read_logs(file, options=reading)
    fits = fit_each(
        logs,
        law=law,
        method=method,
        fixed=fixed,
        confidence=confidence,
        ranks=ranks,
        regress=regress,
    )
    replacements = [
        None
        if cost_ratio is None
        else simcore.best_replacement(one.law, planned_cost=1, failure_cost=1 + cost_ratio)
        for one in fits
    ]
    if as_json:
        documents = list(map(fit_document, fits, replacements))
        by_machine = {document["machine"]: document for document in documents}
        terminal.say_json(strict(documents[0] if len(logs) == 1 else by_machine))
    else:
        terminal.say("\n\n\n".join(map(fit_text, fits, replacements)))
    if plot:
        save_plots(simcore.plot.fit, fits, plot)


def _fixed(pairs: list[str]) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.partition("="))
        if name in fixed:
            raise typer.BadParameter(f"{name!r} is given twice", param_hint="--fix")
        try:
            fixed[name] = float(value)
        except ValueError:
            cause = f"expected NAME=NUMBER, such as shape=2.5, got {pair!r}"
            raise typer.BadParameter(cause, param_hint="--fix") from None
    return fixed
