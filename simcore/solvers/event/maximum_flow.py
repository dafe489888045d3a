"""The maximum flow of a network, by Edmonds and Karp's shortest augmenting paths (rule 14)."""

import math
from typing import Final

from simcore.compiler.instructions import smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.production import MET
from simcore.solvers.event.flow_state import Flow
from simcore.solvers.event.flow_trees import deficit, set_input
from simcore.solvers.event.losses import share_down_to
from simcore.solvers.event.node_state import Link, Network
from simcore.solvers.event.state import EventState

_ROUNDING: Final = 1e-12


@kernel
def empty_network(plant: EventState, network: Network) -> None:
    network.flow = 0.0
    for at in range(network.first_carried, network.first_carried + network.input_count):
        plant.production.carried[at] = 0.0


@kernel
def maximum_flow(plant: EventState, index: int) -> float:
    """It goes on from the last flow found, if the links can still carry that."""
    network, gate = plant.networks[plant.nodes[index].row], plant.production.flows[index]
    if not _still_fits(plant, network):
        empty_network(plant, network)
    while network.flow < math.inf and _search(plant, network, network.source, network.sink):
        _augment(plant, network)
    if network.flow < gate.design * MET:
        _weigh_links(plant, network, gate)
    return network.flow


@inlined
def _still_fits(plant: EventState, network: Network) -> bool:
    for at in range(network.first_link, network.first_link + 2 * network.input_count):
        link = plant.links[at]
        if _room(plant, network, link) < -_ROUNDING * plant.production.flows[link.node].flow:
            return False
    return network.flow < math.inf


@inlined
def _room(plant: EventState, network: Network, link: Link) -> float:
    """How much more can go along a link, in the direction in which it is listed here."""
    capacity = plant.production.flows[link.node].flow
    carried = plant.production.carried[network.first_carried + link.place]
    if link.is_backward:
        return carried if network.is_directed else capacity + carried
    return capacity - carried


@kernel
def _search(plant: EventState, network: Network, start: int, goal: int) -> bool:
    """Whether links with room lead from the source or ``start`` to the sink or ``goal``."""
    junctions = plant.junctions
    for at in range(network.source, network.source + network.junction_count):
        junctions[at].reached = at == network.source or at == start
    visiting, last = network.source, start
    junctions[visiting].next_to_visit = start
    junctions[start].next_to_visit = NONE
    while visiting != NONE:
        if visiting == network.sink or visiting == goal:
            return True
        junction = junctions[visiting]
        for at in range(junction.first_link, junction.first_link + junction.link_count):
            link = plant.links[at]
            neighbour = junctions[link.to]
            if not neighbour.reached and _room(plant, network, link) > _ROUNDING * network.flow:
                neighbour.reached, neighbour.came_by, neighbour.next_to_visit = True, at, NONE
                junctions[last].next_to_visit, last = link.to, link.to
        visiting = junction.next_to_visit
    return False


@inlined
def _augment(plant: EventState, network: Network) -> None:
    more, junction = math.inf, network.sink
    while junction != network.source:
        link = plant.links[plant.junctions[junction].came_by]
        more, junction = smaller(more, _room(plant, network, link)), link.start
    network.flow += more
    junction = network.sink
    while junction != network.source and more < math.inf:
        link = plant.links[plant.junctions[junction].came_by]
        change = -more if link.is_backward else more
        plant.production.carried[network.first_carried + link.place] += change
        junction = link.start


@kernel
def _weigh_links(plant: EventState, network: Network, gate: Flow) -> None:
    """Only links on a minimum cut share the loss: no room leads round them."""
    trees = plant.production.trees
    for at in range(network.first_link, network.first_link + 2 * network.input_count):
        link = plant.links[at]
        own = plant.production.flows[link.node]
        if link.is_backward:
            continue
        weight = deficit(own.design, own.flow)
        is_round = weight > 0 and _search(plant, network, link.start, link.to)
        if is_round and (network.is_directed or _search(plant, network, link.to, link.start)):
            weight = 0.0
        slot = gate.first_slot + link.place
        if weight != trees.weights[slot]:
            share_down_to(plant, gate, slot)
            set_input(trees, gate, False, slot, own.flow, weight)
