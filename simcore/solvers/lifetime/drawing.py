"""A component's life in each history of a block, from the same bits as in the event kernel."""

import math

from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.lanes import LANES, in_turn, lanes_at, put_lanes
from simcore.compiler.records import Bits, Rows
from simcore.solvers.lifetime.program import Life, Program
from simcore.solvers.sampling.draws import CHANCE, EXPONENTIATED, SMOOTH, Laws, Sampler, sample
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import uniform


@kernel
def draw_lives(program: Program, life: Life, lives: Rows[float]) -> None:
    law, key, histories = life.stream.law, life.stream.key, program.history_keys
    table, is_tabled = in_turn(law.start, law.start), _is_tabled(law)
    for batch in range(_batches(lives)):
        bits = mix_lanes(lanes_at(histories, batch * LANES) + key)
        if is_tabled:
            locate(table, bits, program.segments, lives, batch * LANES)
        else:
            put_lanes(program.bits, batch * LANES, bits)
    _finish(program.laws, law, program.bits, program.segments, lives)


@kernel
def lives_from(
    laws: Laws, life: Life, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    """``draw_lives`` for bits that are already there."""
    law = life.stream.law
    table = in_turn(law.start, law.start)
    for batch in range(_batches(lives) if _is_tabled(law) else 0):
        locate(table, lanes_at(bits, batch * LANES), segments, lives, batch * LANES)
    _finish(laws, law, bits, segments, lives)


@inlined
def _batches(lives: Rows[float]) -> int:
    """The last may go past a short block's end, but not past a full block's."""
    return (len(lives) + LANES - 1) // LANES


@inlined
def _is_tabled(law: Sampler) -> bool:
    return law.kind == SMOOTH or law.kind == EXPONENTIATED


@vectorised
def _finish(
    laws: Laws, law: Sampler, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    if _is_tabled(law):
        read_located(laws, law, law, segments, lives)
    elif law.kind == CHANCE:
        chance = law.scale
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < chance else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])
