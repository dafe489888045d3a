"""Where a chain ends up, and how long it takes to get there."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from analytic.effort import OutOfReach
from analytic.markov.chain import Chain, Floats, Matrix, row_sums
from analytic.markov.elimination import by_elimination
from analytic.markov.sweeps import by_sweeps

ALWAYS_ELIMINATED = 1_000
MOST_SWEEPS = 2_000
RAREST = 1e-200


def long_run(chain: Chain) -> Floats:
    """The share of an endless time spent in each state. The chain may be reducible."""
    classes, passing = _classes(chain)
    arrivals = chain.initial + _time_spent(chain, passing) @ chain.rates[passing]
    law = np.where(passing, 0.0, arrivals)
    for label in np.flatnonzero((np.bincount(classes) > 1) & (np.bincount(classes, law) > 0)):
        members = classes == label
        law[members] = law[members].sum() * _stationary(chain.rates[members][:, members])
    return law


def mean_time_to(chain: Chain, final: int) -> float:
    """The mean time to a state that is never left. All the others must be reachable."""
    _, passing = _classes(chain)
    if not np.delete(passing, final).all():
        return math.inf
    return float(_time_spent(chain, passing).sum())


def _classes(chain: Chain) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """Each state's communicating class, and whether that class is left for good in the end."""
    _, classes = connected_components(chain.rates, connection="strong")
    moves = chain.rates.tocoo()
    leaving = classes[moves.row] != classes[moves.col]
    return classes, np.isin(classes, classes[moves.row[leaving]])


def _time_spent(chain: Chain, passing: NDArray[np.bool_]) -> Floats:
    """The mean time in each passing state, from a chain that starts again once it has left them."""
    if not chain.initial[passing].any():
        return np.zeros(np.count_nonzero(passing))
    rates = chain.rates[passing]
    if (spent := _without_returns(chain, passing)) is not None:
        return spent
    start = sparse.csr_array(chain.initial[passing][None, :])
    leave = sparse.csr_array(row_sums(rates[:, ~passing])[:, None])
    cycle = sparse.block_array([[None, start], [leave, rates[:, passing]]], format="csr")
    law = _stationary(cycle)
    if law[0] < RAREST:
        raise OutOfReach("its mean times are too long for floating-point numbers")
    return np.asarray(law[1:] / law[0], float)


def _without_returns(chain: Chain, passing: NDArray[np.bool_]) -> Floats | None:
    """The mean times, if no state is met twice: then the arrivals die out after a few moves."""
    among = chain.rates[passing][:, passing]
    count, _ = connected_components(among, connection="strong")
    if count < among.shape[0] or count <= ALWAYS_ELIMINATED:
        return None
    arriving, spent = chain.initial[passing], np.zeros(count)
    for _ in range(MOST_SWEEPS):
        stay = arriving / chain.exits[passing]
        spent, arriving = spent + stay, stay @ among
        if not arriving.any():
            return spent
    return None


def _stationary(rates: Matrix) -> Floats:
    size = rates.shape[0]
    is_thin = rates.nnz <= 2 * size and np.diff(rates.indptr).max() <= 2
    if size <= ALWAYS_ELIMINATED or is_thin:
        return by_elimination(rates)
    law = by_sweeps(rates, min(MOST_SWEEPS, size // 10))
    return by_elimination(rates) if law is None else law
