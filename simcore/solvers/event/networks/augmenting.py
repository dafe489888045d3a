"""A maximum flow that is kept from one change to the next, by shortest augmenting paths.

What a link can no longer carry is sent round it. A larger capacity matters only across the last cut
found. An unlimited flow is held as a flow of 1 along unlimited links.
"""

import math

from simcore.compiler.instructions import either, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.network_state import ROUNDING, Arc, Link, Network, Networks


@kernel
def empty(networks: Networks, network: Network) -> None:
    network.flow, network.may_grow = 0.0, True
    for at in range(network.first_link, network.first_link + network.link_count):
        networks.links[at].carried = 0.0


@inlined
def adapt_flow(networks: Networks, network: Network, link: Link) -> None:
    """After a change in a link's capacity."""
    excess = abs(link.carried) - _capacity(network, link)
    if excess > _negligible(network):
        _send_round(networks, network, link, excess)
    elif network.flow < math.inf:
        start, end = networks.junctions[link.start], networks.junctions[link.end]
        network.may_grow |= (start.source_side == network.source_side) != (
            end.source_side == network.source_side
        )


@kernel
def _send_round(networks: Networks, network: Network, link: Link, excess: float) -> None:
    start, end = (link.start, link.end) if link.carried > 0 else (link.end, link.start)
    link.carried -= either(link.carried > 0, excess, -excess)
    while excess > _negligible(network):
        if not _search(networks, network, start, end, end):
            empty(networks, network)
            return
        amount = smaller(excess, _least_room(networks, network, start, end))
        _send(networks, start, end, amount)
        excess -= amount


@kernel
def maximise_flow(networks: Networks, network: Network) -> None:
    source, sink = network.source, network.sink
    while network.flow < math.inf and _search(networks, network, source, sink, sink):
        amount = _least_room(networks, network, source, sink)
        if amount == math.inf:
            empty(networks, network)
        _send(networks, source, sink, either(amount == math.inf, 1.0, amount))
        network.flow += amount
    network.may_grow, network.source_side = False, networks.searches
    reached = source if network.flow < math.inf else NONE
    while reached != NONE:
        networks.junctions[reached].source_side = network.source_side
        reached = networks.junctions[reached].next_to_visit


@inlined
def is_on_minimum_cut(networks: Networks, network: Network, link: Link) -> bool:
    return _is_parted(networks, network, link.start, link.end) or (
        not network.is_directed and _is_parted(networks, network, link.end, link.start)
    )


@kernel
def _is_parted(networks: Networks, network: Network, near: int, far: int) -> bool:
    """Whether a minimum cut has one junction on the source's side, and the other on the sink's."""
    return not (
        _search(networks, network, near, far, network.sink)
        or _search(networks, network, network.source, far, network.sink)
    )


@inlined
def _capacity(network: Network, link: Link) -> float:
    return either(
        network.flow < math.inf, link.capacity, either(link.capacity < math.inf, 0.0, 1.0)
    )


@inlined
def _negligible(network: Network) -> float:
    return either(network.flow < math.inf, ROUNDING * network.flow, 0.0)


@inlined
def _room(networks: Networks, network: Network, arc: Arc) -> float:
    link = networks.links[arc.link]
    capacity = either(arc.is_backward & network.is_directed, 0.0, _capacity(network, link))
    return capacity + either(arc.is_backward, link.carried, -link.carried)


@kernel
def _search(networks: Networks, network: Network, start: int, goal: int, other_goal: int) -> bool:
    """Whether arcs with room lead to either goal. Breadth first, a near one costs little."""
    junctions, negligible = networks.junctions, _negligible(network)
    search = networks.searches = networks.searches + 1
    junctions[start].search, junctions[start].next_to_visit = search, NONE
    visiting = last = start
    while visiting != NONE:
        if (junctions[goal].search == search) | (junctions[other_goal].search == search):
            return True
        junction = junctions[visiting]
        for at in range(junction.first_arc, junction.first_arc + junction.arc_count):
            arc = networks.arcs[at]
            neighbour = junctions[arc.to]
            if neighbour.search != search and _room(networks, network, arc) > negligible:
                neighbour.search, neighbour.came_by, neighbour.next_to_visit = search, at, NONE
                junctions[last].next_to_visit, last = arc.to, arc.to
        visiting = junction.next_to_visit
    return False


@inlined
def _origin(networks: Networks, arc: Arc) -> int:
    link = networks.links[arc.link]
    return link.start + link.end - arc.to


@kernel
def _least_room(networks: Networks, network: Network, start: int, end: int) -> float:
    """Along the path that the last search found."""
    room = math.inf
    while end != start:
        arc = networks.arcs[networks.junctions[end].came_by]
        room, end = smaller(room, _room(networks, network, arc)), _origin(networks, arc)
    return room


@kernel
def _send(networks: Networks, start: int, end: int, amount: float) -> None:
    while end != start:
        arc = networks.arcs[networks.junctions[end].came_by]
        networks.links[arc.link].carried += either(arc.is_backward, -amount, amount)
        end = _origin(networks, arc)
