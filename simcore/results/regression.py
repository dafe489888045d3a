"""Totals less the part of their sampling error that the control variates explain.

Every total is regressed on the same controls, so those that add up to another still do. Each half
of the run is corrected with the coefficients of the other half, which leaves no bias.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.results.intervals import Floats
from simcore.solvers.controls.state import (
    FIRST_CONTROL,
    HISTORIES,
    MAGNITUDE,
    ONE,
    PRODUCTS,
    REGRESSORS,
    SQUARE,
    SYSTEM_FAILURES,
    Controls,
)
from simcore.solvers.totals import Layout, Totals

_TABLES = (
    *("system", "components", "assemblies", "causes", "periods", "phases"),
    *("costs", "component_costs", "period_costs", "shutdown_costs"),
    *("lost", "losses", "losses_by_cause", "period_losses", "phase_losses", "output_bands"),
)
_NUMBERS_IN_MOMENTS = 3
_LEAST_BATCHES_IN_A_HALF = 64
_MOST_STANDARD_ERRORS = 4.5
# An interval then has room for the 3.7 events that a sample may have missed altogether.
_UNSEEN_EVENTS = 3.5
_ROUNDING = 1e-9


def is_corrected(sums: str, layout: Layout) -> bool:
    """For the place of an estimator's sums."""
    table = sums.partition(".")[0]
    return table in _TABLES and table in _places_in(layout) and sums != "system.life"


def places_of_totals(layout: Layout) -> NDArray[np.intp]:
    """Where the totals that are corrected lie. That of the system's failures comes first."""
    tables = _places_in(layout)
    system = tables.pop("system")
    moments = [system[name] for name in ("failures", "up", "down", "failed")]
    moments += [tables[name] for name in _TABLES if name in tables]
    numbers = np.concatenate([one.ravel().view(np.float64) for one in moments])
    return numbers[::_NUMBERS_IN_MOMENTS].astype(np.intp)


def _places_in(layout: Layout) -> dict[str, NDArray[Any]]:
    """The tables of a tally, with each number's place standing for it."""
    return layout.tables(np.arange(layout.size, dtype=float)[None])


def corrected(totals: Totals, controls: Controls) -> Totals | None:
    """Totals whose means are the corrected ones, and whose squares give the errors of those.

    It is None if too little has been seen of the controls, or if a total would fall below zero.
    """
    halves = _halves(totals)
    if not halves.size or halves[:, ONE, ONE].min() < _LEAST_BATCHES_IN_A_HALF:
        return None
    places, count = controls.tables.places.array, totals.histories
    plain, squares, cross = totals.sums[places + np.arange(_NUMBERS_IN_MOMENTS)[:, None]]
    slopes = np.array([_slopes(half, _sound_controls(half)) for half in halves[::-1]])
    change = np.einsum("hij,hj->i", slopes, halves[:, ONE, :REGRESSORS])
    if not slopes.any() or not (plain - change >= -_ROUNDING * plain).all():
        return None
    total = np.maximum(plain - change, 0.0)

    # A run that was resumed with controls has earlier histories without them.
    regressed = histories_regressed(totals)
    means = (halves[:, REGRESSORS:, ONE].sum(axis=0) - change) / regressed
    scatters = np.array([squares - plain * plain / count, cross - plain * plain[0] / count])
    scatter, co_scatter = scatters * (1 - regressed / count) + sum(
        _residual_scatters(half, own, means) for own, half in zip(slopes, halves, strict=True)
    )
    # The controls can explain all that was seen, and say nothing of what was not.
    usual = scatters[0] / np.where(plain > 0, plain, 1.0)
    event = _unexplained_events(totals.layout, places, usual, np.maximum(scatter, 0.0))
    scatter += np.clip(scatters[0] - scatter, 0.0, _UNSEEN_EVENTS * event * event)
    unseen = slopes.mean(axis=0) * _heaviest_jumps(controls, regressed)
    scatter += (unseen * unseen).sum(axis=1) / _UNSEEN_EVENTS

    sums = totals.sums.copy()
    sums[places] = total
    sums[places + 1] = np.maximum(scatter, 0.0) + total * total / count
    sums[places + 2] = co_scatter + total * total[0] / count
    return replace(totals, sums=sums)


