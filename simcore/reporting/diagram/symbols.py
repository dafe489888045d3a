"""The symbols of fault trees. Each hangs from its origin, at the middle of its top."""

from simcore.model.fault_tree import AtLeast, PriorityAnd, PriorityOr
from simcore.reporting.diagram.outline import Group
from simcore.reporting.diagram.sketch import PAPER, SMALL_SIZE, text

GATE_HEIGHT, EVENT_HEIGHT = 36, 24

_OR = "M-18 36Q0 25 18 36Q18 11 0 0Q-18 11-18 36z"
_AND = "M-18 36V18a18 18 0 0 1 36 0V36z"
_GATES = {
    "or": _OR,
    "and": _AND,
    "at_least": _OR,
    "xor": f"{_OR}M-18 41Q0 30 18 41",
    "not": "M0 9a4.5 4.5 0 0 0 0-9a4.5 4.5 0 0 0 0 9L-16 36H16z",
    "priority_and": f"{_AND}M-18 36L0 0L18 36",
    "priority_or": f"{_OR}M-11 32L0 0L11 32",
    "spare_gate": "M-20 0H20V36H-20zM-20 16H20M-7 16V36M6 26H20M6 16V36",
}


def _shape(path: str) -> str:
    """A filled outline, up to the path's first z, and the lines drawn over it."""
    outline, _, lines = path.partition("z")
    return f'<path d="{outline}z" fill="{PAPER}"/>' + (f'<path d="{lines}"/>' if lines else "")


BASIC_EVENT = f'<circle cy="12" r="12" fill="{PAPER}"/>'
HOUSE_EVENT = _shape("M0 0L12 10V24H-12V10z")
UNDEVELOPED = _shape("M0 0L18 12L0 24L-18 12z")


def transfer(number: int) -> str:
    return _shape("M0 0L17 24H-17z") + text(str(number), 0, 21, SMALL_SIZE)


def gate_symbol(group: Group) -> str:
    """The gate's shape, with its word beside it for those who do not know the shapes."""
    gate = group.entry
    shape, words = _shape(_GATES[gate.key]), gate.key.removesuffix("_gate").split("_")
    if isinstance(gate, AtLeast):
        vote = f"{gate.failed}/{group.input_count}"
        words = ["at least", vote]
        if len(vote) <= len("2/3"):
            shape += text(vote, 0, 25, SMALL_SIZE)
    if isinstance(gate, PriorityAnd | PriorityOr) and gate.strict:
        words.insert(0, "strict")
    first = 22 - (len(words) - 1) * SMALL_SIZE / 2
    return shape + "".join(
        text(word, 24, first + line * SMALL_SIZE, SMALL_SIZE, "start")
        for line, word in enumerate(words)
    )
