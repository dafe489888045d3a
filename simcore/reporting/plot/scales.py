"""Axes whose every tick is written in full, with no offset or factor in a corner."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import Formatter, LogFormatter, MaxNLocator

_MOST_DECADES = 8


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, with an exponent only if it is very large or small."""
    rounded = float(f"{value:.{digits}g}")
    if rounded and not 1e-4 <= abs(rounded) < 1e9:
        return np.format_float_scientific(rounded, trim="-", exp_digits=1).replace("+", "")
    return f"{rounded + 0.0:,.15g}"


class _FullFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 12)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        """Even ticks get the same decimals, as many as their step needs."""
        steps = np.abs(np.diff(values))
        if not (steps.size and steps[0] and np.allclose(steps, steps[0], rtol=0.1, atol=0)):
            return [self(value) for value in values]
        decimals = -int(f"{steps[0]:.0e}".partition("e")[2])
        rounded = [round(float(value), decimals + 1) + 0.0 for value in values]
        decimals += any(value != round(value, decimals) for value in rounded)
        if not 1e-4 <= max(map(abs, rounded)) < 1e9:
            return [self(value) for value in rounded]
        return [f"{value:,.{max(decimals, 0)}f}" for value in rounded]


class _MinorFormatter(LogFormatter):
    """Matplotlib chooses which of these ticks get a label, and they are written like the rest."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 12) if super().__call__(x, pos) else ""


class _SparseLocator(MaxNLocator):
    """Numbers in full are wide, so they get more room than Matplotlib would leave."""

    def __call__(self) -> Sequence[float]:
        if isinstance(self.axis, Axis):
            share = 0.65 if isinstance(self.axis, XAxis) else 1
            self.set_params(nbins=min(max(int(share * self.axis.get_tick_space()), 3), 7))
        return super().__call__()


def rule(axis: Axis, *, whole: bool = False) -> None:
    """Ticks and grid lines for an axis of numbers, once its scale is set."""
    if axis.get_scale() == "linear":
        axis.set_major_locator(_SparseLocator(steps=[1, 2, 5, 10], integer=whole))
    else:
        axis.set_minor_formatter(_MinorFormatter(minor_thresholds=(1.5, 0.5)))
    axis.set_major_formatter(_FullFormatter())
    axis.grid(True, color="0.9", linewidth=0.8)


def fit_decades(ax: Axes) -> None:
    """A log scale upwards, from one power of ten to another so that it always has ticks."""
    ax.set_yscale("log")
    top = math.ceil(math.log10(ax.dataLim.ymax))
    bottom = math.floor(math.log10(ax.dataLim.minposy))
    ax.set_ylim(10.0 ** min(max(bottom, top - _MOST_DECADES), top - 1), 10.0**top)


def fit_probabilities(ax: Axes) -> None:
    """Upwards, as far as the data go, and with no tick outside 0 to 1."""
    low, high = ax.dataLim.intervaly
    if high - low < 1e-14:
        low, high = max(low - 0.05, 0), min(high + 0.05, 1)
    margin = 0.04 * (high - low)
    ax.set_ylim(low - margin, high + margin)
