"""The check for something that was never or seldom seen to fail, and whose failure weighs much.

An interval knows only the outages that were seen. For a component that has few, its laws give the
down time and the cost that it should have added. For a block in series with the rest, a rough
formula does. The check fails if what is missing lies beyond the interval.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from simcore.model.graph import Graph, StandbyGroup, activators, in_series
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.results import rough_unavailability as rough
from simcore.results.intervals import Estimate, Floats
from simcore.results.outage_laws import OutageLaws
from simcore.results.trust import FailedCheck
from simcore.solvers.totals import Totals

_FEW = 30
# A failure that is a smaller share of the margin is one among many of its size.
_LEAST_SHARE_OF_MARGIN = 0.25
_IMPLAUSIBLE = 1e-5
_SURELY_SEEN = 5
_MOST_DEFICITS = 256
_TIMES_THE_LONGEST_SEEN = 5


@dataclass(frozen=True)
class _Deficit:
    """What a sample lacks of one node. Amounts are its totals: down time in missions, or cost."""

    node: int
    seen: int
    each: float
    """What one failure adds."""
    missing: float
    """What it should have added, less what it did."""
    pool: str | None = None
    """Where it is not the part's failures that are few, but its waits for a spare."""


def check_seldom_seen(
    system: System, mission: float, totals: Totals, estimates: Mapping[str, Estimate]
) -> Iterator[FailedCheck]:
    sample = _Failures(system, mission, totals)
    for name, find in ("mean_unavailability", sample.in_down_time), ("cost", sample.in_cost):
        if name not in estimates:
            continue
        value, _, _, high = estimates[name] * totals.histories
        # With no down time at all, the interval already allows for whole missions of it.
        if not (margin := high - value) > 0 or not value:
            continue
        deficits = find(margin * _LEAST_SHARE_OF_MARGIN)
        missing = sum(deficit.missing for deficit in deficits)
        if missing <= 0:
            continue
        worst = max(deficits, key=lambda deficit: deficit.missing)
        # An interval that has seen nothing as large leaves no room for it, so less will do.
        if missing > (margin / 2 if worst.each > margin else margin):
            yield FailedCheck(
                f"{_how_often(graph_of(system), worst)} in {totals.histories:,} histories, and "
                f"could raise {name} by about {_percent(missing / value)}, which its interval "
                "does not allow for. Run more histories."
            )
            return


def can_miss_long_outages(
    system: System, mission: float, totals: Totals, estimates: Mapping[str, Estimate]
) -> bool:
    """Whether the laws allow an outage far longer than any seen, which would move the mean."""
    value, _, _, high = estimates["mean_unavailability"] * totals.histories
    longest_seen = _longest_seen(totals, mission)
    unseen = max((high - value) * _LEAST_SHARE_OF_MARGIN, _TIMES_THE_LONGEST_SEEN * longest_seen)
    return bool(value and OutageLaws(system, mission).can_exceed(unseen))


