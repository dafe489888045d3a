"""Which models the lifetime kernel takes: those whose failures are formulas in their lives."""

import math
from itertools import chain

from simcore.model.features import features_of
from simcore.model.graph import (
    During,
    Graph,
    Node,
    Parity,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
    is_timeless,
)
from simcore.model.laws import Law, is_never_zero
from simcore.model.phases import starts_of
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.solvers.lifetime.dormancy import SEVERAL, dormancy_in
from simcore.solvers.ties import has_atoms, parts_that_can_tie

# Past these, sorting by insertion costs more than the event kernel does, to run or to set up.
_MOST_KEPT = 64
_MOST_COMPARISONS = 1 << 16

# The bits of a word, after the one for the start.
_MOST_TURNS = 63
# Each takes the steps of its structure again, to find whom to blame.
_MOST_STRETCHES = 64

SUPPORT = Support(
    supports="laws fixed_probability crew_list modes standby_dormancy directed",
    partly={
        "static_logic": f"in each k of n, k or n - k + 1 is at most {_MOST_KEPT}, and the "
        "structure is not very wide",
        "standby": "what waits at another speed is in one unit only, and not in a unit of a unit. "
        "No cold life can be zero. Fixed and other lives that can tie are whole units, and no "
        "dependents",
        "spare_gate": "as for standby. Shared spares are listed in one order, and nothing under "
        "their gates can tie",
        "priority_gate": "nothing under it can tie",
        "dependency": "no failure can set off its own trigger, chains of them are short, and "
        "nothing under a trigger can tie or has a fixed probability",
        "common_cause": "the members have fixed probabilities, or it splits their hazard in a "
        "model with no priority gate or shared spare",
        "negation": "all components have fixed probabilities, and no modes. Or all have lives that "
        "cannot tie, and only static gates are above a negation, with at most "
        f"{_MOST_TURNS} other inputs",
        "phases": "the logic is static, no life can tie, at most one component has a fixed "
        f"probability, and at most {_MOST_STRETCHES} phases begin in the mission",
        "phase_stress": "as for phases",
        "restriction": "it is a sequence under which nothing can tie. Each item after the first is "
        "a component that is no spare, no dependent and no later item of another",
        "network": "it is not large and densely meshed",
        "costs": "the only price is that of down time",
    },
    ignores="labels",
    declines="failed_at_start stopped_ageing repair imperfect_repair logistic_delay crew pool_list "
    "spare_part preventive preventive_calendar preventive_duration inspection inspection_duration "
    "switch_success switch_delay switch staggered revert "
    "renewed_modes derating capacity demand stepped_demand tank warm_up age "
    + " ".join(name for name in OPERATIONS.split() if name not in ("phases", "phase_stress")),
)


def takes(system: System, mission: float) -> bool:
    """Lowering can still find that a failure depends on itself, or takes too many steps or rows."""
    graph = graph_of(system)
    return (
        not SUPPORT.first_declined(features_of(system))
        and all(part.presence == 1 and not part.component.costs for part in graph.parts)
        and all(map(_is_cheap_to_sort, graph.gates))
        and (runs_on_bits(graph) or _has_simple_negations(graph))
        and _has_simple_phases(graph, mission)
        and _has_simple_sequences(graph)
        and _has_simple_dormancy(graph)
        and not _ties_bear_on_order(graph)
    )


@cached
def runs_on_bits(graph: Graph) -> bool:
    """Whether one bit says all about a node in a history."""
    return is_timeless(graph) and not (graph.with_modes or graph.reads_order)


def reads_cascades(graph: Graph) -> bool:
    """Whether it matters in which order the dependents of one event fail."""
    return bool(graph.triggers and _ordering_gates(graph))


@cached
def negated_nodes(graph: Graph) -> frozenset[int]:
    """Those that can work again after they have failed: negations, and the gates above them."""
    negated: set[int] = set()
    for node, gate in graph.numbered_gates():
        if isinstance(gate, Parity) or not negated.isdisjoint(gate.inputs):
            negated.add(node)
    return frozenset(negated)


