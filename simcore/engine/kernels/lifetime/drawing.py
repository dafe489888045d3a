"""A component's life in each history of a block, from the same bits as in the event kernel."""

import math

import numpy as np

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import vectorised
from simcore.engine.compiler.records import Bits, Rows
from simcore.engine.kernels.lifetime import vector_math
from simcore.engine.kernels.lifetime.program import Life
from simcore.engine.kernels.sampling import CHANCE, Laws, sample
from simcore.engine.kernels.streams import mix, uniform


@vectorised
def draw_bits(life: Life, histories: Rows[Bits], bits: Rows[Bits]) -> None:
    key = life.stream.key
    for at in range(len(bits)):
        bits[at] = mix(histories[at] + key)


@vectorised
def lives_from(laws: Laws, life: Life, bits: Rows[Bits], lives: Rows[float]) -> None:
    law, power = life.stream.law, life.weibull_power
    scale, offset = law.scale, law.offset
    if power:
        _cumulative_hazards(bits, lives)
        if power != 1:
            _raise_to(power, lives)
        for at in range(len(lives)):
            lives[at] = larger(offset + scale * lives[at], 0.0)
    elif law.kind == CHANCE:
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < scale else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])


@vectorised
def _cumulative_hazards(bits: Rows[Bits], hazards: Rows[float]) -> None:
    for at in range(len(hazards)):
        failed, surviving = uniform(bits[at] | np.uint64(1)), uniform(~bits[at] | np.uint64(1))
        hazards[at] = vector_math.cumulative_hazard(failed, surviving)


@vectorised
def _raise_to(power: float, values: Rows[float]) -> None:
    # Two short loops keep more histories in flight than one long one.
    for at in range(len(values)):
        values[at] = power * vector_math.log(values[at])
    for at in range(len(values)):
        values[at] = vector_math.exp(values[at])
