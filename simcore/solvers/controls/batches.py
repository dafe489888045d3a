"""The sums of products from which the totals of a tally are regressed on the controls.

They are taken over batches of a few histories, which costs less and loses nothing. Batches go to
two halves in turn, so that each half can be corrected with the coefficients of the other.
"""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers.control import Chunk
from simcore.solvers.controls import state
from simcore.solvers.controls.state import PRODUCTS, REGRESSORS, Controls
from simcore.solvers.tally import Tally


@kernel
def open_batch(controls: Controls) -> None:
    for at in range(REGRESSORS):
        controls.regressors[at] = 0.0


@vectorised
def close_batch(controls: Controls, tally: Tally, chunk: Chunk, first: int, count: int) -> None:
    """These histories are in the tally, and no later one has begun."""
    regressors, places = controls.regressors, controls.tables.places
    half = first // count & 1
    regressors[state.ONE], regressors[state.HISTORIES] = 1.0, float(count)
    regressors[state.SYSTEM_FAILURES] = _gain(tally, chunk, places[0], REGRESSORS)
    for row in range(REGRESSORS + len(places)):
        if row < REGRESSORS:
            value = regressors[row]
        else:
            value = _gain(tally, chunk, places[row - REGRESSORS], row)
        _add_products(_products(tally, row, half), regressors, value)


@inlined
def _products(tally: Tally, row: int, half: int) -> Rows[float]:
    return section(tally.products, (2 * row + half) * PRODUCTS, PRODUCTS)


@inlined
def _gain(tally: Tally, chunk: Chunk, place: int, row: int) -> float:
    """What a total has gained since the last batch."""
    counted = _products(tally, row, 0)[state.ONE] + _products(tally, row, 1)[state.ONE]
    return chunk.sums[place] - counted


@inlined
def _add_products(products: Rows[float], regressors: Rows[float], value: float) -> None:
    for at in range(REGRESSORS):
        products[at] += value * regressors[at]
    products[state.SQUARE] += value * value
    products[state.MAGNITUDE] += larger(value, -value)
