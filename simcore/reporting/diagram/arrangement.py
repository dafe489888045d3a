"""How a block's trains are arranged, in a plant's words: 2 × 50%, or 2 out of 3."""

import math
from collections import Counter

from simcore.model.demand import Demand
from simcore.model.flow import design_flows
from simcore.model.production import Steps
from simcore.model.structure import (
    KOfN,
    LoadSharing,
    Majority,
    Nested,
    Network,
    Parallel,
    Series,
    Standby,
    Tank,
    Timer,
)
from simcore.model.system import System, demand_of, graph_of
from simcore.reporting.diagram.boxes import counted, number
from simcore.reporting.diagram.names import Entry, Names

_WITH_TRAINS = Parallel | KOfN | Majority | LoadSharing | Standby
_MOST_SIZES_NAMED = 4


class Arrangements:
    """Percentages are of the greatest demand: the system's, or that of the phase being drawn."""

    def __init__(self, system: System, names: Names, demand: float | Demand | None = None) -> None:
        self.names = names
        self.demand: float | None = None
        self._named: dict[str, float] = {}
        if demand_of(system) is not None:
            graph = graph_of(system)
            flows = design_flows(graph)
            self._named = {name: flows[node] for name, node in graph.named_blocks}
            given = system.demand if demand is None else demand
            self.demand = Steps.of(given).peak if given is not None else self.flow(names.roots[0])

    def words(self, block: Nested) -> str:
        """Empty for a block with no trains."""
        if not isinstance(block, _WITH_TRAINS):
            return ""
        total, sizes = sum(map(self.names.count, block.inputs)), self._sizes(block)
        need = votes_needed(block, total)
        vote = f"{need:,} out of {total:,}"
        if isinstance(block, Standby):
            running = f"{sizes} with {need:,} running" if sizes else f"{vote} running"
            kind = {0.0: "cold standby", 1.0: "hot standby"}.get(block.dormancy)
            return f"{running}, {kind or f'warm standby ({number(block.dormancy)})'}"
        if isinstance(block, Parallel):
            return sizes or vote
        return f"{sizes}, {vote}" if sizes else vote

    def summary(self, entry: Entry) -> str:
        """What a folded block is. For a series, that includes its trains if it has one set."""
        block = self.names.group(entry)
        if isinstance(block, Network):
            return f"network of {counted(len(block.links), 'link')}"
        if isinstance(block, Series):
            if trains := sole_trains(block):
                return self.words(trains)
            return f"{sum(map(self.names.count, block.inputs)):,} in series"
        return self.words(block) or block.key.replace("_", " ")

    def names_each_share(self, block: Nested) -> bool:
        """Whether its words give each train's capacity."""
        return isinstance(block, _WITH_TRAINS) and len(self._shares(block)) == 1

    def flow(self, entry: Entry) -> float:
        """What it passes when all works, or what one member does. NaN if that is not known."""
        if isinstance(entry, str):
            name = self.names.resolve(entry)
            if name in self.names.groups:
                return self._named.get(name, math.nan)
            return self.names.capacity(name) or math.inf
        if isinstance(entry, Tank | Network):
            return math.inf if isinstance(entry, Tank) else math.nan
        flows = self._flows(entry)
        if isinstance(entry, Series | Timer):
            return math.nan if any(map(math.isnan, flows)) else min(flows)
        return sum(flows[: entry.need] if isinstance(entry, Standby) else flows)

    def _flows(self, block: Nested) -> list[float]:
        return [flow for one in block.inputs for flow in [self.flow(one)] * self.names.count(one)]

    def _shares(self, block: Nested) -> Counter[float]:
        """The number of trains of each percentage. Empty unless all have one."""
        if not self.demand or not math.isfinite(self.demand):
            return Counter()
        shares = [round(100 * flow / self.demand, 9) for flow in self._flows(block)]
        return Counter(shares if all(map(math.isfinite, shares)) else ())

    def _sizes(self, block: Nested) -> str:
        shares = self._shares(block)
        if len(shares) > _MOST_SIZES_NAMED:
            return (
                f"{shares.total():,} units from {_percent(min(shares))} to {_percent(max(shares))}"
            )
        return " + ".join(f"{n:,} × {_percent(share)}" for share, n in shares.items())


def sole_trains(block: Nested) -> Nested | None:
    """The trains of a series that has one set, with no name: a system with tags beside them."""
    trains = [one for one in block.inputs if isinstance(one, _WITH_TRAINS)]
    return trains[0] if isinstance(block, Series) and len(trains) == 1 else None


def votes_needed(block: Nested, total: int) -> int:
    """How many of its ``total`` trains must work."""
    if isinstance(block, KOfN | LoadSharing | Standby):
        return block.need
    return total // 2 + 1 if isinstance(block, Majority) else 1


def _percent(share: float) -> str:
    """Three digits, unless they would make a train that falls short read as 100%."""
    rounded = float(f"{share:.3g}")
    return f"{number(share if rounded == 100 else rounded)}%"
