"""The plain method and the rare one: all that a run does differently under each."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from simcore.model.errors import error_at, unknown
from simcore.model.scalars import describe
from simcore.model.system import System
from simcore.results import regression, weighted, weighted_checks
from simcore.results.heavy_tails import check_few_histories, check_lives
from simcore.results.intervals import Estimate, at_the_end
from simcore.results.plain import estimate_all, notes_on_run
from simcore.results.seldom_seen import can_miss_long_outages, check_seldom_seen
from simcore.results.trust import FailedCheck
from simcore.running.planning import Plan
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.rare.support import obstacle_to_forcing
from simcore.solvers.rare.tuning import RareModel
from simcore.solvers.totals import Totals

Estimates = Mapping[str, Estimate]

DEFAULT_HISTORIES = 100_000
_ENOUGH_FAILURES = 30
_DEFAULT_WEIGHTED_CHUNKS = 64
_LEAST_WEIGHTED = 2000
_MOVED_BY_SHUTDOWNS = ("mean_unavailability", "lost_production", "cost")


class Method(ABC):
    name: str
    forces_failures: bool

    @abstractmethod
    def default_histories(self, plan: Plan) -> int:
        """How many to run when nothing is said about the length of the run."""

    @abstractmethod
    def estimates(
        self, compiled: CompiledModel[Any], totals: Totals, mission: float | None, confidence: float
    ) -> Estimates: ...

    @abstractmethod
    def failed_checks(
        self, compiled: CompiledModel[Any], totals: Totals, estimates: Estimates
    ) -> Iterator[FailedCheck]:
        """The reasons not to trust the estimates. It is asked at each look, so it must be quick."""

    def can_miss_much(
        self, compiled: CompiledModel[Any], totals: Totals, estimates: Estimates
    ) -> bool:
        """Whether the truth could be far outside the intervals, so that exact values are sought."""
        return True

    def has_enough_failures(
        self, compiled: CompiledModel[Any], target: str, totals: Totals, estimates: Estimates
    ) -> bool:
        """Whether a run may stop by the target's interval, given that it passes the checks."""
        return True

    def advice_if_slow(self, system: System) -> str:
        return ""

    def notes(
        self, system: System, totals: Totals, estimates: Estimates, plan: Plan
    ) -> Iterator[str]:
        """Remarks that do not bear on trust."""
        return iter(())

    def with_attributes(self, result: xr.Dataset, totals: Totals) -> xr.Dataset:
        """The result, with any attributes that are the method's own."""
        return result


class Plain(Method):
    name = "plain"
    forces_failures = False

    def default_histories(self, plan: Plan) -> int:
        return DEFAULT_HISTORIES

    def estimates(
        self, compiled: CompiledModel[Any], totals: Totals, mission: float | None, confidence: float
    ) -> Estimates:
        return estimate_all(compiled, totals, mission, confidence)

    def failed_checks(
        self, compiled: CompiledModel[Any], totals: Totals, estimates: Estimates
    ) -> Iterator[FailedCheck]:
        system = compiled.system
        yield from check_seldom_seen(system, compiled.mission, totals, estimates)
        yield from check_few_histories(system, compiled.mission, totals)
        yield from check_lives(system, totals, estimates)

    def can_miss_much(
        self, compiled: CompiledModel[Any], totals: Totals, estimates: Estimates
    ) -> bool:
        return can_miss_long_outages(compiled.system, compiled.mission, totals, estimates)

    def has_enough_failures(
        self, compiled: CompiledModel[Any], target: str, totals: Totals, estimates: Estimates
    ) -> bool:
        checked = [estimates[target]]
        # Such a mean can be known though no history fails. The checks weigh what was not seen.
        if not (compiled.system.shutdowns and target in _MOVED_BY_SHUTDOWNS):
            checked.append(estimates["unreliability"])
        return totals.histories >= _ENOUGH_FAILURES and all(map(_rests_on_enough, checked))

    def advice_if_slow(self, system: System) -> str:
        if obstacle_to_forcing(system):
            return ""
        return ' If failures are rare, method="rare" (--method rare) may help.'

    def notes(
        self, system: System, totals: Totals, estimates: Estimates, plan: Plan
    ) -> Iterator[str]:
        return notes_on_run(system, totals, estimates, carried_on=plan.carry_limit > 0)


class Controlled(Plain):
    """Plain histories, whose means are corrected by control variates."""

    def estimates(
        self, compiled: CompiledModel[Any], totals: Totals, mission: float | None, confidence: float
    ) -> Estimates:
        totals = regression.corrected(totals, compiled.controls) or totals
        return super().estimates(compiled, totals, mission, confidence)

    def notes(
        self, system: System, totals: Totals, estimates: Estimates, plan: Plan
    ) -> Iterator[str]:
        yield from super().notes(system, totals, estimates, plan)
        if earlier := totals.histories - regression.histories_regressed(totals):
            yield (
                f"The first {earlier:,} histories, from the checkpoint, had no control variates. A "
                "fresh run agrees with this one only within the errors."
            )


class Rare(Method):
    name = "rare"
    forces_failures = True

    def default_histories(self, plan: Plan) -> int:
        """A round number that takes a few seconds."""
        histories = max(_DEFAULT_WEIGHTED_CHUNKS * plan.chunk_size, _LEAST_WEIGHTED)
        return min(round(histories, 1 - len(str(histories))), DEFAULT_HISTORIES)

    def estimates(
        self, compiled: CompiledModel[Any], totals: Totals, mission: float | None, confidence: float
    ) -> Estimates:
        return weighted.estimates_of(compiled.system, totals, confidence)

    def failed_checks(
        self, compiled: CompiledModel[Any], totals: Totals, estimates: Estimates
    ) -> Iterator[FailedCheck]:
        assert isinstance(compiled, RareModel)
        return weighted_checks.failed_checks(compiled.system, compiled.expectations, totals)

    def has_enough_failures(
        self, compiled: CompiledModel[Any], target: str, totals: Totals, estimates: Estimates
    ) -> bool:
        assert isinstance(compiled, RareModel)
        return weighted_checks.passes_with_a_margin(compiled.expectations, totals)

    def with_attributes(self, result: xr.Dataset, totals: Totals) -> xr.Dataset:
        sizes = weighted.effective_sizes(totals)
        result.attrs["effective_sample_size"] = min(sizes.values())
        for name, size in sizes.items():
            result[name].attrs["effective_sample_size"] = size
        return result


_METHODS = {method.name: method for method in (Plain(), Rare())}


def read_method(name: object) -> Method:
    if not isinstance(name, str):
        raise error_at(("method",), f"expected 'plain' or 'rare', got {describe(name)}")
    if name not in _METHODS:
        raise error_at(("method",), unknown("method", name, _METHODS))
    return _METHODS[name]


def _rests_on_enough(estimate: Estimate) -> bool:
    """A count of n has an error of √n, and any other estimate is held to the same."""
    value, se, _, _ = at_the_end(estimate)
    return value > 0 and se * math.sqrt(_ENOUGH_FAILURES) <= value
