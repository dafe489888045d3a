"""Gauss-Seidel sweeps, for chains that elimination would fill in. They only ever add."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from analytic.effort import check_time
from analytic.markov.chain import Floats, Matrix, row_sums

NEGLIGIBLE = 1e-250
ROUND = 8


class Sweeps:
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


def by_sweeps(rates: Matrix, most: int) -> Floats | None:
    """The stationary law of an irreducible chain, if every state's share settles in time."""
    exits = row_sums(rates)
    sweeps = Sweeps(rates, exits)
    # From a single state, a part that fills slowly shows as a large relative change.
    law, source = np.zeros(len(exits)), np.eye(1, len(exits))[0]
    for _ in range(ROUND):
        law = sweeps.improve(law, source)
    for _ in range(0, most, ROUND):
        before = law
        for _ in range(ROUND):
            # Keeping a little of the old law stops the sweeps from going round a cycle.
            law = sweeps.improve(law) + 0.05 * law
            if not 0 < (total := law.sum()) < np.inf:
                return None
            law /= total
        if np.allclose(law, before, rtol=1e-11, atol=NEGLIGIBLE):
            is_balanced = np.allclose(law @ rates / exits, law, rtol=1e-9, atol=NEGLIGIBLE)
            return law if is_balanced else None
    return None