class _Failures:
    """The failures that a sample has seen, beside those that the laws expect."""

    def __init__(self, system: System, mission: float, totals: Totals) -> None:
        sums = totals.tally.components.array
        self._graph, self._laws = graph_of(system), OutageLaws(system, mission)
        self._crews, self._pools = system.crews, system.spares
        self._pool_sums = totals.tally.pools.array
        self._histories, self._longest_seen = totals.histories, _longest_seen(totals, mission)
        self._failures = sums["failures"]["total"]
        self._down = sums["down"]["total"] / mission
        self._outages = sums["outages"]["total"]
        self._outage_time = sums["outage_time"]["total"] / mission
        self._few = min(_FEW, totals.histories / 4)
        self._seldom: list[int] = np.flatnonzero(self._failures < self._few).tolist()

    def in_cost(self, least: float) -> list[_Deficit]:
        deficits = []
        for node in set(self._seldom) - _spares(self._graph):
            costs, seen = self._graph.parts[node].component.costs, int(self._failures[node])
            if costs and costs.repair > least and _is_plausible(seen, self._expected(node)):
                missing = (self._expected(node) - seen) * costs.repair
                deficits.append(_Deficit(node, seen, costs.repair, missing))
        return deficits

    def in_down_time(self, least: float) -> list[_Deficit]:
        if least >= 1:
            return []
        blocks = {
            node: parts
            for node, parts in _blocks_in_series(self._graph).items()
            if self._outages[parts].sum() < self._few
        }
        of_blocks = list(self._of_blocks(blocks, least)) if blocks else []
        covered = {part for deficit in of_blocks for part in blocks[deficit.node].tolist()}
        # A block's formula knows nothing of those that wait for its crew.
        covered = {part for part in covered if not self._busy_crews([part])} | _spares(self._graph)
        parts = [node for node in self._seldom if node not in covered]
        of_parts = [*self._of_parts(parts, least), *self._of_long_repairs(least)]
        return of_blocks + self._weighted([*of_parts, *self._of_stockouts(least)])

    def _of_blocks(self, blocks: Mapping[int, np.ndarray], least: float) -> Iterator[_Deficit]:
        down, failures = self._typical
        parts = down + rough.STEP * failures
        nodes = rough.of_every_node(self._graph, parts.tolist())
        for node, below in blocks.items():
            total = complex(nodes[node]) * self._histories
            seen, expected = int(self._outages[below].sum()), total.imag / rough.STEP.imag
            if 0 < least * expected < total.real and _is_plausible(seen, expected):
                missing = total.real - self._outage_time[below].sum()
                yield _Deficit(node, seen, total.real / expected, missing)

    def _of_parts(self, nodes: list[int], least: float) -> Iterator[_Deficit]:
        for node in nodes:
            each, seen = self._mean_outage(node), int(self._failures[node])
            if each > least and _is_plausible(seen, expected := self._expected(node)):
                is_trigger = node in _struck_by(self._graph)
                missing = expected * each - (seen * each if is_trigger else self._down[node])
                yield _Deficit(node, seen, each, missing)

    def _of_long_repairs(self, least: float) -> Iterator[_Deficit]:
        """Of parts that failed often, the repairs that outlast every outage seen."""
        length = max(least, self._longest_seen)
        if self._laws.can_exceed(length):
            for node in np.flatnonzero(self._failures >= _FEW).tolist():
                seen = int(self._failures[node])
                share, time = self._laws.beyond(self._graph.parts[node], length)
                # Many of them would have been seen, with redundancy to hide them.
                if seen * time > least and seen * share < _SURELY_SEEN:
                    yield _Deficit(node, seen, length, seen * time)

    def _of_stockouts(self, least: float) -> Iterator[_Deficit]:
        """A shelf is empty while as many parts as its stock are on order, a Poisson number."""
        for (name, pool), sums in zip(self._pools.items(), self._pool_sums, strict=True):
            seen, taken = int(sums["stockouts"]["total"]), sums["taken"]["total"]
            lead_time = self._laws.lead_time(pool)
            each = lead_time / (pool.stock + 1)
            if not pool.stock or seen >= self._few or each <= least:
                continue
            empty = special.pdtrc(pool.stock - 1, taken / self._histories * lead_time)
            users = [at for at, one in enumerate(self._graph.parts) if one.component.spare == name]
            failures = self._failures[users].sum()
            if failures and _is_plausible(seen, failures * empty):
                for node in users:
                    missing = self._failures[node] * (empty - seen / failures) * each
                    yield _Deficit(node, seen, each, missing, name)

    def _weighted(self, deficits: list[_Deficit]) -> list[_Deficit]:
        """From the down time that parts themselves lack to the share that is the system's."""
        if not deficits:
            return []
        deficits = sorted(deficits, key=lambda one: -abs(one.missing))[:_MOST_DEFICITS]
        shares = self._importances([deficit.node for deficit in deficits])
        return [
            replace(one, missing=one.missing * share)
            for one, share in zip(deficits, shares, strict=True)
        ]

    def _importances(self, nodes: list[int]) -> Floats:
        """How much likelier the system is down while each part, with all that it fails, is."""
        cases = np.repeat(self._typical[0][:, None], len(nodes) + 1, axis=1)
        for case, node in enumerate(nodes):
            down = [node, *_struck_by(self._graph).get(node, ())]
            if busy := self._busy_crews(down):
                waiting = np.array([part.component.crew in busy for part in self._graph.parts])
                meanwhile = self._typical[1][waiting] * self._mean_outage(node)
                cases[waiting, case] = np.maximum(cases[waiting, case], meanwhile / (1 + meanwhile))
            cases[down, case] = 1
        top = rough.of_every_node(self._graph, list(cases))[self._graph.top]
        top = np.broadcast_to(top, len(nodes) + 1)
        return np.asarray(top[:-1] - top[-1])

    def _busy_crews(self, down: list[int]) -> list[str]:
        """Those that the repair of these parts takes up wholly."""
        jobs = Counter(self._graph.parts[node].component.crew for node in down)
        return [crew for crew, count in jobs.items() if crew and count >= self._crews[crew]]

    @cached_property
    def _typical(self) -> tuple[Floats, Floats]:
        """Each part's unavailability and failures in a mission: by its laws where few were seen.

        A spare counts as if it ran all the time, which its gate then allows for.
        """
        down, failures = self._down.copy(), self._failures.copy()
        for node in {*self._seldom, *_spares(self._graph)}:
            if failures[node] < max(expected := self._expected(node), self._few):
                failures[node] = expected
                down[node] = expected * self._laws.mean_outage(self._graph.parts[node])
        return np.minimum(down / self._histories, 1), failures / self._histories

    def _expected(self, node: int) -> float:
        return self._histories * self._laws.failures(self._graph.parts[node])

    def _mean_outage(self, node: int) -> float:
        """For a trigger or a common cause, until the first of the parts that it fails is back."""
        struck = _struck_by(self._graph).get(node, (node,))
        parts = [self._graph.parts[one] for one in struck]
        together = len(parts) if parts[0].component.repair else 1
        return min(map(self._laws.mean_outage, parts)) / together


