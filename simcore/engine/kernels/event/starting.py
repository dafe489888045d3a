"""Time zero: everything new, and the fixed probabilities drawn (rule 1)."""

from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE, Bits
from simcore.engine.kernels.event import log, pending
from simcore.engine.kernels.event.ageing import failure_time
from simcore.engine.kernels.event.calendar import (
    cancel_failure,
    clear,
    failure_key,
    leaf_of,
    lives_of,
    play_all_rounds,
)
from simcore.engine.kernels.event.gates import set_failed, settle
from simcore.engine.kernels.event.plant import (
    DELAYS,
    LOST,
    RUNNING,
    STOPS,
    WAITING,
    WORKING,
    Plant,
    has,
)
from simcore.engine.kernels.sampling import draw, rewind


@kernel
def start_new(plant: Plant, history: Bits) -> None:
    plant.now = plant.changed_at = plant.uptime = plant.downtime = 0.0
    plant.down = plant.past_mission = False
    plant.failures = 0
    for index in range(len(plant.nodes)):
        node = plant.nodes[index]
        node.failed, node.failed_inputs = node.failed_at_start, node.failed_inputs_at_start
    for index in range(len(plant.ageing)):
        plant.ageing[index].speed = plant.ageing[index].speed_at_start
    if has(plant, DELAYS | STOPS):
        clear(plant.calendar.work)
        for index in range(len(plant.logistics)):
            rewind(plant.logistics[index].delay, history)
    _gather_crews(plant)
    _assign_duties(plant, history)
    _install_components(plant, history)


@inlined
def _gather_crews(plant: Plant) -> None:
    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        crew.free, crew.queued = crew.size, 0
        crew.jobs = crew.busy = crew.wait = 0.0
    for index in range(len(plant.queues)):
        plant.queues[index].head = NONE


@inlined
def _assign_duties(plant: Plant, history: Bits) -> None:
    for index in range(len(plant.groups)):
        group = plant.groups[index]
        group.running, group.waiting = group.need, group.unit_count - group.need
        group.reserved = group.demands = 0
        for place in range(group.unit_count):
            unit = plant.units[group.first_unit + place]
            unit.duty = RUNNING if place < group.need else WAITING
            rewind(unit.switch_luck, history)
            rewind(unit.switch_delay, history)


@inlined
def _install_components(plant: Plant, history: Bits) -> None:
    lives = lives_of(plant)
    for index in range(len(plant.components)):
        component = plant.components[index]
        rewind(component.life, history)
        rewind(component.repair, history)
        life = component.next_duration = draw(plant.laws, component.life)
        due = component.due = failure_time(plant, index, life)
        lives[leaf_of(lives, index)] = failure_key(plant.calendar, index, due)
        if component.after_failure != LOST:
            component.next_duration = draw(plant.laws, component.repair)
        component.stage, component.downtime = WORKING, 0.0
        component.failures = component.outages = 0
    play_all_rounds(lives, len(plant.components))


@kernel
def apply_chances(plant: Plant) -> int:
    """Fail the components whose fixed probability says so. Returns the one to blame, if any."""
    culprit = NONE
    top = plant.nodes[plant.top]
    plant.starting = True
    for at in range(len(plant.chances)):
        index = plant.chances[at]
        component = plant.components[index]
        if component.next_duration == 0:
            log.note(plant, log.FAILED, index)
            component.stage, component.failures, component.down_since = LOST, 1, 0.0
            cancel_failure(plant, index)
            was_down = top.failed
            set_failed(plant, index, True)
            if top.failed != was_down:
                culprit = index if top.failed else NONE
    plant.starting = False
    for index in range(len(plant.groups)):
        pending.push(plant, plant.groups[index].node)
    settle(plant)
    return culprit
