"""The limiting distribution of a chain and its mean time to absorption, with no subtraction.

States are eliminated by the method of Grassmann, Taksar and Heyman (GTH). Where that would fill
in a large matrix, Gauss-Seidel sweeps are tried first.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time
from analytic.markov.chain import Chain, Matrix, row_sums, without_diagonal

_ALWAYS_ELIMINATED = 1_000
_MAX_SWEEPS = 2_000
_RAREST = 1e-200
_ALWAYS_DENSE = 400
_MAX_DENSE = 5_000
_MAX_ENTRIES = 8_000_000
_PANEL = 64
_SLOWEST_EXIT = 1e-280
"""Stands in for a rate that has underflowed."""
_NEGLIGIBLE = 1e-250
_ROUND = 8


def long_run(chain: Chain) -> Floats:
    """The long-run share of time in each state. The chain may be reducible."""
    classes, transient = _classes(chain)
    arrivals = chain.initial + _time_spent(chain, transient) @ chain.rates[transient]
    vector = np.where(transient, 0.0, arrivals)
    for label in np.flatnonzero((np.bincount(classes) > 1) & (np.bincount(classes, vector) > 0)):
        members = classes == label
        vector[members] = vector[members].sum() * _stationary(chain.rates[members][:, members])
    return vector


def mean_time_to(chain: Chain, final: int) -> float:
    """The mean time to a state that is never left. All the others must be reachable."""
    _, transient = _classes(chain)
    if not np.delete(transient, final).all():
        return math.inf
    return float(_time_spent(chain, transient).sum())


def _classes(chain: Chain) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """Each state's communicating class, and whether that class is transient."""
    _, classes = connected_components(chain.rates, connection="strong")
    entries = chain.rates.tocoo()
    leaving = classes[entries.row] != classes[entries.col]
    return classes, np.isin(classes, classes[entries.row[leaving]])


def _time_spent(chain: Chain, transient: NDArray[np.bool_]) -> Floats:
    """The mean time in each transient state, from a chain that restarts on leaving them."""
    if not chain.initial[transient].any():
        return np.zeros(np.count_nonzero(transient))
    rates = chain.rates[transient]
    if (spent := _without_returns(chain, transient)) is not None:
        return spent
    start = sparse.csr_array(chain.initial[transient][None, :])
    leave = sparse.csr_array(row_sums(rates[:, ~transient])[:, None])
    cycle = sparse.block_array([[None, start], [leave, rates[:, transient]]], format="csr")
    vector = _stationary(cycle)
    if vector[0] < _RAREST:
        raise OutOfReach("its mean times are too long for floating-point numbers")
    return np.asarray(vector[1:] / vector[0], float)


def _without_returns(chain: Chain, transient: NDArray[np.bool_]) -> Floats | None:
    """The mean times, if no state is met twice: then the arrivals die out after a few jumps."""
    among = chain.rates[transient][:, transient]
    count, _ = connected_components(among, connection="strong")
    if count < among.shape[0] or count <= _ALWAYS_ELIMINATED:
        return None
    arriving, spent = chain.initial[transient], np.zeros(count)
    for _ in range(_MAX_SWEEPS):
        stay = arriving / chain.exits[transient]
        spent, arriving = spent + stay, stay @ among
        if not arriving.any():
            return spent
    return None


