"""Whether a network still joins its source to its sink."""

from simcore.compiler.jit import kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.logic import Network
from simcore.solvers.event.plant import Plant


@kernel
def is_cut(plant: Plant, network: Network) -> bool:
    junctions = plant.junctions
    for index in range(network.source, network.source + network.junction_count):
        junctions[index].reached = False
    visiting = network.source
    junctions[visiting].reached, junctions[visiting].next_to_visit = True, NONE
    while visiting != NONE:
        junction = junctions[visiting]
        visiting = junction.next_to_visit
        for at in range(junction.first_link, junction.first_link + junction.link_count):
            link = plant.links[at]
            neighbour = junctions[link.to]
            if neighbour.reached or plant.nodes[link.node].failed:
                continue
            if link.to == network.sink:
                return False
            neighbour.reached, neighbour.next_to_visit = True, visiting
            visiting = link.to
    return True