def _longest_seen(totals: Totals, mission: float) -> float:
    """The most down time in one history."""
    return float(totals.tally.downtime_spread.array["most"].max() / mission)


def _is_plausible(seen: int, expected: float) -> bool:
    """Where so few failures cannot be chance, it is the rough figure that is wrong."""
    return bool(special.pdtr(seen, expected) > _IMPLAUSIBLE)


@cached
def _blocks_in_series(graph: Graph) -> dict[int, np.ndarray]:
    """The gates whose failure alone is the system's, and the parts below each."""
    parts = frozenset(range(len(graph.parts)))
    return {gate: np.array(sorted(graph.below(gate) & parts)) for gate in in_series(graph) - parts}


@cached
def _spares(graph: Graph) -> set[int]:
    """The nodes that start in reserve, whose laws alone do not tell how often they fail."""
    groups = [gate for gate in graph.gates if isinstance(gate, StandbyGroup)]
    waiting = [
        unit for group in groups if group.dormancy < 1 for unit in group.inputs[group.need :]
    ]
    held_back = [node for one in graph.restrictions if one.is_sequence for node in one.inputs[1:]]
    nodes = graph.below(*waiting, *held_back) | activators(graph).keys()
    return {node for node in nodes if node < len(graph.parts)}


@cached
def _struck_by(graph: Graph) -> dict[int, tuple[int, ...]]:
    return {trigger.node: trigger.fails for trigger in graph.triggers if trigger.probability == 1}


def _how_often(graph: Graph, deficit: _Deficit) -> str:
    name = graph.names[deficit.node]
    times = "only once" if deficit.seen == 1 else f"only {deficit.seen} times"
    if deficit.pool:
        ran_out = f"ran out {times}" if deficit.seen else "were never seen to run out"
        return f"the spares '{deficit.pool}' {ran_out}"
    if deficit.node >= len(graph.parts):
        parts = [graph.names[node] for node in _blocks_in_series(graph)[deficit.node]]
        name += f" ({', '.join(parts[:4])}{', ...' if parts[4:] else ''})"
    if deficit.seen >= _FEW:
        return f"the longest repairs of {name} were never seen"
    if not deficit.seen:
        return f"{name} was never seen to fail"
    return f"{name} failed {times}"


def _percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):,g}%"
