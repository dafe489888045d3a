"""Making switch-overs fail, where the cut counts on that."""

import numpy as np

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.node_state import Group
from simcore.solvers.rare.cuts import exhausting
from simcore.solvers.rare.menus import luck
from simcore.solvers.rare.quest import Quest
from simcore.solvers.sampling.streams import mix, uniform, unmix


@inlined
def _is_rigged(quest: Quest, group: Group) -> bool:
    size = quest.marks[group.node].cut_units
    return 0 < size < exhausting(group) and group.switch_success > 0.5


@kernel
def rig_switches(quest: Quest) -> None:
    """Until ``release_switches``, each unit's next switch-over is a fair toss."""
    plant = quest.plant
    for at in range(len(quest.fallible_groups)):
        group = plant.groups[quest.fallible_groups[at]]
        if not _is_rigged(quest, group):
            continue
        for index in range(group.first_unit, group.first_unit + group.unit_count):
            stream, saved = plant.units[index].switch_luck, quest.saved_luck[index]
            if luck(quest) < 0.5:
                bits = np.uint64(luck(quest) * group.switch_success * 2.0**64)
            else:
                bits = ~np.uint64(luck(quest) * (1 - group.switch_success) * 2.0**64)
            saved.counter = stream.counter
            saved.key = stream.counter = unmix(bits)


@kernel
def release_switches(quest: Quest) -> None:
    """Pay for the tosses that were used, and take back the others."""
    plant = quest.plant
    for at in range(len(quest.fallible_groups)):
        group = plant.groups[quest.fallible_groups[at]]
        if not _is_rigged(quest, group):
            continue
        for index in range(group.first_unit, group.first_unit + group.unit_count):
            stream, saved = plant.units[index].switch_luck, quest.saved_luck[index]
            if stream.counter != saved.key:
                has_failed = uniform(mix(saved.key)) > group.switch_success
                quest.weight *= 2 * (
                    1 - group.switch_success if has_failed else group.switch_success
                )
            stream.counter = saved.counter
