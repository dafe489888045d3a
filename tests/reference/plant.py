"""A system's parts and blocks as plain objects, read from its own names and not from its graph."""

import math

from simcore.model.fault_tree import PriorityAnd, PriorityOr, SpareGate
from simcore.model.structure import LoadSharing, Restart, RideThrough, Series, Standby, Tank
from tests.reference.common_causes import split
from tests.reference.inheritance import keys_of_mode
from tests.reference.nodes import (
    Block,
    Group,
    Holder,
    Part,
    PriorityAndGate,
    PriorityOrGate,
    RestartBlock,
    RideThroughBlock,
)


class Plant:
    """``parts`` are in the file's order. Each of ``blocks`` comes after its inputs.

    ``serviced`` is ``parts`` with each component that has modes put before them. ``layouts`` has
    the top and the stages of each phase, and ``top`` and ``stages`` are the present ones.
    """

    def __init__(self, system):
        self.parts, self.blocks, self.holders, self._parts_by_name = [], [], [], {}
        self.serviced = []
        for name, component in system.components.items():
            self._add_component(name, component)
        self._add_common_causes(system.common_causes)
        tree = system.fault_tree
        self._definitions = tree.gates if tree else system.blocks
        self.layouts, self._written, self._unclaimed, self._is_in_named = [], [], [], False
        tops = [phase.structure for phase in (system.phases or {}).values()]
        for entry in tops or [tree.top if tree else system.structure]:
            self._add_top(entry)
            self.layouts.append((self.top, self.stages))
            self._unclaimed = list(self._written)
        self.top, self.stages = self.layouts[0]
        self.named = {n: self._by_name[n][0] for n in system.blocks if n in self._by_name}
        self.dependencies, self.sequences, self.exclusions = [], [], []
        if tree:
            self._add_side_effects(tree)
        self.groups = [block for block in self.blocks if isinstance(block, Group)]

    def update(self, moment):
        for block in self.blocks:
            block.update(moment)

    def parts_under(self, entry):
        """The components and modes of a name or a block, whether or not the structure uses it."""
        if not isinstance(entry, str):
            switch = [entry.switch] if isinstance(entry, Standby) and entry.switch else []
            return set().union(*map(self.parts_under, [*entry.inputs, *switch]))
        if entry in self._definitions:
            return self.parts_under(self._definitions[entry])
        return {part for named in self._parts_by_name[entry] for part in named.modes or [named]}

    def speeds(self, idle_stages=()):
        """How fast each part ages while the plant is in service."""
        if self.holders:
            idle = self._idle_spares()
            return {part: _dormancy(part) if part in idle else 1.0 for part in self.parts}
        # Each ages at its fastest use.
        speeds = {self.top: 1.0}
        for block in reversed(self.blocks):
            for item, factor in _uses(block) if block in speeds else ():
                speed = 0.0 if item in idle_stages else speeds[block] * factor
                speeds[item] = max(speeds.get(item, 0.0), speed)
        return {part: speeds.get(part, 1.0) for part in self.parts}

    def _idle_spares(self):
        """What lies under a spare gate and is not in use."""
        spares = {item for holder in self.holders for item in holder.inputs}
        always, in_use = _reached_without_spares(self.top), {}
        for block in reversed(self.blocks):
            for item in block.inputs:
                if isinstance(block, Holder):
                    uses = block.held is item and (block in always or in_use.get(block, True))
                elif block in in_use and block not in always and item not in spares:
                    uses = in_use[block]
                else:
                    continue
                in_use[item] = in_use.get(item, False) or uses
        return {item for item, used in in_use.items() if not used} - always

    def may_fail(self, part, moment):
        """Whether its failure would break no sequence or exclusion: try it, and take it back."""
        if not (self.sequences or self.exclusions):
            return True
        saved = {item: dict(vars(item)) for item in (part, *self.blocks)}
        was_up = {item for item in (*self.parts, *self.blocks) if item.up}
        part.failed, part.since = True, moment
        self.update(moment)
        fallen = {item for item in was_up if not item.up}
        breaks = any(
            item in fallen and any(earlier.up for earlier in items[:place])
            for items in self.sequences
            for place, item in enumerate(items)
        ) or any(
            fallen.intersection(items) and sum(not item.up for item in items) > 1
            for items in self.exclusions
        )
        for item, state in saved.items():
            vars(item).update(state)
        return not breaks

    def culprit_at_start(self, failed):
        """Of the parts that are failed from the start, the last to take the system down.

        They are taken in the file's order, before any group switches.
        """
        for holder in self.holders:
            holder.held = holder.inputs[0]
        culprit, was_up = None, self._can_work_without([])
        for count, name in enumerate(failed, start=1):
            is_up = self._can_work_without(failed[:count])
            culprit, was_up = name if was_up and not is_up else culprit, is_up
        return culprit

    def _can_work_without(self, failed):
        for part in self.parts:
            part.failed = part.name in failed
        for block in self.blocks:
            block.up = Block.works(block) if isinstance(block, Group) else block.works()
        return self.top.up

    def _add_component(self, name, component):
        design = component.capacity or math.inf
        wholes = [Part(member, component, design=design) for member in _members(name, component)]
        self._parts_by_name |= {whole.name: [whole] for whole in wholes} | {name: wholes}
        for whole in wholes:
            for key, mode in (component.modes or {}).items():
                part = Part(f"{whole.name}/{key}", keys_of_mode(mode, component), owner=whole)
                part.design = design
                part.output, part.output_in_repair = mode.output, mode.output_in_repair
                whole.modes += (part,)
                self._parts_by_name.setdefault(f"{name}/{key}", []).append(part)
                self._parts_by_name[part.name] = [part]
            self.parts += whole.modes or [whole]
            self.serviced += [whole, *whole.modes]

    def _add_top(self, entry):
        """Tanks cut the top-level series into stages (rule 16)."""
        self.tanks = []
        if not (isinstance(entry, Series) and any(isinstance(item, Tank) for item in entry.of)):
            (self.top,) = self.stages = self._find(entry)
            return
        self._find_all(_names_in(entry))
        self.stages = [Block("stage", entry, [])]
        for item in entry.of:
            if isinstance(item, Tank):
                self.tanks.append(item)
                self.stages.append(Block("stage", entry, []))
            else:
                self.stages[-1].inputs += self._find(item)
        self.top = Block("stages", entry, self.stages)
        self.blocks += [*self.stages, self.top]

    def _add_common_causes(self, groups):
        causes_of = {}
        for name, group in groups.items():
            for cause, members in split(name, group, self._parts_named(group.of)):
                self.parts.append(cause)
                self.serviced.append(cause)
                for member in () if cause.strikes else members:
                    causes_of.setdefault(member, []).append(cause)
        whole = {
            member: Block(member.name, Series(of=[member.name]), [member, *causes])
            for member, causes in causes_of.items()
        }
        for part in self.serviced:
            if part.modes:
                modes = [whole.get(mode, mode) for mode in part.modes]
                whole[part] = Block(part.name, Series(of=[part.name]), modes)
        self.blocks += whole.values()
        self._by_name = {
            name: [whole.get(part, part) for part in parts]
            for name, parts in self._parts_by_name.items()
        }

    def _add_side_effects(self, tree):
        self._find_all(name for name, gate in tree.gates.items() if isinstance(gate, SpareGate))
        self.dependencies = [
            (*self._find(each.trigger), self._parts_named(each.fails), each.probability)
            for each in tree.dependencies
        ]
        self.sequences = [self._find_all(names) for names in tree.sequences]
        self.exclusions = [self._find_all(names) for names in tree.exclusions]

    def _parts_named(self, names):
        return [part for name in names for part in self._parts_by_name[name]]

    def _find_all(self, entries):
        return [item for entry in entries for item in self._find(entry)]

    def _find(self, entry, name=None):
        """The parts or the one block that an entry stands for."""
        if not isinstance(entry, str):
            # Where groups act at one instant, named blocks go before those written in place.
            self._find_all(_names_in(entry))
            return [self._build(entry, name) if self._is_in_named else self._in_place(entry)]
        if entry not in self._by_name:
            was_in_named, self._is_in_named = self._is_in_named, True
            self._by_name[entry] = self._find(self._definitions[entry], entry)
            self._is_in_named = was_in_named
        return self._by_name[entry]

    def _in_place(self, rule):
        """The first of the earlier phases' blocks that is alike and free, or else a new one."""
        for at, block in enumerate(self._unclaimed):
            if block.rule == rule:
                return self._unclaimed.pop(at)
        self._written.append(block := self._build(rule, None))
        return block

    def _build(self, rule, name):
        inputs = self._find_all(rule.inputs)
        match rule:
            case RideThrough():
                block = RideThroughBlock(name, rule, inputs, reserve=rule.time)
            case Restart():
                block = RestartBlock(name, rule, inputs)
            case Standby():
                (switch,) = self._find(rule.switch) if rule.switch else (None,)
                block = Group(name, rule, inputs, switch=switch, running=inputs[: rule.need])
            case SpareGate():
                block = Holder(name, rule, inputs, holders=self.holders, held=inputs[0])
                self.holders.append(block)
            case PriorityAnd():
                block = PriorityAndGate(name, rule, inputs)
            case PriorityOr():
                block = PriorityOrGate(name, rule, inputs)
            case _:
                block = Block(name, rule, inputs)
        self.blocks.append(block)
        return block


