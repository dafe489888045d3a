"""One component's life in each history of a block, from the same bits as in the event kernel."""

import math

import numpy as np

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import Bits, Rows
from simcore.engine.kernels.lifetime import vector_math
from simcore.engine.kernels.lifetime.program import Life
from simcore.engine.kernels.sampling import CHANCE, Laws, sample
from simcore.engine.kernels.streams import mix, uniform


@kernel
def draw_lives(laws: Laws, life: Life, histories: Rows[Bits], lives: Rows[float]) -> None:
    key, law, power = life.stream.key, life.stream.law, life.weibull_power
    scale, offset = law.scale, law.offset
    if power:
        _draw_hazards(key, histories, lives)
        if power != 1:
            _raise_to(power, lives)
        for at in range(len(lives)):
            lives[at] = larger(offset + scale * lives[at], 0.0)
    elif law.kind == CHANCE:
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(mix(histories[at] + key)) < scale else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, mix(histories[at] + key))


@inlined
def _draw_hazards(key: Bits, histories: Rows[Bits], hazards: Rows[float]) -> None:
    for at in range(len(hazards)):
        bits = mix(histories[at] + key)
        failed, surviving = uniform(bits | np.uint64(1)), uniform(~bits | np.uint64(1))
        hazards[at] = vector_math.cumulative_hazard(failed, surviving)


@inlined
def _raise_to(power: float, values: Rows[float]) -> None:
    # Two short loops keep more histories in flight than one long one.
    for at in range(len(values)):
        values[at] = power * vector_math.log(values[at])
    for at in range(len(values)):
        values[at] = vector_math.exp(values[at])
