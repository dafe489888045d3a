"""Choosing a method for each piece."""

from analytic.convolution import Lifetime, StandbyLife
from analytic.effort import OutOfReach, check_time
from simcore.model.graph import Part, Priority, Spares, StandbyGroup, depends_on
from simcore.solvers.exact.behaviour import ON_A_GRID, Behaviour
from simcore.solvers.exact.chain_choice import obstacle, solve_chain
from simcore.solvers.exact.combination import Combination
from simcore.solvers.exact.components import lasting, part_behaviour
from simcore.solvers.exact.cutting import Cut, cut
from simcore.solvers.exact.pieces import Piece, nameless
from simcore.solvers.exact.translation import analytic_law


def combine(pieces: Cut, mission: float | None) -> Combination:
    """No mission is for the inside of a standby unit, whose density is needed at all times."""
    knots = [piece for piece in pieces.pieces if isinstance(piece, Piece)]
    for knot in knots:
        # Refuse before any work is spent on the other pieces.
        in_the_way = obstacle(knot) if mission else "it lies inside another standby group"
        if in_the_way and not _is_convolution(knot):
            raise OutOfReach(f"{describe_tie(knot)}, and {in_the_way}")
    known: dict[Part, Behaviour] = {}

    def of_part(part: Part) -> Behaviour:
        if (kind := nameless(part)) not in known:
            known[kind] = _solve_part(part, mission or 1.0)
        return known[kind]

    behaviours = [
        of_part(piece) if isinstance(piece, Part) else _solve_knot(piece, mission)
        for piece in pieces.pieces
    ]
    return Combination(pieces.structure(), behaviours)


def describe_tie(piece: Piece) -> str:
    """Why the components of a piece cannot be taken one by one."""
    for name, gate in zip(piece.graph.gate_names, piece.graph.gates, strict=True):
        if isinstance(gate, StandbyGroup):
            repaired = " under repair" if piece.has_repair else ""
            return f"{name} is a standby group{repaired}"
        if isinstance(gate, Priority | Spares):
            return f"{name} depends on the order of failures"
    for trigger in piece.graph.triggers:
        return f"{piece.graph.names[trigger.node]} fails other components"
    if piece.graph.restrictions:
        return "a sequence or an exclusion ties components together"
    if piece.crews:
        return f"components wait for the crew {next(iter(piece.crews))}"
    if not piece.ages_while_down:
        return "ageing stops while the system is down"
    return "repairs can come before the system's first failure"


def _solve_part(part: Part, mission: float) -> Behaviour:
    check_time()
    try:
        return part_behaviour(part, mission)
    except OutOfReach as reason:
        raise OutOfReach(f"for {part.name}, {reason}") from None


def _solve_knot(knot: Piece, mission: float | None) -> Behaviour:
    if mission and not obstacle(knot):
        try:
            return solve_chain(knot, mission)
        except OutOfReach as reason:
            if not _is_convolution(knot):
                raise OutOfReach(f"{describe_tie(knot)}, and {reason}") from None
    return lasting("convolution", ON_A_GRID, _standby_life(knot))


def _is_convolution(knot: Piece) -> bool:
    """Whether it is a standby group of independent units, run one at a time and never repaired."""
    graph = knot.graph
    if any(part.component.preventive for part in graph.parts):
        return False
    group = graph.gates[-1] if graph.top == len(graph.names) - 1 and graph.gates else None
    if not (isinstance(group, StandbyGroup) and group.need == 1 and knot.stays_down):
        return False
    return sum(len(graph.below(node)) for node in depends_on(group)) == len(graph.names) - 1


def _standby_life(knot: Piece) -> StandbyLife:
    group = knot.graph.gates[-1]
    assert isinstance(group, StandbyGroup)
    units = [_lifetime(knot, unit) for unit in group.inputs]
    switch = None if group.switch is None else _lifetime(knot, group.switch)
    if group.switch_success < 1 and any(0 in unit.atoms()[0] for unit in units[1:]):
        raise OutOfReach(
            f"{describe_tie(knot)} with a fallible switch and a spare failed at time 0"
        )
    return StandbyLife(
        units, dormancy=group.dormancy, switch_success=group.switch_success, switch=switch
    )


def _lifetime(knot: Piece, node: int) -> Lifetime:
    if node < len(knot.graph.parts):
        part = knot.graph.parts[node]
        is_whole = part.presence == part.hazard_share == 1 and not part.component.failed_at_start
        if part.component.life and is_whole:
            return analytic_law(part.component.life)
    return combine(cut(knot.extract(knot.graph.below(node), node)), mission=None)
