"""A network follows the changes of its links, and weighs those that share its loss."""

import math

from simcore.compiler.instructions import either
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.production import MET
from simcore.solvers.event.bit_sets import exclude, include
from simcore.solvers.event.flow_trees import deficit, set_input
from simcore.solvers.event.losses import share_down_to
from simcore.solvers.event.network_state import ROUNDING, Link, Network, failed_inputs
from simcore.solvers.event.networks import augmenting, cut_tree
from simcore.solvers.event.state import FLOW, EventState, has


@inlined
def reset_networks(plant: EventState) -> None:
    for row in range(len(plant.networks.rows)):
        reset_network(plant, row)


@kernel
def reset_network(plant: EventState, row: int) -> None:
    """Read all links afresh. No flow is kept, so that no rounding passes between histories."""
    network = plant.networks.rows[row]
    network.is_weighed = False
    if network.root == NONE:
        augmenting.empty(plant.networks, network)
    if not has(plant, FLOW):
        _count_failed_inputs(plant, network)
    for place in range(network.link_count):
        link = plant.networks.links[network.first_link + place]
        if link.capacity != _capacity(plant, link):
            change_link(plant, row, place)


@inlined
def _count_failed_inputs(plant: EventState, network: Network) -> None:
    failed, details = failed_inputs(plant.networks, network), plant.details[network.node]
    for word in range(len(failed)):
        failed[word] = 0
    for at in range(network.first_link, network.first_link + network.link_count):
        plant.networks.links[at].failed_inputs = 0
    for place in range(details.input_count):
        if plant.nodes[plant.inputs[details.first_input + place]].failed:
            include(failed, place)
            link = plant.networks.link_of_input[network.first_input + place]
            plant.networks.links[link].failed_inputs += 1


@kernel
def change_input(plant: EventState, row: int, place: int, has_failed: bool) -> None:
    """Without production."""
    networks, network = plant.networks, plant.networks.rows[row]
    if has_failed:
        include(failed_inputs(networks, network), place)
    else:
        exclude(failed_inputs(networks, network), place)
    at = networks.link_of_input[network.first_input + place]
    networks.links[at].failed_inputs += 1 if has_failed else -1
    if networks.links[at].failed_inputs == has_failed:
        change_link(plant, row, at - network.first_link)


@kernel
def change_link(plant: EventState, row: int, place: int) -> None:
    """With production, call it once the link's new flow has been entered in its slot."""
    networks, network = plant.networks, plant.networks.rows[row]
    link = networks.links[network.first_link + place]
    if network.root != NONE:
        link.capacity, network.is_weighed = _capacity(plant, link), False
        cut_tree.adapt_cuts(networks, link)
        if has(plant, FLOW):
            cut_tree.mark_stale(networks, link, _deficit(plant, link) > 0)
        return
    # A link that is on no minimum cut, before or after, leaves the other weights as they are.
    network.is_weighed = _is_beside_cuts(plant, network, link)
    link.capacity = _capacity(plant, link)
    augmenting.adapt_flow(networks, network, link)
    network.is_weighed = _is_beside_cuts(plant, network, link)
    if network.is_weighed:
        _set_weight(plant, network, place, False)


@inlined
def _is_beside_cuts(plant: EventState, network: Network, link: Link) -> bool:
    if not network.is_weighed or network.may_grow:
        return False
    return not augmenting.is_on_minimum_cut(plant.networks, network, link)


@kernel
def network_flow(plant: EventState, row: int) -> float:
    """Call it once all inputs have changed."""
    networks, network = plant.networks, plant.networks.rows[row]
    if network.root != NONE:
        network.flow = cut_tree.cuts_of(networks, network.root)[0]
    elif network.may_grow:
        augmenting.maximise_flow(networks, network)
    if has(plant, FLOW) and not network.is_weighed:
        network.is_weighed = network.flow < plant.production.flows[network.node].design * MET
        if network.is_weighed and network.root != NONE:
            _weigh_by_tree(plant, network)
        elif network.is_weighed:
            _weigh_by_search(plant, network)
    return network.flow


@inlined
def _capacity(plant: EventState, link: Link) -> float:
    if has(plant, FLOW):
        return plant.production.flows[link.node].flow
    return either(link.failed_inputs > 0, 0.0, math.inf)


@inlined
def _deficit(plant: EventState, link: Link) -> float:
    return deficit(plant.production.flows[link.node].design, link.capacity)


@inlined
def _weigh_by_search(plant: EventState, network: Network) -> None:
    for place in range(network.link_count):
        link = plant.networks.links[network.first_link + place]
        if _deficit(plant, link):
            is_on_cut = augmenting.is_on_minimum_cut(plant.networks, network, link)
            _set_weight(plant, network, place, is_on_cut)


@inlined
def _weigh_by_tree(plant: EventState, network: Network) -> None:
    networks, index = plant.networks, network.root
    networks.spans[index].minimal, networks.spans[index].next_to_visit = 1, NONE
    while index != NONE:
        span = networks.spans[index]
        if span.link == NONE:
            index = cut_tree.hand_down(networks, index, ROUNDING * network.flow, span.next_to_visit)
        else:
            is_on_cut = span.minimal & span.cutting != 0
            _set_weight(plant, network, span.link - network.first_link, is_on_cut)
            index = span.next_to_visit


@kernel
def _set_weight(plant: EventState, network: Network, place: int, is_on_cut: bool) -> None:
    """Only links on a minimum cut share the loss."""
    trees, gate = plant.production.trees, plant.production.flows[network.node]
    link, slot = plant.networks.links[network.first_link + place], gate.first_slot + place
    weight = either(is_on_cut, _deficit(plant, link), 0.0)
    if weight != trees.weights[slot]:
        share_down_to(plant, gate, slot)
        set_input(trees, gate, False, slot, link.capacity, weight)
