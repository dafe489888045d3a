"""The cost of replacing a part, against the age at which it is done."""

import math
from typing import TYPE_CHECKING

import numpy as np

from analytic.replacement import cost_rate
from simcore.model.laws import Law
from simcore.studies.exact.translation import analytic_law
from simcore.studies.replacement import best_replacement

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def cost_figure(law: Law, *, planned_cost: float, failure_cost: float) -> "Figure":
    from matplotlib.figure import Figure

    costs = {"planned_cost": planned_cost, "failure_cost": failure_cost}
    best, life = best_replacement(law, **costs), analytic_law(law)
    pays = math.isfinite(best.age)
    last = 3 * (best.age if pays else life.mean())
    ages = np.union1d(np.linspace(0, last, 601)[1:], [best.age] if pays else [])
    rates = np.asarray(cost_rate(life, ages, **costs))
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(ages, rates, label="replace at this age")
    axes.axhline(best.run_to_failure_cost_rate, color="0.4", linestyle="--", label="run to failure")
    if pays:
        axes.plot(best.age, best.cost_rate, "o", color="C3", label="best age")
    verdict = f"Replace at age {best.age:.4g} and save {100 * best.saving:.3g}%"
    axes.set(
        title=verdict if pays else "Run to failure",
        xlabel="age at replacement",
        ylabel="cost per unit of time",
        xlim=(0, last),
        ylim=(0, 1.5 * max(rates[len(rates) // 3 :].max(), best.run_to_failure_cost_rate)),
    )
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
