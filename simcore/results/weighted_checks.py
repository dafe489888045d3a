"""Why a run of the rare method may not be trusted.

Weights say nothing of a way to fail that no history took. So a run is also held to what the model's
structure, and the separate histories of its tuning, say that it should find.
"""

from collections.abc import Iterator

from simcore.model.system import System, crew_sizes, graph_of
from simcore.results.trust import FailedCheck
from simcore.results.weighted import effective_sizes, variances_of_variance
from simcore.solvers.rare.expectations import MATERIAL_SHARE, Expectations
from simcore.solvers.totals import Totals

_ENOUGH_SAMPLE = 100
_ENOUGH_FOR_A_COMPONENT = 20
# The usual limit in particle transport on the relative variance of the estimated variance.
_MOST_VARIANCE_OF_VARIANCE = 0.1
# That limit is waived where the largest weights, (Σw⁴)^¼, are under this share of their total.
_NEGLIGIBLE_SHARE = 0.01
# A run that stopped as soon as it passed would often have passed by chance.
_SAMPLE_TO_STOP = 400
_VARIANCE_OF_VARIANCE_TO_STOP = 0.05
# While a run is shorter than its tuning, more histories cost little.
_SAMPLE_TO_STOP_EARLY = 4000


def failed_checks(system: System, expected: Expectations, totals: Totals) -> Iterator[FailedCheck]:
    if not any(effective_sizes(totals).values()):
        yield FailedCheck("no history failed, though failures were forced. The risk may be zero.")
        return
    yield from _crews_beyond_reach(system, expected, totals)
    yield from [*_uneven_weights(totals)] or _too_short(expected, totals)
    if len(parts := expected.undersampled(totals, _ENOUGH_FOR_A_COMPONENT)):
        yield FailedCheck(
            f"outages with {graph_of(system).names[parts[0]]} could matter, by the model's "
            "structure, but too few histories reached one, so the estimates may be too low. Run "
            "more, or use exact."
        )


def passes_with_a_margin(expected: Expectations, totals: Totals) -> bool:
    least = (
        _SAMPLE_TO_STOP_EARLY if totals.histories < expected.tuning_histories else _SAMPLE_TO_STOP
    )
    return not _uneven(totals, least, _VARIANCE_OF_VARIANCE_TO_STOP)


def _uneven(totals: Totals, least_sample: float, most_variance: float) -> dict[str, float]:
    """The effective sample size of each result whose value or error a few histories carry."""
    variances = variances_of_variance(totals)
    return {
        name: size
        for name, size in effective_sizes(totals).items()
        if 0 < size < least_sample
        or variances[name] > max(most_variance, (_NEGLIGIBLE_SHARE**2 * size) ** 2)
    }


def _crews_beyond_reach(
    system: System, expected: Expectations, totals: Totals
) -> Iterator[FailedCheck]:
    unavailability = totals.tally.weighted_down.array["total"][0] / totals.histories
    for (name, size), missed in zip(crew_sizes(system).items(), expected.behind_crews, strict=True):
        if missed > MATERIAL_SHARE * unavailability:
            yield FailedCheck(
                f"long jobs that occupy all {size} of crew {name} could matter, and the rare "
                "method does not force so many, so the estimates may be too low. Use exact.",
                is_permanent=True,
            )


def _uneven_weights(totals: Totals) -> Iterator[FailedCheck]:
    for name, size in _uneven(totals, _ENOUGH_SAMPLE, _MOST_VARIANCE_OF_VARIANCE).items():
        yield FailedCheck(
            f"a few histories carry {name} or its error (effective sample size {size:,.0f}), "
            "so its interval may be too narrow. Run more."
        )


def _too_short(expected: Expectations, totals: Totals) -> Iterator[FailedCheck]:
    if totals.histories * expected.sample_share < _ENOUGH_SAMPLE:
        needed = float(f"{1.05 * _ENOUGH_SAMPLE / expected.sample_share:.2g}")
        yield FailedCheck(
            "tuning met larger weights than so short a run is likely to, so the intervals may be "
            f"too narrow. Run {needed:,.0f} histories or more."
        )
