"""A component's life in each history of a block, from the same bits as in the event kernel."""

import math

from simcore.engine.compiler.jit import kernel, vectorised
from simcore.engine.compiler.lanes import LANES, in_turn, lanes_at
from simcore.engine.compiler.records import Bits, Rows
from simcore.engine.kernels.lane_sampling import locate, read_located
from simcore.engine.kernels.lifetime.program import Life
from simcore.engine.kernels.sampling import CHANCE, EXPONENTIATED, SMOOTH, Laws, Sampler, sample
from simcore.engine.kernels.streams import mix, uniform


@vectorised
def draw_bits(life: Life, histories: Rows[Bits], bits: Rows[Bits]) -> None:
    key = life.stream.key
    for at in range(len(bits)):
        bits[at] = mix(histories[at] + key)


@vectorised
def lives_from(
    laws: Laws, life: Life, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    law = life.stream.law
    if law.kind == SMOOTH or law.kind == EXPONENTIATED:
        _read_table(laws, law, bits, segments, lives)
    elif law.kind == CHANCE:
        chance = law.scale
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < chance else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])


@kernel
def _read_table(
    laws: Laws, law: Sampler, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    """The last lanes may go past a short block's end, but not past a full block's."""
    table = in_turn(law.start, law.start)
    for batch in range((len(lives) + LANES - 1) // LANES):
        locate(table, lanes_at(bits, batch * LANES), segments, lives, batch * LANES)
    read_located(laws, law, law, segments, lives)
