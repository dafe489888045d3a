"""What a run should find, known before it starts, so that checks need not rest on its weights."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.solvers.rare.rough_probabilities import RoughProbabilities, behind_a_busy_crew
from simcore.solvers.rare.state import RareState
from simcore.solvers.sampling.quantile_tables import Floats
from simcore.solvers.totals import Totals

MATERIAL_SHARE = 0.05
"""Less of the mean unavailability than this, by figures that err on the high side, is let go."""


@dataclass
class Expectations:
    contributions: Floats
    """Each component's rough part in the unavailability, if forcing could miss its outages."""
    behind_crews: list[float]
    """For each crew, the rough unavailability that no history is aimed at."""
    sample_share: float = 1.0
    """The effective sample for each history, in the last rounds of tuning."""
    tuning_histories: int = 0

    @classmethod
    def of(cls, rare: RareState, rough: RoughProbabilities) -> "Expectations":
        forced = rare.forced.array
        # Truncating a law cannot miss, unless its probability is too small for 64 bits.
        may_miss = np.where(
            forced["fails_once"], forced["failing_bits"] == 0, forced["cause_count"]
        )
        return cls(
            rough.contributions() * (may_miss > 0),
            [behind_a_busy_crew(rare, crew) for crew in range(len(rare.plant.crews))],
        )

    def undersampled(self, totals: Totals, least_sample: float) -> NDArray[np.intp]:
        """The components that could matter and have too few outages, the weightiest first."""
        sums = totals.tally.components.array
        samples = [
            np.divide(
                part["total"] ** 2, part["squares"], np.zeros(len(sums)), where=part["squares"] > 0
            )
            for part in (sums["outages"], sums["outage_time"])
        ]
        unavailability = totals.tally.weighted_down.array["total"][0] / totals.histories
        could_matter = self.contributions > MATERIAL_SHARE * unavailability
        found = np.flatnonzero(could_matter & (np.maximum(*samples) < least_sample))
        return found[np.argsort(-self.contributions[found], kind="stable")]
