"""``simcore replace``."""

import math
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import simcore
from simcore.cli import options, terminal
from simcore.model.errors import ModelError
from simcore.model.units import DEFAULT_UNIT, converting

if TYPE_CHECKING:
    from simcore.model.laws import Law

WrittenLaw = Annotated[
    str | None,
    typer.Argument(help="A law as in a model file: '{weibull: {shape: 2.5, scale: 1000}}'."),
]
Plot = Annotated[
    Path | None,
    typer.Option(metavar="FILE", readable=False, help="Draw the cost against the age."),
]


def replace(
    law: WrittenLaw = None,
    shape: options.Shape = None,
    scale: options.Scale = None,
    location: options.Location = None,
    cost_ratio: options.FailureSurcharge = None,
    planned_cost: options.PlannedCost = None,
    failure_cost: options.FailureCost = None,
    as_json: options.Json = False,
    plot: Plot = None,
) -> None:
    """Find the best age at which to replace a part."""
    with converting(DEFAULT_UNIT) as conversion:
        life = _law(law, {"shape": shape, "scale": scale, "location": location})
    planned, failure = _costs(cost_ratio, planned_cost, failure_cost)
    best = simcore.best_replacement(life, planned_cost=planned, failure_cost=failure)
    if plot is not None:
        from simcore.reporting.figures import save_plots

        draw = partial(simcore.plot.replacement, planned_cost=planned, failure_cost=failure)
        save_plots(draw, [life], plot)
    if as_json:
        age = "Infinity" if math.isinf(best.age) else best.age
        costs = {"planned_cost": planned, "failure_cost": failure}
        terminal.say_json({**asdict(best), "age": age, "saving": best.saving, **costs})
    else:
        terminal.say(str(best))
        if conversion.count:
            terminal.say(f"Times are in {DEFAULT_UNIT}.")
        if planned_cost is None:
            terminal.say("Costs are counted in planned replacements.")


def _law(written: str | None, weibull: dict[str, float | str | None]) -> "Law":
    from simcore.formats.yaml_tree import read_tree
    from simcore.model.laws import read_life

    given = {name: value for name, value in weibull.items() if value is not None}
    if (written is None) == (not given):
        raise ModelError("give either a law, or --shape and --scale")
    entry = {"weibull": given} if written is None else read_tree(written, "the law").root
    if isinstance(entry, dict) and "restoration" in entry:
        raise ModelError("restoration does not apply: here each failure renews the part")
    if isinstance(entry, dict) and list(entry) == ["life"]:
        entry = entry["life"]
    try:
        return read_life(entry)
    except ModelError:
        raise
    except ValueError as error:
        raise ModelError(f"the law: {error}") from None


def _costs(
    ratio: float | None, planned: float | None, failure: float | None
) -> tuple[float, float]:
    if ratio is not None and failure is None:
        planned = 1.0 if planned is None else planned
        return planned, planned * (1 + ratio)
    if ratio is not None or planned is None or failure is None:
        raise ModelError("give either --cost-ratio, or --planned-cost and --failure-cost")
    return planned, failure
