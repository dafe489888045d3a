"""Choosing a cut from the top gate down, and sharing an outage among the cuts that it holds.

The same walk, kept to failed nodes, would pick each cut of an outage with some probability.
Those probabilities add up to 1, so with them as shares no outage is counted twice.
"""

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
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
    Network,
)
from simcore.solvers.rare.menus import choose, luck, note_taken, odds_in_force
from simcore.solvers.rare.quest import Quest


@kernel
def choose_cut(quest: Quest) -> None:
    for index in range(len(quest.marks)):
        mark = quest.marks[index]
        mark.is_certain, mark.certain_inputs, mark.cut_units = False, 0, 0
    quest.required_count = quest.fork_count = quest.branch_count = 0
    if quest.steering[0].aims:
        _require(quest, quest.plant.top)
    # Depth first, so that a shared event is found before its other gates look elsewhere.
    while quest.unexplained_count:
        quest.unexplained_count -= 1
        _explain(quest, quest.unexplained[quest.unexplained_count])


@kernel
def share_of_cut(quest: Quest) -> float:
    """The cut's share of the present outage, over the probability that it was chosen."""
    plant = quest.plant
    for at in range(quest.required_count):
        if not plant.nodes[quest.required[at]].failed:
            return 0.0
    for at in range(len(quest.fallible_groups)):
        group = plant.groups[quest.fallible_groups[at]]
        size = quest.marks[group.node].cut_units
        if size and size != earlier(plant.nodes[group.node].failed_inputs, exhausting(group)):
            return 0.0
    share = 1.0
    for at in range(quest.fork_count):
        fork, open_odds, failed_odds = quest.forks[at], 0.0, 0.0
        for place in range(fork.branch_count - 1, -1, -1):
            branch = quest.branches[fork.first_branch + place]
            open_odds += quest.options[branch.option].odds
            failed_odds += quest.options[branch.option].odds * plant.nodes[branch.node].failed
            if place < fork.taken:
                share *= open_odds / failed_odds
    return share


@inlined
def exhausting(group: Group) -> int:
    """How many failed units leave the group failed, however well it switches."""
    return group.unit_count - group.need + 1


@inlined
def _explain(quest: Quest, index: int) -> None:
    """Require some inputs without whose failure this node could not be failed."""
    plant = quest.plant
    node, fan, mark = plant.nodes[index], plant.fans[index], quest.marks[index]
    if node.kind == PART:
        return
    if node.kind == NETWORK:
        while _list_a_path(quest, plant.networks[node.detail]):
            _take_branches(quest, 1)
        return
    if node.kind == PRIORITY_OR:
        _require(quest, plant.inputs[fan.first_input])
        return
    needed = 1
    if node.kind == VOTE or node.kind == PARITY:
        needed = node.threshold
    elif node.kind == PRIORITY_AND or node.kind == SPARES:
        needed = fan.input_count
    elif node.kind == GROUP:
        needed = exhausting(plant.groups[node.detail])
        if mark.size_menu != NONE:
            needed = mark.cut_units = 1 + choose(quest, mark.size_menu, needed)
    if needed > mark.certain_inputs:
        _open_fork(quest)
        for at in range(fan.first_input, fan.first_input + fan.input_count):
            if not quest.marks[plant.inputs[at]].is_certain:
                _add_branch(quest, plant.inputs[at], at)
        _take_branches(quest, needed - mark.certain_inputs)


@inlined
def _open_fork(quest: Quest) -> None:
    fork = quest.forks[quest.fork_count]
    fork.first_branch, fork.branch_count = quest.branch_count, 0


@kernel
def _add_branch(quest: Quest, node: int, option: int) -> None:
    branch = quest.branches[quest.branch_count]
    branch.node, branch.option = node, option
    quest.branch_count += 1
    quest.forks[quest.fork_count].branch_count += 1


@kernel
def _take_branches(quest: Quest, count: int) -> None:
    """Take so many branches of the open fork, one after another, and move them to its front."""
    fork = quest.forks[quest.fork_count]
    first, end = fork.first_branch, fork.first_branch + fork.branch_count
    if count < fork.branch_count:
        fork.taken = count
        quest.fork_count += 1
        quest.steering[0].choices += count
    for at in range(first, first + count):
        branch = quest.branches[at]
        if count < fork.branch_count:
            other = quest.branches[_any_branch(quest, at, end)]
            branch.node, other.node = other.node, branch.node
            branch.option, other.option = other.option, branch.option
        note_taken(quest, branch.option)
        _require(quest, branch.node)


@inlined
def _any_branch(quest: Quest, first: int, end: int) -> int:
    total = broad_total = 0.0
    for at in range(first, end):
        option = quest.options[quest.branches[at].option]
        total, broad_total = total + option.odds, broad_total + option.broad_odds
    left, at = luck(quest) * (broad_total if quest.is_broad else total), first - 1
    while left >= 0 and at < end - 1:
        at += 1
        left -= odds_in_force(quest, quest.branches[at].option)
    option = quest.options[quest.branches[at].option]
    quest.broad_ratio *= option.broad_odds / broad_total / (option.odds / total)
    return at


@kernel
def _require(quest: Quest, index: int) -> None:
    plant = quest.plant
    if quest.marks[index].is_certain:
        return
    quest.required[quest.required_count] = index
    quest.required_count += 1
    quest.unexplained[quest.unexplained_count] = index
    quest.unexplained_count += 1
    # The gates that this settles come free, so that a shared event is not paid for twice.
    quest.marks[index].is_certain = True
    quest.rising[0], count = index, 1
    while count:
        count -= 1
        node = plant.nodes[quest.rising[count]]
        for at in range(node.first_user, node.first_user + node.user_count):
            user, mark = plant.nodes[plant.users[at]], quest.marks[plant.users[at]]
            mark.certain_inputs += 1
            is_settled = user.kind == VOTE and mark.certain_inputs >= user.threshold
            if (is_settled or user.kind == UNIT) and not mark.is_certain:
                mark.is_certain = True
                quest.rising[count] = plant.users[at]
                count += 1


@kernel
def _list_a_path(quest: Quest, network: Network) -> bool:
    """Open a fork with the links of a shortest path that the cut has left, if there is one."""
    plant, trails = quest.plant, quest.trails
    for index in range(network.source, network.source + network.junction_count):
        trails[index].previous = trails[index].next_to_visit = NONE
    visiting = last = trails[network.source].previous = network.source
    while visiting != NONE and trails[network.sink].previous == NONE:
        junction = plant.junctions[visiting]
        for at in range(junction.first_link, junction.first_link + junction.link_count):
            link = plant.links[at]
            if trails[link.to].previous == NONE and not quest.marks[link.node].is_certain:
                trails[link.to].previous, trails[link.to].link = visiting, at
                trails[last].next_to_visit = link.to
                last = link.to
        visiting = trails[visiting].next_to_visit
    if trails[network.sink].previous == NONE:
        return False
    _open_fork(quest)
    index = network.sink
    while index != network.source:
        _add_branch(
            quest, plant.links[trails[index].link].node, quest.link_menu + trails[index].link
        )
        index = trails[index].previous
    return True
