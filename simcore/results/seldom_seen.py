"""The check for something that was never or seldom seen to fail, and whose failure weighs much.

An interval knows only the outages that were seen. For a component that has few, its laws give the
down time, the lost production and the cost that it should have added. For a block in series with
the rest, a rough formula does. The check fails if what is missing lies beyond the interval.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import special

from simcore.model.alike_graphs import cached_by_structure
from simcore.model.component import is_checked
from simcore.model.graph import Graph, StandbyGroup, activators
from simcore.model.system import System, crew_sizes, graph_of
from simcore.model.value import cached
from simcore.results.harm import Harm, harms_of, histories_with
from simcore.results.intervals import Estimate, Floats
from simcore.results.outage_laws import OutageLaws
from simcore.results.stops import stops_of, with_shutdowns
from simcore.results.tank_cover import NO_COVER, covers_of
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
    """What a sample lacks of one node. Amounts are its totals: harm in missions, or cost."""

    node: int
    seen: int
    each: float
    """What one failure adds."""
    missing: float
    """What it should have added, less what it did."""
    words: str | None = None
    """What was seldom seen, if not the node's failures."""


def check_seldom_seen(
    system: System, mission: float, totals: Totals, estimates: Mapping[str, Estimate]
) -> Iterator[FailedCheck]:
    sample = _Failures(system, mission, totals)
    checks = [
        (harm.variable, harm.unit, partial(sample.in_harm, harm))
        for harm in harms_of(system, mission, totals)
    ]
    for name, unit, find in *checks, ("cost", 1.0, partial(sample.in_cost)):
        if name not in estimates:
            continue
        value, _, _, high = estimates[name] * totals.histories / unit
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
    for harm in harms_of(system, mission, totals):
        if harm.variable not in estimates:  # With no mission, no amount is lost.
            continue
        value, _, _, high = estimates[harm.variable] * totals.histories / harm.unit
        least = (high - value) * _LEAST_SHARE_OF_MARGIN
        unseen = max(least, _TIMES_THE_LONGEST_SEEN * harm.most_seen)
        if value and OutageLaws(system, mission).can_exceed(unseen):
            return True
    return False


