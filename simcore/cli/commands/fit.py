"""``simcore fit``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import simcore
from simcore.cli import log_options, options, terminal
from simcore.cli.outputs import check_output
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError

ByMode = Annotated[bool, typer.Option("--by-mode", help="Fit one law for each failure mode.")]
Rounded = Annotated[
    str | None,
    typer.Option(metavar="WAY", help="Fit as intervals times rounded up, nearest or down."),
]


@spelt_out
def fit(
    file: log_options.LogFile,
    law: options.LawName = "weibull",
    method: options.Method = "mle",
    fix: options.Fix = None,
    confidence: options.Confidence = 0.95,
    ranks: options.Ranks = None,
    regress: options.Regress = None,
    by_mode: ByMode = False,
    rounded: Rounded = None,
    step: options.Step = None,
    cost_ratio: options.FailureSurcharge = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit, to .png, .svg or .pdf.")
    ] = None,
    as_json: options.Json = False,
    **flags: Unpack[log_options.Flags],
) -> None:
    """Fit a law to a log of failures."""
    from simcore.cli.fit_summary import fit_document, fits_text
    from simcore.formats.results import strict
    from simcore.reporting.figures import SUFFIXES, save_plots

    check_output(plot, SUFFIXES, model=file, called="log")
    if cost_ratio is not None and (law == "power" or by_mode):
        other = "--by-mode: a part is replaced against all its modes at once"
        if law == "power":
            other = "--law power: the replacement age takes each failure to renew the part"
        raise ModelError(f"--cost-ratio does not go with {other}")
    found = simcore.fit(
        file,
        law=law,
        method=method,
        fixed=_fixed(fix or []),
        confidence=confidence,
        ranks=ranks,
        regress=regress,
        by_mode=by_mode,
        rounded=rounded,
        step=step,
        **log_options.reading_options(flags),
    )
    fits = list(found.values()) if isinstance(found, dict) else [found]
    replacements = [
        None
        if cost_ratio is None
        else simcore.best_replacement(one.law, planned_cost=1, failure_cost=1 + cost_ratio)
        for one in fits
    ]
    if as_json:
        documents = list(map(fit_document, fits, replacements))
        named = dict(zip(found, documents, strict=True)) if isinstance(found, dict) else None
        terminal.say_json(strict(named or documents[0]))
    else:
        terminal.say(fits_text(fits, replacements))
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
