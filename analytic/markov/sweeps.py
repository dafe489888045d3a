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
        self._rising = sparse.tril(rates.T, format="csr")
        self._falling = sparse.triu(rates.T, format="csr")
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
        return np.asarray(self._downward.solve(self._rising @ halfway + source), float)


def by_sweeps(rates: Matrix, most: int) -> Floats | None:
    """The stationary law of an irreducible chain, if every state's share settles in time."""
    sweeps = Sweeps(rates, row_sums(rates))
    # From a single state, a part that fills slowly shows as a large relative change.
    law = np.zeros(rates.shape[0])
    law[0] = 1
    law += rates.T @ law / row_sums(rates)
    for _ in range(0, most, ROUND):
        before = law
        for _ in range(ROUND):
            # Keeping a little of the old law stops the sweeps from going round a cycle.
            law = sweeps.improve(law) + 0.05 * law
            if not 0 < (total := law.sum()) < np.inf:
                return None
            law /= total
        if np.allclose(law, before, rtol=1e-11, atol=NEGLIGIBLE):
            return law
    return None