class _Failures:
    """The failures that a sample has seen, beside those that the laws expect."""

    def __init__(self, system: System, mission: float, totals: Totals) -> None:
        sums = totals.tally.components.array
        self._graph, self._laws = graph_of(system), OutageLaws(system, mission)
        self._crews, self._pools = crew_sizes(system), system.spares
        self._pool_sums = totals.tally.pools.array
        self._histories, self._covers = totals.histories, covers_of(system, mission, totals)
        self._failures = sums["failures"]["total"]
        self._down, self._totals = sums["down"]["total"] / mission, totals
        if system.warm_up:  # A failure in it is not counted, but its down time after zero is.
            counts = histories_with(sums["down"])
            counts[_with_planned_stops(self._graph)] = 0
            self._failures = np.maximum(self._failures, counts)
        for node in _with_planned_stops(self._graph):  # Their down time is not all from failures.
            by_laws = self._failures[node] * self._laws.mean_outage(node)
            self._down[node] = min(self._down[node], by_laws)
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

    def in_harm(self, harm: Harm, least: float) -> list[_Deficit]:
        if least >= 1:
            return []
        blocks = {
            node: parts
            for node, parts in harm.effects.blocks.items()
            if harm.outages[parts].sum() < self._few
        }
        of_blocks = list(self._of_blocks(harm, blocks, least)) if blocks else []
        covered = {part for deficit in of_blocks for part in blocks[deficit.node].tolist()}
        # A block's formula knows nothing of those that wait for its crew.
        covered = {part for part in covered if not self._busy_crews([part])}
        covered = (covered - harm.effects.alone_in_a_phase) | _spares(self._graph)
        parts = [node for node in self._seldom if node not in covered]
        of_parts = [*self._of_parts(parts, least), *self._of_long_repairs(harm, least)]
        of_parts += self._of_stockouts(least)
        return [*of_blocks, *self._weighted(harm, of_parts), *self._of_stops(harm, least)]

    def _of_blocks(
        self, harm: Harm, blocks: Mapping[int, np.ndarray], least: float
    ) -> Iterator[_Deficit]:
        found = with_shutdowns(self._laws, harm.effects, blocks, self._typical * self._exposed)
        for node, (effect, outages) in found.items():
            total, expected = effect * self._histories, outages * self._histories
            seen = int(harm.outages[blocks[node]].sum())
            if 0 < least * expected < total and _is_plausible(seen, expected):
                missing = total - harm.of_parts[blocks[node]].sum()
                yield _Deficit(node, seen, total / expected, missing)

    def _of_parts(self, nodes: list[int], least: float) -> Iterator[_Deficit]:
        for node in nodes:
            each, seen = self._mean_outage(node), int(self._failures[node])
            if each > least and _is_plausible(seen, expected := self._expected(node)):
                is_trigger = node in _struck_by(self._graph)
                missing = expected * each - (seen * each if is_trigger else self._down[node])
                yield _Deficit(node, seen, each, missing * self._exposed[node])

    def _of_long_repairs(self, harm: Harm, least: float) -> Iterator[_Deficit]:
        """Of parts that failed often, the repairs that outlast every outage seen."""
        length = max(least, harm.most_seen)
        if self._laws.can_exceed(length):
            for node in np.flatnonzero(self._failures >= _FEW).tolist():
                seen, cover = int(self._failures[node]), self._covers.get(node, NO_COVER)
                hidden = cover.probability * cover.time
                share, time = self._laws.beyond(node, length + hidden)
                # Many of them would have been seen, with redundancy to hide them.
                if seen * time > least and seen * share < _SURELY_SEEN:
                    yield _Deficit(node, seen, length, seen * time)

    def _of_stockouts(self, least: float) -> Iterator[_Deficit]:
        """A shelf is empty while as many parts as its stock are on order, a Poisson number."""
        for (name, pool), sums in zip(self._pools.items(), self._pool_sums, strict=True):
            seen, taken = int(sums["stockouts"]["total"]), sums["taken"]["total"]
            lead_time = self._laws.mean(pool.lead_time)
            each = lead_time / (pool.stock + 1)
            if not pool.stock or seen >= self._few or each <= least:
                continue
            empty = special.pdtrc(pool.stock - 1, taken / self._histories * lead_time)
            users = [at for at, one in enumerate(self._graph.parts) if one.component.spare == name]
            failures = self._failures[users].sum()
            if failures and _is_plausible(seen, failures * empty):
                for node in users:
                    missing = self._failures[node] * (empty - seen / failures) * each
                    cover = self._covers.get(node, NO_COVER)
                    missing *= 1 + cover.probability * math.expm1(-cover.time / each)
                    yield _Deficit(node, seen, each, missing, _stockouts(name, seen))

    def _of_stops(self, harm: Harm, least: float) -> Iterator[_Deficit]:
        """Shutdowns, restarts and work that a check calls for: a rare one, or the longest."""
        stops = stops_of(self._laws, self._totals, harm, self._covers, lambda: self._typical)
        if not (stops := stops[:_MOST_DEFICITS]):
            return
        shares = self._rises(harm, [(stop.parts, 0.0) for stop in stops])
        for stop, share in zip(stops, shares, strict=True):
            expected, each = stop.expected * self._histories, self._laws.mean(stop.length)
            if expected * share < self._few and stop.seen is not None:
                if each > least and _is_plausible(stop.seen, expected * share):
                    missing = (expected * share - stop.seen) * each
                    words = f"{stop.words} were {'seldom' if stop.seen else 'never'} seen"
                    yield _Deficit(stop.parts[0], stop.seen, each, missing, words)
                continue
            length = max(least, harm.most_seen)
            probability, time = self._laws.tail_of([stop.length], length + each)
            if expected * time > least and expected * probability < _SURELY_SEEN:
                words = f"the longest {stop.words} were never seen"
                yield _Deficit(stop.parts[0], 0, length, expected * time * share, words)

    def _weighted(self, harm: Harm, deficits: list[_Deficit]) -> list[_Deficit]:
        """From the down time that parts themselves lack to the harm that it does the system."""
        if not deficits:
            return []
        deficits = sorted(deficits, key=lambda one: -abs(one.missing))[:_MOST_DEFICITS]
        struck, nodes = _struck_by(self._graph), [deficit.node for deficit in deficits]
        outages = [([node, *struck.get(node, ())], self._mean_outage(node)) for node in nodes]
        shares = self._rises(harm, outages)
        return [
            replace(one, missing=one.missing * share)
            for one, share in zip(deficits, shares, strict=True)
        ]

    def _rises(self, harm: Harm, outages: list[tuple[list[int], float]]) -> Floats:
        """How much more harm is done while some parts are down, and hold their crews so long."""
        cases = np.repeat((self._typical[0] * self._exposed)[:, None], len(outages) + 1, axis=1)
        for case, (down, length) in enumerate(outages):
            if busy := self._busy_crews(down):
                waiting = np.array([part.component.crew in busy for part in self._graph.parts])
                meanwhile = self._typical[1][waiting] * length
                cases[waiting, case] = np.maximum(cases[waiting, case], meanwhile / (1 + meanwhile))
            cases[down, case] = 1
        top = np.broadcast_to(harm.effects.of_system(cases), len(outages) + 1)
        return np.asarray(top[:-1] - top[-1])

    def _busy_crews(self, down: list[int]) -> list[str]:
        """Those that the repair of these parts takes up wholly."""
        jobs = Counter(self._graph.parts[node].component.crew for node in down)
        return [crew for crew, count in jobs.items() if crew and count >= self._crews[crew]]

    @cached_property
    def _typical(self) -> Floats:
        """Each part's unavailability and failures in a mission: by its laws where few were seen.

        A spare counts as if it ran all the time, which its gate then allows for.
        """
        down, failures = self._down.copy(), self._failures.copy()
        for node in {*self._seldom, *_spares(self._graph)}:
            if failures[node] < max(expected := self._expected(node), self._few):
                failures[node] = expected
                down[node] = expected * self._laws.mean_outage(node)
        for node, (dormancy, preferred) in _backups(self._graph).items():
            # It runs, and so can be missed, only while a preferred unit is out.
            own, other = self._mean_outage(node), max(map(self._mean_outage, preferred))
            if own > other:
                down[node] *= dormancy + (1 - dormancy) * 2 * other / (own + other)
        return np.array([np.minimum(down / self._histories, 1), failures / self._histories])

    @cached_property
    def _exposed(self) -> Floats:
        """The share of each part's down time that no tank or reserve hides."""
        exposed = np.ones(len(self._graph.parts))
        for node, cover in self._covers.items():
            parts = _struck_by(self._graph).get(node, (node,))
            beyond = min(self._laws.share_beyond(part, cover.time) for part in parts)
            exposed[node] -= cover.probability * (1 - beyond)
        return exposed

    def _expected(self, node: int) -> float:
        return self._histories * self._laws.failures(node)

    def _mean_outage(self, node: int) -> float:
        """For a trigger or a common cause, until the first of the parts that it fails is back."""
        struck = _struck_by(self._graph).get(node, (node,))
        together = len(struck) if self._graph.parts[struck[0]].component.repair else 1
        return min(map(self._laws.mean_outage, struck)) / together


