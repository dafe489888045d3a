"""The proposals that tuning starts from, which the defensive histories keep."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from simcore.compiler.records import NONE
from simcore.solvers.rare import state
from simcore.solvers.rare.rough_probabilities import RoughProbabilities
from simcore.solvers.rare.state import BIN_COUNT, BIN_EDGES, STEP_PROPOSALS, RareState
from simcore.solvers.sampling.quantile_tables import Floats

Proposals = Iterator[tuple[int, Floats, Floats]]
"""Each proposal's first option, its initial weights, and its weights for exploration."""

_SHORTEST_LEAD = 1e-3


def initial_proposals(rare: RareState, rough: RoughProbabilities) -> Proposals:
    plant, probabilities = rare.plant, rough.probabilities
    for gate in range(len(plant.components), len(plant.nodes)):
        weights = rough.proposal_for_inputs(gate)
        yield plant.details.array["first_input"][gate], weights, np.ones(len(weights))
    if len(arcs := plant.networks.arcs.array):
        nodes = plant.networks.links.array["node"][arcs["link"]]
        yield rare.link_proposal, probabilities[nodes], np.ones(len(arcs))
    for group in plant.groups.array[rare.fallible_groups.array]:
        sizes = np.ones(group["unit_count"] - group["need"] + 1)
        yield rare.cut_nodes.array["size_proposal"][group["node"]], sizes, sizes
    yield rare.overrun_proposal, np.array([0.9, 0.1]), np.ones(2)
    yield rare.result_proposal, np.ones(2), np.ones(2)
    yield from _for_counts(rare)
    yield from _for_enablers(rare)
    for index in np.flatnonzero(rare.forced.array["group"] != NONE).tolist():
        yield rare.survival_proposals + 2 * index, np.ones(2), np.ones(2)
    yield from _for_steps(rare)
    yield from _for_leads(rare)


def _for_enablers(rare: RareState) -> Proposals:
    for coupling in rare.couplings.array:
        weights = _weights_of_enablers(rare, coupling)
        yield rare.enabler_proposal + coupling["first_enabler"], weights, np.ones(len(weights))


def _weights_of_enablers(rare: RareState, coupling: Any) -> Floats:
    """A long job is more often under way, and then holds others up for longer. Groups have none."""
    forced = rare.forced.array
    enablers = rare.enablers.array[coupling["first_enabler"] :][: coupling["enabler_count"]]
    jobs = np.where(enablers["job"] == NONE, 1.0, forced["typical_repair"][enablers["job"]])
    weights = forced["typical_hazard"][enablers["component"]] * (jobs * enablers["backlog"]) ** 2
    return np.asarray(weights)


def _for_counts(rare: RareState) -> Proposals:
    counts, forced = np.arange(state.MOST_ENABLING + 1), rare.forced.array
    # Each is a guess and its exploration. Later scenes are many and mostly too short to matter.
    first_scene: Floats = np.array([0.5**counts, 0.7**counts])
    later_scene: Floats = np.array([0.1**counts, 0.4**counts])
    members = [(first, first_scene) for first in forced["group_counts"] if first != NONE]
    for index in np.flatnonzero(forced["crew"] != NONE):
        # Nothing waits until every member of a crew has a job.
        size = rare.plant.crews.array["size"][rare.plant.components.array["crew"][index]]
        members.append((forced["crew_counts"][index], first_scene + (counts == size) / 2))
    for first, own_first_scene in members:
        for number in range(state.COUNT_PROPOSALS):
            guess, exploring = own_first_scene if number // 2 == state.FIRST_SCENE else later_scene
            yield first + number * len(counts), guess, exploring


def _for_steps(rare: RareState) -> Proposals:
    widths = np.diff(BIN_EDGES)
    everywhere = 0.7 * widths + 0.3 / BIN_COUNT
    for number in range(STEP_PROPOSALS):
        step, others_left = divmod(number, state.MOST_STEPS_LEFT)
        # The next failure is the first of all those that must still fit in the window.
        first_of_many = -np.diff((1 - BIN_EDGES) ** (others_left + 1))
        times = first_of_many if step > state.FIRST_STEP else (widths + first_of_many) / 2
        repairs = widths + 2 * np.diff(BIN_EDGES**5) if step == state.ENABLING_STEP else widths
        yield rare.time_proposals + number * BIN_COUNT, times, everywhere
        yield rare.repair_proposals + number * BIN_COUNT, repairs, everywhere
        yield rare.delay_proposals + number * BIN_COUNT, widths, everywhere


def _for_leads(rare: RareState) -> Proposals:
    # A scene can last for any time, so half of the leads are even in their logarithm.
    logarithmic = np.diff(np.log(BIN_EDGES + _SHORTEST_LEAD))
    any_lead = (np.diff(BIN_EDGES) + logarithmic / logarithmic.sum()) / 2
    for number in range(2 * len(rare.couplings)):
        yield rare.lead_proposals + number * BIN_COUNT, any_lead, any_lead