def _stationary(rates: Matrix) -> Floats:
    size = rates.shape[0]
    is_thin = rates.nnz <= 2 * size and np.diff(rates.indptr).max() <= 2
    if size <= _ALWAYS_ELIMINATED or is_thin:
        return by_elimination(rates)
    vector = by_gauss_seidel(rates, min(_MAX_SWEEPS, size // 10))
    return by_elimination(rates) if vector is None else vector


def by_elimination(rates: Matrix) -> Floats:
    """For an irreducible chain. Sparse rounds remove states until the rest is small or dense."""
    rounds = []
    while (size := rates.shape[0]) > _ALWAYS_DENSE and rates.nnz < size**2 / 20:
        check_time()
        if rates.nnz > _MAX_ENTRIES:
            break
        removed = _unconnected_states(rates)
        exits = np.maximum(row_sums(rates[removed]), _SLOWEST_EXIT)
        kept = rates[~removed]
        into, onward = kept[:, removed], rates[removed][:, ~removed]
        bypasses = into @ (sparse.diags_array(1 / exits) @ onward)
        rates = without_diagonal(kept[:, ~removed] + bypasses)
        rounds.append((removed, into, exits))
    if size > _MAX_DENSE:
        raise OutOfReach("its Markov chain is too large and converges too slowly")
    vector = _dense(rates.toarray())
    for removed, into, exits in reversed(rounds):
        wider = np.empty(len(removed))
        wider[~removed], wider[removed] = vector, vector @ into / exits
        vector = wider / wider.sum()
    return vector


def _unconnected_states(rates: Matrix) -> NDArray[np.bool_]:
    """States with few links and none between them, which can all be taken out at once."""
    links = sparse.csr_array(rates + rates.T)
    degrees = np.diff(links.indptr)
    cost = degrees + np.random.default_rng(0).random(len(degrees))
    sources = np.repeat(np.arange(len(degrees)), degrees)
    chosen = degrees <= 2 * np.median(degrees)
    chosen[sources[cost[links.indices] <= cost[sources]]] = False
    return np.asarray(chosen, bool)


def _dense(rates: Floats) -> Floats:
    size = len(rates)
    exits = np.ones(size)
    for end in range(size, 1, -_PANEL):
        check_time()
        start = max(end - _PANEL, 1)
        for state in range(end - 1, start - 1, -1):
            done = slice(state + 1, end)
            rates[state, :state] += rates[state, done] @ rates[done, :state]
            rates[:state, state] += rates[:state, done] @ rates[done, state]
            exits[state] = max(rates[state, :state].sum(), _SLOWEST_EXIT)
            rates[state, :state] /= exits[state]
        rates[:start, :start] += rates[:start, start:end] @ rates[start:end, :start]
    vector = np.ones(size)
    for state in range(1, size):
        vector[state] = vector[:state] @ rates[:state, state] / exits[state]
        vector[: state + 1] /= vector[: state + 1].sum()
    return vector


class GaussSeidel:
    """Works towards the x that balances ``x * exits = x @ rates + source``."""

    def __init__(self, rates: Matrix, exits: Floats) -> None:
        self._rising: Matrix = sparse.tril(rates.T, format="csr")
        self._falling: Matrix = sparse.triu(rates.T, format="csr")
        # In its own order, a triangular matrix is its own factor.
        self._upward, self._downward = (
            splu(
                sparse.csc_array(sparse.diags_array(exits) - triangle),
                permc_spec="NATURAL",
                diag_pivot_thresh=0,
                relax=1,
                panel_size=1,
            )
            for triangle in (self._rising, self._falling)
        )

    def improve(self, guess: Floats, source: Floats | float = 0.0) -> Floats:
        check_time()
        halfway = self._upward.solve(self._falling @ guess + source)
        return np.asarray(self._downward.solve(self._rising @ halfway + source), np.float64)


def by_gauss_seidel(rates: Matrix, limit: int) -> Floats | None:
    """The stationary distribution of an irreducible chain, if every state converges in time."""
    exits = row_sums(rates)
    sweeps = GaussSeidel(rates, exits)
    # From a single state, a part that fills slowly shows as a large relative change.
    vector, source = np.zeros(len(exits)), np.eye(1, len(exits))[0]
    for _ in range(_ROUND):
        vector = sweeps.improve(vector, source)
    for _ in range(0, limit, _ROUND):
        before = vector
        for _ in range(_ROUND):
            # Keeping a little of the old vector stops the sweeps from going round a cycle.
            vector = sweeps.improve(vector) + 0.05 * vector
            if not 0 < (total := vector.sum()) < np.inf:
                return None
            vector /= total
        if np.allclose(vector, before, rtol=1e-11, atol=_NEGLIGIBLE):
            is_balanced = np.allclose(vector @ rates / exits, vector, rtol=1e-9, atol=_NEGLIGIBLE)
            return vector if is_balanced else None
    return None