def _is_plausible(seen: int, expected: float) -> bool:
    """Where so few failures cannot be chance, it is the rough figure that is wrong."""
    return bool(special.pdtr(seen, expected) > _IMPLAUSIBLE)


@cached_by_structure
def _backups(graph: Graph) -> dict[int, tuple[float, list[int]]]:
    """For each spare part of a group that reverts, its dormancy and the preferred parts."""
    found = {}
    for group in graph.gates:
        if isinstance(group, StandbyGroup) and group.revert and group.dormancy < 1:
            preferred = _parts_below(graph, *group.inputs[: group.need])
            for node in _parts_below(graph, *group.inputs[group.need :]):
                found[node] = group.dormancy, preferred
    return found


def _parts_below(graph: Graph, *nodes: int) -> list[int]:
    return sorted(node for node in graph.below(*nodes) if node < len(graph.parts))


@cached_by_structure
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
def _with_planned_stops(graph: Graph) -> list[int]:
    checked = (node for node, part in enumerate(graph.parts) if is_checked(part.component))
    return sorted({*checked, *(node for one in graph.shutdowns for node in one.parts)})


@cached_by_structure
def _struck_by(graph: Graph) -> dict[int, tuple[int, ...]]:
    return {trigger.node: trigger.fails for trigger in graph.triggers if trigger.probability == 1}


def _how_often(graph: Graph, deficit: _Deficit) -> str:
    if deficit.words:
        return deficit.words
    name = graph.names[deficit.node]
    if deficit.node >= len(graph.parts):
        parts = [graph.names[node] for node in _parts_below(graph, deficit.node)]
        name += f" ({', '.join(parts[:4])}{', ...' if parts[4:] else ''})"
    if deficit.seen >= _FEW:
        return f"the longest repairs of {name} were never seen"
    if not deficit.seen:
        return f"{name} was never seen to fail"
    return f"{name} failed {_only(deficit.seen)}"


def _stockouts(pool: str, seen: int) -> str:
    ran_out = f"ran out {_only(seen)}" if seen else "were never seen to run out"
    return f"the spares '{pool}' {ran_out}"


def _only(times: int) -> str:
    return "only once" if times == 1 else f"only {times} times"


def _percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):,g}%"
