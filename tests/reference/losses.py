"""Who shares a loss, and what the system is waiting for ("How a loss is shared")."""

import math
from collections import Counter
from typing import NamedTuple

from simcore.model.structure import Network, Series
from tests.reference.flow import is_same, meets, on_a_minimum_cut
from tests.reference.nodes import Group, Part, RestartBlock, TimerBlock


class Trace(NamedTuple):
    """Where a shortfall is followed to."""

    part: Part | None
    cause: str
    is_planned: bool = False
    rivals: tuple = ()
    """Where else it may be: of inputs that fail in one event, any may count as the last."""


class Blame:
    """``peak`` is the peak demand, and None without production."""

    def __init__(self, plant, peak, waiting_for):
        self.peak, self.waiting_for = peak, waiting_for
        self.flows = {block: [item.flow for item in block.inputs] for block in plant.blocks}
        self.last_to_fall, self.last_to_stop, self.shares_at_stop = {}, {}, {}
        # Whether rivals have differed in a cause, in who has a loss, or in whether it is planned.
        self.is_open = self.has_open_shares = self.is_undecided = False

    def notice_falls(self, block):
        before, self.flows[block] = self.flows[block], [item.flow for item in block.inputs]
        pairs = zip(block.inputs, before, strict=True)
        fallen = [item for item, flow in pairs if not meets(item.flow, flow)]
        is_link = isinstance(block.rule, Network) and self.peak is not None
        sharing = [
            i for i in fallen if (self._deficit(i) if is_link else i in self._weights(block))
        ]
        if sharing:
            self.last_to_fall[block] = sharing

    def notice_stop(self, block, items):
        """Of a standby group's units, or of the item of a restart."""
        self.last_to_stop[block] = [trace.part for item in items for trace in self._traces(item)]
        if isinstance(block, RestartBlock) and self.peak is not None:
            self.shares_at_stop[block] = self.shares(block.item, 1.0)
        elif isinstance(block, Group):
            self.last_to_stop[block] = [
                part.whole if part and part.is_in_renewal else part
                for part in self.last_to_stop[block]
            ]

    def shares(self, item, loss):
        """The loss of each part under an item."""
        if isinstance(item, Part):
            return Counter({item: loss})
        if _is_restarting(item):
            return Counter(
                {part: loss * share for part, share in self.shares_at_stop[item].items()}
            )
        weights, shares = self._weights(item), Counter()
        if not weights:
            self.has_open_shares |= len(set(self.last_to_stop[item])) > 1
            stopped = self.last_to_stop[item][-1]
            parts = stopped.modes or [stopped]
            return Counter(dict.fromkeys(parts, loss / len(parts)))
        for sharer, weight in weights.items():
            shares.update(self.shares(sharer, loss * weight / weights.total()))
        return shares

    def follow(self, item):
        *others, trace = self._traces(item)
        self.is_open |= any(other.cause != trace.cause for other in others)
        return trace._replace(rivals=tuple(other for other in others if other != trace))

    def _traces(self, item):
        if isinstance(item, Part):
            return [Trace(item, self.waiting_for(item), _is_planned(item))]
        if _is_restarting(item):
            return [Trace(part, "restart", item.is_planned) for part in self.last_to_stop[item]]
        weights = self._weights(item)
        if not weights:
            parts = [None] if self.peak is None else self.last_to_stop.get(item, [None])
            return [Trace(part, "switching", _is_planned(part)) for part in parts]
        first = next(iter(weights))
        lasts = [
            last if last in weights else first for last in self.last_to_fall.get(item, [first])
        ]
        traces = [trace for last in lasts for trace in self._traces(last)]
        if _has_units_to_spare(item):
            return [trace._replace(cause="switching") for trace in traces]
        return traces

    def _weights(self, block):
        """The items that share a block's loss, each with its weight."""
        items = block.inputs
        if self.peak is None:
            return Counter(item for item in items if not item.up)
        if isinstance(block.rule, Series) or isinstance(block, TimerBlock):
            least = min(item.flow for item in items)
            return Counter(item for item in items if is_same(item.flow, least))
        if isinstance(block, Group):
            items = [unit for unit in items if unit in block.running or not unit.up]
        elif isinstance(block.rule, Network):
            cut = on_a_minimum_cut(block.rule, [item.flow for item in items])
            items = [item for place, item in enumerate(items) if place in cut]
        weights = Counter()
        for item in items:
            weights[item] += self._deficit(item)
        return +weights

    def _deficit(self, item):
        design = self.peak if item.design == math.inf else item.design
        return 0.0 if meets(item.flow, design) else design - item.flow


def _has_units_to_spare(block):
    working = sum(item.up for item in block.inputs)
    return isinstance(block, Group) and len(block.running) < block.rule.need <= working


def _is_restarting(block):
    return isinstance(block, RestartBlock) and block.is_running


def _is_planned(part):
    if part is None:
        return False
    if any(each.shutdowns for each in (part, *part.modes)):
        return True
    # An inspection does not stop what has failed and passes nothing.
    return part.is_attended and (not part.failed or part.output > 0)
