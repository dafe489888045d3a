"""The cost of replacing a part, against the age at which it is done."""

import math

import numpy as np
from matplotlib.axes import Axes

from analytic.replacement import cost_rate
from simcore.model.laws import Law, read_life
from simcore.reporting.plot import canvas, scales
from simcore.reporting.plot.canvas import BLUE, INK, RED, Legend
from simcore.solvers.exact.translation import analytic_law
from simcore.studies.replacement import best_replacement


def replacement(
    law: Law, *, planned_cost: float, failure_cost: float, ax: Axes | None = None
) -> Axes:
    """The cost per unit of time at each age, for the arguments of ``best_replacement``."""
    costs = {"planned_cost": planned_cost, "failure_cost": failure_cost}
    best, life = best_replacement(law, **costs), analytic_law(read_life(law))
    pays, ceiling = math.isfinite(best.age), best.run_to_failure_cost_rate
    last = 3 * (best.age if pays else life.mean())
    ages = np.union1d(np.linspace(0, last, 601)[1:], [best.age] if pays else [])
    rates = np.asarray(cost_rate(life, ages, **costs))
    ax = canvas.axes_for(ax)
    legend: Legend = [
        (ax.plot(ages, rates, color=BLUE)[0], "replace at this age"),
        (ax.axhline(ceiling, color=INK, linestyle="--"), "run to failure"),
    ]
    if pays:
        legend.append((ax.plot(best.age, best.cost_rate, "o", color=RED)[0], "best age"))
    ax.set(xlim=(0, last), ylim=(0, 1.5 * max(rates[len(rates) // 3 :].max(), ceiling)))
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    verdict = f"Replace at age {scales.number(best.age, 4)} and save {100 * best.saving:.3g}%"
    title = verdict if pays else "Run to failure"
    return canvas.finish(
        ax, title=title, x="age at replacement", y="cost per unit of time", legend=legend
    )