def parts_in(unit):
    return [unit] if isinstance(unit, Part) else [p for item in unit.inputs for p in parts_in(item)]


def items_under(item):
    """Itself, and the blocks and parts in it."""
    return {item}.union(*map(items_under, [] if isinstance(item, Part) else item.inputs))


def parts_used_by(item):
    """Its parts, and the switches of its standby groups."""
    if isinstance(item, Part):
        return {item}
    switch = [item.switch] if isinstance(item, Group) and item.switch else []
    return set().union(*map(parts_used_by, [*item.inputs, *switch]))


def _reached_without_spares(item):
    inputs = [] if isinstance(item, Part | Holder) else item.inputs
    return {item}.union(*map(_reached_without_spares, inputs))


def _dormancy(part):
    return 1.0 if part.component.dormancy is None else part.component.dormancy


def _names_in(entry):
    return [entry] if isinstance(entry, str) else [n for e in entry.inputs for n in _names_in(e)]


def _members(name, component):
    return [f"{name}.{n + 1}" for n in range(component.count)] if component.count else [name]


def _uses(block):
    """What a block uses, each with its speed of ageing as a share of the block's."""
    if isinstance(block.rule, LoadSharing):
        units, working = len(block.inputs), sum(unit.up for unit in block.inputs)
        return [
            (unit, (units / working) ** block.rule.exponent if unit.up else 1.0)
            for unit in block.inputs
        ]
    if not isinstance(block, Group):
        return [(item, 1.0) for item in block.inputs]
    units = [(unit, 1.0 if unit in block.running else block.rule.dormancy) for unit in block.inputs]
    return [*units, (block.switch, 1.0)] if block.switch else units
