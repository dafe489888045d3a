"""Each variable of a plain simulation from the totals of its histories, and notes on the run."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from simcore.model import limits
from simcore.model.features import is_random
from simcore.model.system import System, graph_of
from simcore.model.tail_index import tail_index
from simcore.results.estimators import kinds_of_cost
from simcore.results.intervals import Estimate, Intervals
from simcore.results.rows import rows_along
from simcore.results.sample import Sample
from simcore.results.variables import VARIABLES
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.rare.support import obstacle_to_forcing
from simcore.solvers.totals import Totals

_FEW_FAILURES = 30
_RARE = 0.01
_DIMENSIONS_WITH_ROWS = ("component", "mode", "block", "cause")


class Run(NamedTuple):
    compiled: CompiledModel[Any]
    totals: Totals
    mission: float | None


def estimate_all(
    compiled: CompiledModel[Any], totals: Totals, mission: float | None, confidence: float
) -> Mapping[str, Estimate]:
    """``mission`` is None for a model of fixed probabilities, which ran for one unit of time."""
    return _OnDemand(_Alike([Run(compiled, totals, mission)], confidence))


def estimate_each(runs: Sequence[Run], confidence: float) -> list[dict[str, Estimate]]:
    """What ``estimate_all`` gives for each. Those that are alike are found together."""
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for place, run in enumerate(runs):
        groups[_likeness(run)].append(place)
    found: dict[int, dict[str, Estimate]] = {}
    for places in groups.values():
        found |= zip(places, _estimate_alike([runs[at] for at in places], confidence), strict=True)
    return [found[place] for place in range(len(runs))]


def _likeness(run: Run) -> Hashable:
    """All that the designs of one ``Sample`` must share."""
    compiled, system = run.compiled, run.compiled.system
    rows = (tuple(rows_along(system, one).values()) for one in _DIMENSIONS_WITH_ROWS)
    grids = compiled.times.tobytes(), compiled.period_ends.array.tobytes()
    kinds = kinds_of_cost(system)
    return (
        run.totals.layout,
        run.totals.histories,
        run.mission,
        is_random(system),
        kinds,
        *rows,
        *grids,
    )


def _estimate_alike(runs: Sequence[Run], confidence: float) -> list[dict[str, Estimate]]:
    alike = _Alike(runs, confidence)
    by_design = map(alike.by_design, alike.names)
    return [dict(zip(alike.names, own, strict=True)) for own in zip(*by_design, strict=True)]


class _Alike:
    """The designs of one ``Sample``."""

    def __init__(self, runs: Sequence[Run], confidence: float) -> None:
        compiled, totals, self._mission = runs[0]
        self._sample = Sample(
            [run.compiled.system for run in runs],
            [run.totals for run in runs],
            self._mission or 1.0,
            Intervals(totals.histories, confidence, is_random(compiled.system)),
            compiled.times.tolist(),
            compiled.period_ends.array.tolist(),
        )
        self._estimators = {
            name: variable.estimator
            for name, variable in VARIABLES.items()
            if variable.estimator and variable.estimator.sums in self._sample
            if self._mission is not None or not variable.needs_mission
        }
        self.names = list(self._estimators)

    def by_design(self, name: str) -> Estimate:
        curve = "unavailability" if name == "failures" else VARIABLES[name].mean_of
        with np.errstate(all="ignore"):
            if self._mission is None and curve:
                found = self._estimators[curve].estimate(self._sample)[0]
            else:
                found = self._estimators[name].estimate(self._sample)
        return np.ascontiguousarray(np.moveaxis(found, -2, 0))


class _OnDemand(Mapping[str, Estimate]):
    """Each estimate is found when it is first read, since a check of the precision reads few."""

    def __init__(self, alike: _Alike) -> None:
        self._names, self._find = alike.names, cache(alike.by_design)

    def __getitem__(self, name: str) -> Estimate:
        estimate: Estimate = self._find(name)[0]
        return estimate

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def notes_on_run(
    system: System, totals: Totals, estimates: Mapping[str, Estimate], *, carried_on: bool
) -> Iterator[str]:
    failed = int(totals.tally.curve.array["first_failures"].sum())
    if not failed:
        yield (
            f"No system failure was seen in {totals.histories:,} histories. The intervals show "
            "what so many cannot rule out, and ratios over failures are unknown."
        )
    elif failed < min(_FEW_FAILURES, totals.histories):
        yield f"Only {failed} of the histories saw a system failure, so the errors are rough."
    is_rare = failed < min(_FEW_FAILURES, totals.histories * _RARE)
    if is_rare and is_random(system) and obstacle_to_forcing(system) is None:
        yield 'For failures this rare, pass method="rare" (--method rare).'
    mttf = estimates["mttf"][0]
    if np.isinf(mttf) and 0 < tail_index(graph_of(system)) <= 1:
        yield "mttf is infinite: the laws give very long lives too often for a mean to exist."
    elif np.isinf(mttf):
        yield "mttf is infinite: the system may never fail."
    elif np.isnan(mttf) and carried_on:
        yield (
            f"mttf is unknown: a history ran {limits.EVENTS_IN_A_HISTORY:,} events past the "
            "mission with no system failure. The system may never fail."
        )
    elif np.isnan(mttf):
        yield (
            "mttf is unknown: some histories had not failed by the end of the mission. Pass "
            "until_failure=True (--until-failure) to carry them on."
        )