def lasting_inputs(graph: Graph) -> set[int]:
    """The other inputs of those gates."""
    negated = negated_nodes(graph)
    gates = (gate for node, gate in graph.numbered_gates() if node in negated)
    return {used for gate in gates for used in gate.inputs} - negated


def _has_simple_negations(graph: Graph) -> bool:
    negated = negated_nodes(graph)
    return not negated or (
        all(isinstance(graph.gate(node), Vote | Parity) for node in negated)
        and not any(trigger.node in negated for trigger in graph.triggers)
        and all(part.component.life for part in graph.parts)
        and not parts_that_can_tie(graph)
        and len(lasting_inputs(graph)) <= _MOST_TURNS
    )


def _has_simple_phases(graph: Graph, mission: float) -> bool:
    if not graph.phases:
        return True
    passes = mission / starts_of(one.phase for one in graph.phases)[-1]
    lives = (part.component.life for part in graph.parts)
    return (
        all(isinstance(gate, Vote | During) for gate in graph.gates)
        and not (graph.triggers or parts_that_can_tie(graph))
        and not any(life and has_atoms(life) for life in lives)
        and math.ceil(passes) * len(graph.phases) <= _MOST_STRETCHES
    )


@cached
def _ordering_gates(graph: Graph) -> list[int]:
    sharing = [at for at, gate in graph.gates_of(Spares) if dormancy_in(graph).shares_units(gate)]
    return sharing + [at for at, _ in graph.gates_of(Priority)]


def _is_cheap_to_sort(gate: Node) -> bool:
    kept = 1
    if isinstance(gate, Vote):
        kept = min(gate.failed, len(gate.inputs) - gate.failed + 1)
    elif isinstance(gate, StandbyGroup):
        kept = gate.need
    return kept <= 2 or (kept <= _MOST_KEPT and kept * len(gate.inputs) <= _MOST_COMPARISONS)


def _has_simple_sequences(graph: Graph) -> bool:
    later, items = dormancy_in(graph).follows, [one.inputs for one in graph.restrictions]
    return (
        all(one.is_sequence for one in graph.restrictions)
        and all(item < len(graph.parts) for item in later)
        and not any(part in later for trigger in graph.triggers for part in trigger.fails)
        and graph.below(*chain(*items)).isdisjoint(parts_that_can_tie(graph) | negated_nodes(graph))
    )


def _has_simple_dormancy(graph: Graph) -> bool:
    """A spare that fails as it starts would need the event kernel's order within an instant."""
    dormancy = dormancy_in(graph)
    for part, factor in dormancy.factors.items():
        life = graph.parts[part].component.life
        if dormancy.unit_of[part] == SEVERAL or (not factor and _can_be_zero(life)):
            return False
    return True


def _can_be_zero(life: Law | None) -> bool:
    return life is None or (has_atoms(life) and not is_never_zero(life))


def _ties_bear_on_order(graph: Graph) -> bool:
    """Whether failures at one instant can matter beyond criticality, in an order that keys lack."""
    tied, dormancy = parts_that_can_tie(graph), dormancy_in(graph)
    if graph.shocks and reads_cascades(graph):
        return True
    under_triggers = graph.below(*(trigger.node for trigger in graph.triggers))
    if any(graph.parts[at].component.life is None for at in under_triggers if not graph.gate(at)):
        return True
    if not tied.isdisjoint(under_triggers | graph.below(*_ordering_gates(graph))):
        return True
    # The start of a spare is exact only where it is the end of a whole unit's own life.
    trains = (unit for unit in dormancy.claimants if unit >= len(graph.parts))
    dependents = {part for trigger in graph.triggers for part in trigger.fails}
    indirect = graph.below(*trains) | (dependents & dormancy.claimants.keys())
    return bool(dormancy.factors) and any(graph.parts[at].component.life for at in tied & indirect)
