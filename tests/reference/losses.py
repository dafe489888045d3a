"""Who shares a loss, and what the system is waiting for ("How a loss is shared")."""

import math
from collections import Counter

from simcore.model.structure import Network, Series
from tests.reference.flow import is_same, meets, on_a_minimum_cut
from tests.reference.nodes import Group, Part

CAUSES = ("repair", "crew", "spare", "logistics", "switching", "hidden", "planned", "demand")


class Blame:
    """``peak`` is the peak demand, and None without production."""

    def __init__(self, plant, peak):
        self.peak = peak
        self.flows = {block: [item.flow for item in block.inputs] for block in plant.blocks}
        self.last_to_fall, self.last_to_stop = {}, {}
        # The rules do not say which fell last of two items that fall in one event.
        self.is_open = False

    def notice_falls(self, block):
        before, self.flows[block] = self.flows[block], [item.flow for item in block.inputs]
        pairs = zip(block.inputs, before, strict=True)
        fallen = [item for item, flow in pairs if not meets(item.flow, flow)]
        for item in fallen:
            is_link = isinstance(block.rule, Network) and self.peak is not None
            if self._deficit(item) if is_link else item in self._weights(block):
                self.last_to_fall[block] = item
        is_renewal = all(isinstance(item, Part) and item.is_in_renewal for item in fallen)
        self.is_open |= len(fallen) > 1 and not is_renewal

    def notice_stop(self, group, unit):
        part, _ = self.follow(unit)
        self.last_to_stop[group] = part and (part.whole if part.is_in_renewal else part)

    def shares(self, item, loss):
        """The loss of each part under an item."""
        if isinstance(item, Part):
            return Counter({item: loss})
        weights, shares = self._weights(item), Counter()
        if not weights:
            stopped = self.last_to_stop[item]
            parts = stopped.modes or [stopped]
            return Counter(dict.fromkeys(parts, loss / len(parts)))
        for sharer, weight in weights.items():
            shares.update(self.shares(sharer, loss * weight / weights.total()))
        return shares

    def follow(self, item):
        """The part to which an item's shortfall is traced, and the cause."""
        if isinstance(item, Part):
            return item, _waiting_for(item)
        weights = self._weights(item)
        if not weights:
            return self.last_to_stop.get(item), "switching"
        last = self.last_to_fall.get(item)
        part, cause = self.follow(last if last in weights else next(iter(weights)))
        return part, "switching" if _has_units_to_spare(item) else cause

    def _weights(self, block):
        """The items that share a block's loss, each with its weight."""
        items = block.inputs
        if self.peak is None:
            return Counter(item for item in items if not item.up)
        if isinstance(block.rule, Series):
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


def _waiting_for(part):
    if part.hidden:
        return "hidden"
    if part.is_stopped:
        return "planned"
    if part.delay_ends < math.inf:
        return "logistics"
    if part.needs_spare:
        return "spare"
    return "repair" if part.in_repair or part.component.repair is None else "crew"
