"""Choosing a cut from the top gate down, and sharing an outage among the cuts that it holds.

The same walk, kept to failed nodes, would pick each cut of an outage with some probability.
Those probabilities add up to 1, so with them as shares no outage is counted twice.
"""

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.network_state import Network
from simcore.solvers.event.node_state import (
    GROUP,
    NETWORK,
    PARITY,
    PART,
    PRIORITY_AND,
    PRIORITY_OR,
    SPARES,
    UNIT,
    VOTE,
    Group,
)
from simcore.solvers.rare.proposals import choose, next_uniform, note_taken, probability_in_use
from simcore.solvers.rare.state import RareState


@kernel
def choose_cut(rare: RareState) -> None:
    for index in range(len(rare.cut_nodes)):
        cut_node = rare.cut_nodes[index]
        cut_node.is_certain, cut_node.certain_inputs, cut_node.cut_units = False, 0, 0
    rare.required_count = rare.fork_count = rare.branch_count = 0
    if rare.tuning[0].is_forcing:
        _require(rare, rare.plant.top)
    # Depth first, so that a shared event is found before its other gates look elsewhere.
    while rare.unexpanded_count:
        rare.unexpanded_count -= 1
        _expand(rare, rare.unexpanded[rare.unexpanded_count])


@kernel
def share_of_cut(rare: RareState) -> float:
    """The cut's share of the present outage, over the probability that it was chosen."""
    plant = rare.plant
    for at in range(rare.required_count):
        if not plant.nodes[rare.required[at]].failed:
            return 0.0
    for at in range(len(rare.fallible_groups)):
        group = plant.groups[rare.fallible_groups[at]]
        size = rare.cut_nodes[group.node].cut_units
        failed = plant.nodes[group.node].failed_inputs
        if size and size != smaller_int(failed, failures_to_exhaust(group)):
            return 0.0
    share = 1.0
    for at in range(rare.fork_count):
        fork, open_total, failed_total = rare.forks[at], 0.0, 0.0
        for place in range(fork.branch_count - 1, -1, -1):
            branch = rare.branches[fork.first_branch + place]
            probability = rare.options[branch.option].probability
            open_total += probability
            failed_total += probability * plant.nodes[branch.node].failed
            if place < fork.taken:
                share *= open_total / failed_total
    return share


@inlined
def failures_to_exhaust(group: Group) -> int:
    """How many failed units leave the group failed, however well it switches."""
    return group.unit_count - group.need + 1


@inlined
def _expand(rare: RareState, index: int) -> None:
    """Require some inputs without whose failure this node could not be failed."""
    plant = rare.plant
    node, detail, cut_node = plant.nodes[index], plant.details[index], rare.cut_nodes[index]
    if node.kind == PART:
        return
    if node.kind == NETWORK:
        while _list_a_path(rare, plant.networks.rows[node.row]):
            _take_branches(rare, 1)
        return
    if node.kind == PRIORITY_OR:
        _require(rare, plant.inputs[detail.first_input])
        return
    needed = 1
    if node.kind == VOTE or node.kind == PARITY:
        needed = node.threshold
    elif node.kind == PRIORITY_AND or node.kind == SPARES:
        needed = detail.input_count
    elif node.kind == GROUP:
        needed = failures_to_exhaust(plant.groups[node.row])
        if cut_node.size_proposal != NONE:
            needed = cut_node.cut_units = 1 + choose(rare, cut_node.size_proposal, needed)
    if needed > cut_node.certain_inputs:
        _open_fork(rare)
        for at in range(detail.first_input, detail.first_input + detail.input_count):
            if not rare.cut_nodes[plant.inputs[at]].is_certain:
                _add_branch(rare, plant.inputs[at], at)
        _take_branches(rare, needed - cut_node.certain_inputs)


@inlined
def _open_fork(rare: RareState) -> None:
    fork = rare.forks[rare.fork_count]
    fork.first_branch, fork.branch_count = rare.branch_count, 0


