"""Biasing the switch-overs that follow a forced failure, where the cut needs one to fail."""

from typing import Final

import numpy as np

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.node_state import Group
from simcore.solvers.rare.cut_sampling import failures_to_exhaust
from simcore.solvers.rare.proposals import next_uniform
from simcore.solvers.rare.state import ENABLING_STEP, RareState
from simcore.solvers.sampling.streams import mix, uniform, unmix

_BIAS_IF_LAST: Final = 0.85
_BIAS_IF_EARLIER: Final = 0.25
_BIAS_IF_ENABLING: Final = 0.5


@kernel
def bias_switches(rare: RareState, step: int) -> None:
    """Until ``unbias_switches``, each unit's next switch-over fails with its group's bias."""
    plant = rare.plant
    for at in range(len(rare.fallible_groups)):
        group = plant.groups[rare.fallible_groups[at]]
        bias = rare.cut_nodes[group.node].switch_bias = _bias(rare, group, step)
        if not bias:
            continue
        for index in range(group.first_unit, group.first_unit + group.unit_count):
            stream, saved = plant.units[index].switch_stream, rare.saved_streams[index]
            if next_uniform(rare) < bias:
                bits = ~np.uint64(next_uniform(rare) * (1 - group.switch_success) * 2.0**64)
            else:
                bits = np.uint64(next_uniform(rare) * group.switch_success * 2.0**64)
            saved.counter = stream.counter
            saved.key = stream.counter = unmix(bits)


@inlined
def _bias(rare: RareState, group: Group, step: int) -> float:
    """Zero leaves the switch as it is."""
    cut_node = rare.cut_nodes[group.node]
    if group.switch_success <= 0.5:
        return 0.0
    if step == ENABLING_STEP:
        return _BIAS_IF_ENABLING if cut_node.is_nested else 0.0
    if not 0 < cut_node.cut_units < failures_to_exhaust(group):
        return 0.0
    is_last = rare.plant.nodes[group.node].failed_inputs + 1 >= cut_node.cut_units
    return _BIAS_IF_LAST if is_last else _BIAS_IF_EARLIER


@kernel
def unbias_switches(rare: RareState) -> None:
    """Weight the biased switch-overs that took place, and restore each unit's stream."""
    plant = rare.plant
    for at in range(len(rare.fallible_groups)):
        group = plant.groups[rare.fallible_groups[at]]
        bias, success = rare.cut_nodes[group.node].switch_bias, group.switch_success
        if not bias:
            continue
        for index in range(group.first_unit, group.first_unit + group.unit_count):
            stream, saved = plant.units[index].switch_stream, rare.saved_streams[index]
            if stream.counter != saved.key:
                has_failed = uniform(mix(saved.key)) > success
                rare.weight *= (1 - success) / bias if has_failed else success / (1 - bias)
            stream.counter = saved.counter
