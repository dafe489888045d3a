"""The stationary law by taking states out (Grassmann, Taksar and Heyman): nothing is subtracted."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic.effort import OutOfReach, check_time
from analytic.markov.chain import Floats, Matrix, row_sums, without_diagonal

ALWAYS_DENSE = 400
MOST_DENSE = 5_000
MOST_ENTRIES = 8_000_000
PANEL = 64
SLOWEST_EXIT = 1e-280
"""Stands in for a rate that has underflowed."""


def by_elimination(rates: Matrix) -> Floats:
    """For an irreducible chain. Sparse rounds thin it out, until what is left is small or full."""
    rounds = []
    while (size := rates.shape[0]) > ALWAYS_DENSE and rates.nnz < size**2 / 20:
        check_time()
        if rates.nnz > MOST_ENTRIES:
            break
        gone = _unconnected_states(rates)
        exits = np.maximum(row_sums(rates[gone]), SLOWEST_EXIT)
        kept = rates[~gone]
        into, onward = kept[:, gone], rates[gone][:, ~gone]
        rates = without_diagonal(kept[:, ~gone] + into @ (sparse.diags_array(1 / exits) @ onward))
        rounds.append((gone, into, exits))
    if size > MOST_DENSE:
        raise OutOfReach("its Markov chain is too large and settles too slowly")
    law = _dense(rates.toarray())
    for gone, into, exits in reversed(rounds):
        wider = np.empty(len(gone))
        wider[~gone], wider[gone] = law, law @ into / exits
        law = wider / wider.sum()
    return law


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
    for end in range(size, 1, -PANEL):
        check_time()
        start = max(end - PANEL, 1)
        for state in range(end - 1, start - 1, -1):
            done = slice(state + 1, end)
            rates[state, :state] += rates[state, done] @ rates[done, :state]
            rates[:state, state] += rates[:state, done] @ rates[done, state]
            exits[state] = max(rates[state, :state].sum(), SLOWEST_EXIT)
            rates[state, :state] /= exits[state]
        rates[:start, :start] += rates[:start, start:end] @ rates[start:end, :start]
    law = np.ones(size)
    for state in range(1, size):
        law[state] = law[:state] @ rates[:state, state] / exits[state]
        law[: state + 1] /= law[: state + 1].sum()
    return law