@kernel
def _add_branch(rare: RareState, node: int, option: int) -> None:
    branch = rare.branches[rare.branch_count]
    branch.node, branch.option = node, option
    rare.branch_count += 1
    rare.forks[rare.fork_count].branch_count += 1


@kernel
def _take_branches(rare: RareState, count: int) -> None:
    """Take ``count`` branches of the open fork, one after another, and move them to its front."""
    fork = rare.forks[rare.fork_count]
    first, end = fork.first_branch, fork.first_branch + fork.branch_count
    if count < fork.branch_count:
        fork.taken = count
        rare.fork_count += 1
        rare.tuning[0].choices += count
    for at in range(first, first + count):
        branch = rare.branches[at]
        if count < fork.branch_count:
            other = rare.branches[_any_branch(rare, at, end)]
            branch.node, other.node = other.node, branch.node
            branch.option, other.option = other.option, branch.option
        note_taken(rare, branch.option)
        _require(rare, branch.node)


@inlined
def _any_branch(rare: RareState, first: int, end: int) -> int:
    total = defensive_total = 0.0
    for at in range(first, end):
        option = rare.options[rare.branches[at].option]
        total += option.probability
        defensive_total += option.defensive_probability
    left, at = next_uniform(rare) * (defensive_total if rare.is_defensive else total), first - 1
    while left >= 0 and at < end - 1:
        at += 1
        left -= probability_in_use(rare, rare.branches[at].option)
    option = rare.options[rare.branches[at].option]
    tuned = option.probability / total
    rare.defensive_ratio *= option.defensive_probability / defensive_total / tuned
    return at


@kernel
def _require(rare: RareState, index: int) -> None:
    plant = rare.plant
    if rare.cut_nodes[index].is_certain:
        return
    rare.required[rare.required_count] = index
    rare.required_count += 1
    rare.unexpanded[rare.unexpanded_count] = index
    rare.unexpanded_count += 1
    # Mark the gates that this node fails, so that they need no further failure.
    rare.cut_nodes[index].is_certain = True
    rare.propagating[0], count = index, 1
    while count:
        count -= 1
        node = plant.nodes[rare.propagating[count]]
        for at in range(node.first_parent, node.first_parent + node.parent_count):
            parent, cut_node = plant.nodes[plant.parents[at]], rare.cut_nodes[plant.parents[at]]
            cut_node.certain_inputs += 1
            is_settled = parent.kind == VOTE and cut_node.certain_inputs >= parent.threshold
            if (is_settled or parent.kind == UNIT) and not cut_node.is_certain:
                cut_node.is_certain = True
                rare.propagating[count] = plant.parents[at]
                count += 1


@kernel
def _list_a_path(rare: RareState, network: Network) -> bool:
    """Open a fork with the links of a shortest path that the cut has left, if there is one."""
    networks, visits = rare.plant.networks, rare.visits
    for index in range(network.source, network.source + network.junction_count):
        visits[index].previous = visits[index].next_to_visit = NONE
    visiting = last = visits[network.source].previous = network.source
    while visiting != NONE and visits[network.sink].previous == NONE:
        junction = networks.junctions[visiting]
        for at in range(junction.first_arc, junction.first_arc + junction.arc_count):
            arc = networks.arcs[at]
            is_cut = rare.cut_nodes[networks.links[arc.link].node].is_certain
            if visits[arc.to].previous == NONE and not is_cut:
                visits[arc.to].previous, visits[arc.to].link = visiting, at
                visits[last].next_to_visit = arc.to
                last = arc.to
        visiting = visits[visiting].next_to_visit
    if visits[network.sink].previous == NONE:
        return False
    _open_fork(rare)
    index = network.sink
    while index != network.source:
        at = visits[index].link
        _add_branch(rare, networks.links[networks.arcs[at].link].node, rare.link_proposal + at)
        index = visits[index].previous
    return True
