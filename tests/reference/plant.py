"""A system's parts and blocks as plain objects, read from its own names and not from its graph."""

import math
from dataclasses import dataclass, field

from simcore.model.fault_tree import And, AtLeast, Not, Or, Xor
from simcore.model.structure import KOfN, Majority, Network, Parallel, Series, Standby


@dataclass(eq=False)
class Part:
    name: str
    component: object
    up: bool = True
    life_left: float = math.inf
    delay_ends: float = math.inf
    repair_ends: float = math.inf


@dataclass(eq=False)
class Block:
    """A block or a gate, whose state follows from its inputs' alone."""

    name: str | None
    rule: object
    inputs: list
    up: bool = True

    def works(self):
        working = sum(item.up for item in self.inputs)
        failed = len(self.inputs) - working
        match self.rule:
            case Series() | Or():
                return failed == 0
            case Parallel() | And():
                return working > 0
            case Majority():
                return working > failed
            case KOfN(need=need) | Standby(need=need):
                return working >= need
            case AtLeast(failed=enough):
                return failed < enough
            case Xor():
                return failed % 2 == 0
            case Not():
                return failed == 1
            case Network():
                return self._is_connected()
        raise NotImplementedError(self.rule)

    def _is_connected(self):
        pairs = zip(self.rule.links, self.inputs, strict=True)
        links = [{start, end} for (start, end, _), item in pairs if item.up]
        reached = {self.rule.source}
        for _ in links:
            reached = reached.union(*(link for link in links if link & reached))
        return self.rule.sink in reached


@dataclass(eq=False)
class Group(Block):
    """A standby group. A unit that is not running, incoming or out is waiting."""

    switch: Part | None = None
    running: list = field(default_factory=list)
    incoming: dict = field(default_factory=dict)
    """For each unit being switched in, when that ends."""
    out: list = field(default_factory=list)

    def works(self):
        return len(self.running) == self.rule.need

    def waiting(self):
        taken = [*self.running, *self.incoming, *self.out]
        return [unit for unit in self.inputs if unit not in taken]

    def has_empty_position(self):
        return len(self.running) + len(self.incoming) < self.rule.need


class Plant:
    """``parts`` are in the file's order. Each of ``blocks`` comes after its inputs."""

    def __init__(self, system):
        self.parts, self.blocks, self._by_name = [], [], {}
        for name, component in system.components.items():
            parts = [Part(member, component) for member in _members(name, component)]
            self.parts += parts
            self._by_name |= {part.name: [part] for part in parts} | {name: parts}
        tree = system.fault_tree
        self._definitions = tree.gates if tree else system.blocks
        (self.top,) = self._find(tree.top if tree else system.structure)
        self.groups = [block for block in self.blocks if isinstance(block, Group)]

    def speeds(self):
        """How fast each part ages while the plant is in service: at its fastest use."""
        speeds = {self.top: 1.0}
        for block in reversed(self.blocks):
            for item, factor in _uses(block):
                speeds[item] = max(speeds.get(item, 0.0), speeds[block] * factor)
        return {part: speeds.get(part, 1.0) for part in self.parts}

    def culprit_at_start(self, failed):
        """Of the parts that are failed from the start, the last to take the system down.

        They are taken in the file's order, before any group switches.
        """
        culprit, was_up = None, self._can_work_without([])
        for count, name in enumerate(failed, start=1):
            is_up = self._can_work_without(failed[:count])
            culprit, was_up = name if was_up and not is_up else culprit, is_up
        return culprit

    def _can_work_without(self, failed):
        for part in self.parts:
            part.up = part.name not in failed
        for block in self.blocks:
            block.up = Block.works(block)
        return self.top.up

    def _find(self, entry, name=None):
        """The parts or the one block that an entry stands for."""
        if not isinstance(entry, str):
            # Where groups act at one instant, named blocks go before those written in place.
            for inner in _names_in(entry):
                self._find(inner)
            return [self._build(entry, name)]
        if entry not in self._by_name:
            self._by_name[entry] = self._find(self._definitions[entry], entry)
        return self._by_name[entry]

    def _build(self, rule, name):
        inputs = [item for entry in rule.inputs for item in self._find(entry)]
        if isinstance(rule, Standby):
            (switch,) = self._find(rule.switch) if rule.switch else (None,)
            block = Group(name, rule, inputs, switch=switch, running=inputs[: rule.need])
        else:
            block = Block(name, rule, inputs)
        self.blocks.append(block)
        return block


def _names_in(entry):
    return [entry] if isinstance(entry, str) else [n for e in entry.inputs for n in _names_in(e)]


def _members(name, component):
    return [f"{name}.{n + 1}" for n in range(component.count)] if component.count else [name]


def _uses(block):
    """What a block uses, each with its speed of ageing as a share of the block's."""
    if not isinstance(block, Group):
        return [(item, 1.0) for item in block.inputs]
    units = [(unit, 1.0 if unit in block.running else block.rule.dormancy) for unit in block.inputs]
    return [*units, (block.switch, 1.0)] if block.switch else units
