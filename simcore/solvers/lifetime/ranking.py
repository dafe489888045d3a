"""A gate's failure, as the earliest, the latest or the k-th of its inputs'."""

from simcore.compiler.instructions import earlier, later
from simcore.compiler.jit import vectorised
from simcore.compiler.records import Rows
from simcore.solvers.lifetime.program import SPARE_ROW, Program, Step, row_of


@vectorised
def rank(program: Program, step: Step, size: int) -> None:
    """Insert a row into a gate's sorted rows. What drops out of one row goes on to the next."""
    incoming, spare = row_of(program, step.source, size), row_of(program, SPARE_ROW, size)
    for place in range(step.filled):
        held = row_of(program, step.first_row + place, size)
        if place + 1 < step.kept:
            _pick(held, incoming, spare, not step.keeps_latest)
        _keep(held, incoming, step.keeps_latest)
        incoming, spare = spare, row_of(program, SPARE_ROW + (place + 1) % 2, size)
    if step.filled < step.kept:
        held = row_of(program, step.first_row + step.filled, size)
        for at in range(size):
            held[at] = incoming[at]


@vectorised
def _pick(first: Rows[int], second: Rows[int], picked: Rows[int], latest: bool) -> None:
    for at in range(len(picked)):
        picked[at] = later(first[at], second[at]) if latest else earlier(first[at], second[at])


@vectorised
def _keep(held: Rows[int], incoming: Rows[int], latest: bool) -> None:
    """``_pick`` in place. Given one row twice, its check for overlap would pick the slow loop."""
    for at in range(len(held)):
        held[at] = later(held[at], incoming[at]) if latest else earlier(held[at], incoming[at])