def promised_gain(pilot: Totals, controls: Controls, sums: str) -> float:
    """The factor by which a fit to all of a short run divides the variance of these sums."""
    table, _, column = sums.partition(".")
    rows = _places_in(pilot.layout)[table]
    place = (rows[column] if column else rows)["total"].flat[0]
    row = controls.tables.places.array.tolist().index(place)
    whole = _halves(pilot).sum(axis=0)[[*range(REGRESSORS), REGRESSORS + row]]
    slopes = _slopes(whole, whole[:REGRESSORS, SQUARE] > 0)
    mean = (whole[-1, ONE] - (slopes * whole[ONE, :REGRESSORS]).sum()) / whole[HISTORIES, ONE]
    plain = _residual_scatters(whole, 0 * slopes, whole[-1, ONE] / whole[HISTORIES, ONE]).flat[0]
    return float(
        plain / max(_residual_scatters(whole, slopes, mean).flat[0], _ROUNDING * plain, 1e-300)
    )


def histories_regressed(totals: Totals) -> int:
    return int(_halves(totals)[:, HISTORIES, ONE].sum())


def _halves(totals: Totals) -> Floats:
    """The products, by half of the run, by regressor and then total, and by factor."""
    return totals.tally.products.array.reshape(-1, 2, PRODUCTS).swapaxes(0, 1)


def _sound_controls(half: Floats) -> NDArray[np.bool_]:
    sums, squares, magnitudes = half[:REGRESSORS, [ONE, SQUARE, MAGNITUDE]].T
    # A control whose mean is far from zero has not yet shown the rare draws that balance it. That
    # cannot be told of one whose values would pass even if they were all of one sign.
    bounds = _MOST_STANDARD_ERRORS * np.sqrt(squares)
    return np.asarray((np.abs(sums) < bounds) & (bounds < magnitudes))


def _slopes(half: Floats, is_used: NDArray[np.bool_]) -> Floats:
    """By least squares, for each total and each regressor. Those of no control are zero."""
    used = FIRST_CONTROL + np.flatnonzero(is_used[FIRST_CONTROL:])
    by_size = half[:, HISTORIES, None] / half[HISTORIES, HISTORIES]
    centred = half[:, used] - by_size * half[HISTORIES, used]
    # A ridge, the size of one batch, tames controls that are nearly the same.
    gram = centred[used] + np.diag(half[used, SQUARE] / half[used, MAGNITUDE]) ** 2
    scales = np.sqrt(np.diag(gram))
    inverse = np.linalg.inv(gram / np.outer(scales, scales)) / np.outer(scales, scales)
    slopes = np.zeros((len(half) - REGRESSORS, REGRESSORS))
    slopes[:, used] = _product(centred[REGRESSORS:], inverse)
    return slopes


def _unexplained_events(
    layout: Layout, places: NDArray[np.intp], usual: Floats, scatter: Floats
) -> Floats:
    """The size of one event in each total.

    For the system, it is at least that of the components whose outages the controls leave over.
    """
    numbers = np.zeros((2, layout.size))
    numbers[:, places] = usual, scatter
    tables = layout.tables(numbers)
    outage_times = tables["components"]["outage_time"]
    wholes = [(tables["system"][name], outage_times) for name in ("up", "down", "failed")]
    wholes += [(tables["lost"], tables["losses"])] if "lost" in tables else []
    for whole, parts in wholes:
        sizes, shares = parts["total"].T
        left_over = np.sqrt((sizes * sizes * shares).sum() / (shares.sum() or 1.0))
        whole["total"] = np.maximum(whole["total"], left_over)
    return np.asarray(numbers[0, places])


def _heaviest_jumps(controls: Controls, histories: float) -> Floats:
    """What the largest few events add to each control.

    Their mean is in it even if none was seen, with nothing to show that their weight is right.
    """
    sizes, jumps = np.zeros(REGRESSORS), controls.tables.jumps.array
    for control in np.unique(jumps["control"]):
        own = jumps[jumps["control"] == control]
        counts = np.minimum(np.cumsum(histories * own["count"]), _UNSEEN_EVENTS)
        sizes[control] = (np.diff(counts, prepend=0.0) * own["size"]).sum()
    return sizes


def _residual_scatters(half: Floats, slopes: Floats, means: Floats) -> Floats:
    """The sums of the residuals' squares, and of their products with those of the failures."""
    # The halves' errors are correlated a little, through the coefficients.
    widening = 1 + np.count_nonzero(slopes.any(axis=0)) / half[ONE, ONE]
    fits = slopes.copy()
    fits[:, HISTORIES] = means
    gram, products = half[:REGRESSORS, :REGRESSORS], half[REGRESSORS:, :REGRESSORS]
    left = products - _product(fits, gram)
    squares = half[REGRESSORS:, SQUARE] - (fits * (products + left)).sum(axis=1)
    cross = left[:, SYSTEM_FAILURES] - (left * fits[0]).sum(axis=1)
    return np.asarray(widening * np.array([squares, cross]))


def _product(rows: Floats, matrix: Floats) -> Floats:
    """Without BLAS, whose last bits can depend on its number of threads."""
    return np.asarray(np.einsum("ij,jk->ik", rows, matrix))
