"""The choice of a method for each module: closed form, renewal, Markov chain or convolution."""

from dataclasses import replace

from analytic.convolution.standby_life import StandbyLife
from analytic.effort import OutOfReach, counted, time_limit
from analytic.laws.law import Lifetime
from simcore.model.features import features_of
from simcore.model.graph import Part, Priority, SharedLoad, Spares, StandbyGroup, depends_on
from simcore.model.system import System
from simcore.solvers.exact.behaviour import GRID_TOLERANCE, Behaviour, Combination, FirstFailure
from simcore.solvers.exact.decomposition import Decomposition, decompose
from simcore.solvers.exact.dynamic import dynamic_chain
from simcore.solvers.exact.lumped import lumped_chain
from simcore.solvers.exact.modules import Module, anonymous, module_of
from simcore.solvers.exact.single_component import irreversible, part_behaviour
from simcore.solvers.exact.support import CONVOLUTION, EXACT
from simcore.solvers.exact.translation import analytic_law, first_life
from simcore.solvers.exact.warm_up import after_warm_up

_BRIEF_SECONDS = 5


def combine(decomposition: Decomposition, mission: float | None) -> Combination:
    """Solve each module. ``mission`` is None inside a standby unit, which may run at any time."""
    dependent = [module for module in decomposition.modules if isinstance(module, Module)]
    for module in dependent:
        # Refuse before any work is spent on the other modules.
        reason = obstacle(module) if mission else "it lies inside another standby group"
        if reason and not _is_convolution(module):
            raise OutOfReach(f"{describe_coupling(module)}, and {reason}")
    known: dict[Part, Behaviour] = {}
    warm_up = decomposition.warm_up

    def of_part(part: Part) -> Behaviour:
        if (kind := anonymous(part)) not in known:
            known[kind] = solve_part(part, mission or 1.0, warm_up)
        return known[kind]

    behaviours = [
        of_part(module) if isinstance(module, Part) else _solve_module(module, mission, warm_up)
        for module in counted(decomposition.modules, "modules")
    ]
    return Combination(decomposition.structure(), behaviours)


def has_method(system: System, mission: float | None) -> bool:
    """Whether a brief try solves all of its modules."""
    # A module no longer shows its system's shutdowns, shifts or phases.
    if system.phases or EXACT.first_declined(features_of(system)):
        return False
    try:
        with time_limit(_BRIEF_SECONDS):
            combine(decompose(module_of(system)), mission or 1.0)
    except OutOfReach:
        return False
    return True


def describe_coupling(module: Module) -> str:
    """Why the components of a module cannot be taken one by one."""
    for name, gate in zip(module.graph.gate_names, module.graph.gates, strict=True):
        if isinstance(gate, StandbyGroup):
            repaired = " under repair" if module.has_repair else ""
            return f"{name} is a standby group{repaired}"
        if isinstance(gate, SharedLoad):
            return f"{name} shares a load"
        if isinstance(gate, Priority | Spares):
            return f"{name} depends on the order of failures"
    for trigger in module.graph.triggers:
        return f"{module.graph.names[trigger.node]} fails other components"
    if module.graph.restrictions:
        return "a sequence or an exclusion ties components together"
    if module.crews:
        return f"components wait for the crew {next(iter(module.crews))}"
    if not module.ages_while_down:
        return "ageing stops while the system is down"
    return "repairs can come before the system's first failure"


def solve_part(part: Part, mission: float, warm_up: float) -> Behaviour:
    try:
        return part_behaviour(part, mission, warm_up)
    except OutOfReach as reason:
        raise OutOfReach(f"for {part.name}, {reason}") from None


def _solve_module(module: Module, mission: float | None, warm_up: float) -> Behaviour:
    if mission and not obstacle(module):
        try:
            return solve_chain(replace(module, warm_up=warm_up), mission)
        except OutOfReach as reason:
            if not _is_convolution(module):
                raise OutOfReach(f"{describe_coupling(module)}, and {reason}") from None
    return after_warm_up(
        irreversible("convolution", GRID_TOLERANCE, _standby_life(module)), warm_up
    )


def _is_convolution(module: Module) -> bool:
    """Whether it is a standby group of independent units, run one at a time and never repaired."""
    graph = module.graph
    if CONVOLUTION.first_declined(module.features):
        return False
    group = graph.gates[-1] if graph.top == len(graph.names) - 1 and graph.gates else None
    if not (isinstance(group, StandbyGroup) and group.need == 1 and module.stays_down):
        return False
    return sum(len(graph.below(node)) for node in depends_on(group)) == len(graph.names) - 1


def _standby_life(module: Module) -> StandbyLife:
    group = module.graph.gates[-1]
    assert isinstance(group, StandbyGroup)
    units = [_lifetime(module, unit) for unit in group.inputs]
    switch = None if group.switch is None else _lifetime(module, group.switch)
    if group.switch_success < 1 and any(0 in unit.atoms()[0] for unit in units[1:]):
        raise OutOfReach(
            f"{describe_coupling(module)} with a fallible switch and a spare failed at time 0"
        )
    return StandbyLife(
        units, dormancy=group.dormancy, switch_success=group.switch_success, switch=switch
    )


def _lifetime(module: Module, node: int) -> Lifetime:
    if node < len(module.graph.parts):
        part = module.graph.parts[node]
        is_whole = part.presence == part.hazard_share == 1 and not part.component.failed_at_start
        if part.component.life and is_whole:
            return first_life(part.component) or analytic_law(part.component.life)
    return combine(decompose(module.extract(module.graph.below(node), node)), mission=None)


def obstacle(module: Module) -> str | None:
    """The first feature that keeps a module from being a chain of either kind."""
    return dynamic_chain.obstacle(module) if _is_dynamic(module) else lumped_chain.obstacle(module)


def solve_chain(module: Module, mission: float) -> Behaviour:
    if _is_dynamic(module):
        return dynamic_chain.solve_chain(module, mission)
    behaviour = lumped_chain.solve_chain(module, mission)
    if module.stays_down and not module.is_timeless:
        # The mean life needs its state long after the mission.
        first = lumped_chain.solve_first_failure(module)
        mean_life = None if module.warm_up else first.mean
        return replace(behaviour, state=first.state, mean_life=mean_life)
    return behaviour


def solve_first_failure(module: Module) -> FirstFailure:
    if _is_dynamic(module):
        return dynamic_chain.solve_first_failure(module)
    return lumped_chain.solve_first_failure(module)


def _is_dynamic(module: Module) -> bool:
    return module.graph.reads_order or bool(
        lumped_chain.obstacle(module) and not dynamic_chain.obstacle(module)
    )
