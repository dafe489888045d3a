"""The points at which operations (rules 20 to 25) join a history.

Each is written here as it is in a plant with none, and compiles to nothing more. A model that has
any runs on a second copy of the kernel, in which ``operations/kernel.py`` replaces them.
"""

from typing import Final

from simcore.compiler.jit import inlined
from simcore.compiler.records import Bits
from simcore.solvers.event import crews
from simcore.solvers.event.state import EventState
from simcore.solvers.tally import Tally

USUAL_RULE: Final = -1.0

# A history.


@inlined
def history_starts(plant: EventState, history: Bits) -> None:
    """Before any life is drawn."""


@inlined
def counting_starts(plant: EventState) -> None:
    """At the end of a warm-up."""


@inlined
def history_ends(plant: EventState, tally: Tally) -> None:
    """At the mission's end, when its production has been counted."""


# An event.


@inlined
def event_starts(plant: EventState, key: int) -> None:
    """Before any of its effects."""


@inlined
def take_timer(plant: EventState, tally: Tally, key: int, timer: int) -> bool:
    """For any event but a failure and the end of a repair. Returns whether it was taken."""
    return False


@inlined
def event_ends(plant: EventState) -> None:
    """When the system's state has been read."""


@inlined
def outage_starts(plant: EventState, failed: int, credited: int, by_plan: bool) -> tuple[int, bool]:
    """Returns whom it is credited to, and whether it is planned. ``failed`` in this event."""
    return credited, by_plan


# A component.


@inlined
def life_starts(plant: EventState, index: int, life: float) -> None:
    """In a model with maintenance: at the start, and after a repair or a renewal."""


@inlined
def ageing_factor(plant: EventState, index: int, use: int) -> float:
    """What multiplies the speed that a node has from one of its uses."""
    return 1.0


@inlined
def is_stopped(plant: EventState, index: int) -> bool:
    """Whether it is out of service, whatever its stage."""
    return False


@inlined
def is_held(plant: EventState, index: int) -> bool:
    """Whether its repair may not yet ask for a crew."""
    return False


@inlined
def request_crew(plant: EventState, index: int, is_repair: bool) -> bool:
    return crews.request_crew(plant, index)


@inlined
def release_crew(plant: EventState, index: int) -> int:
    return crews.release_crew(plant, index)


# The structure.


@inlined
def gate_passes(plant: EventState, index: int) -> float:
    """When the inputs of any gate but a vote have changed. With no flows, zero is failed."""
    return USUAL_RULE


@inlined
def cause_at(plant: EventState, index: int, cause: int) -> int:
    """The cause of an outage that has been followed to this node."""
    return cause


@inlined
def take_loss(plant: EventState, index: int, loss: float) -> None:
    """For a gate none of whose inputs shares its loss."""
