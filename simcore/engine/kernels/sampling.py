"""From 64 random bits to a time."""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from simcore.engine.compiler.instructions import earlier, larger, leading_zeros, smaller
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.record_types import section
from simcore.engine.compiler.records import Bits, Index, Rows
from simcore.engine.kernels.streams import STEP, mix, uniform

SMOOTH: Final = 0
"""offset + scale × table"""
KINKED: Final = 1
"""The same, where some segments of the table are split."""
EXPONENTIATED: Final = 2
"""offset + scale × exp(power × table)"""
LISTED: Final = 3
"""One of ``count`` numbers."""
CHANCE: Final = 4
"""Zero with probability ``scale``, else never."""
COMPETING: Final = 5
"""The least of ``count`` causes."""

COEFFICIENTS: Final = 8
SEGMENT_BITS: Final = 3
OCTAVES: Final = 63


@dataclass(slots=True)
class Sampler:
    kind: Index = SMOOTH
    start: Index = 0
    """Where its table, list or causes begin."""
    scale: float = 0.0
    offset: float = 0.0
    power: float = 0.0
    count: int = 0


@dataclass(slots=True)
class Stream:
    """The draws of one component for one purpose."""

    key: Bits
    law: Sampler
    counter: Bits = 0


@dataclass(slots=True)
class Laws:
    numbers: Rows[float]
    """All quantile tables and listed values, end to end."""
    causes: Rows[Sampler]


@inlined
def rewind(stream: Stream, history: Bits) -> None:
    stream.counter = history + stream.key


@inlined
def next_bits(stream: Stream) -> Bits:
    counter = stream.counter
    stream.counter = counter + STEP
    return mix(counter)


@inlined
def draw(laws: Laws, stream: Stream) -> float:
    return sample(laws, stream.law, next_bits(stream))


@inlined
def sample(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.kind != SMOOTH:
        return _sample_unusual(laws, law, bits)
    segment, position = _locate(bits)
    value = _polynomial(laws.numbers, law.start + segment * COEFFICIENTS, position)
    return larger(law.offset + law.scale * value, 0.0)


@inlined
def _locate(bits: Bits) -> tuple[int, Bits]:
    """The table segment for these bits, and the position in it.

    Each tail is measured from its own end and cut into octaves, so that a probability of 1e-15
    is resolved as finely as one of 0.3.
    """
    upper = np.int64(bits) >> 63
    tail = (bits ^ np.uint64(upper)) | np.uint64(1)
    octave = leading_zeros(tail)
    aligned = tail << np.uint64(octave)
    # The leading one stays in, and counts as one more octave.
    within = np.int64(aligned >> np.uint64(63 - SEGMENT_BITS))
    segment = 2 * (((octave - 2) << SEGMENT_BITS) + within) - upper
    return int(segment), aligned << np.uint64(SEGMENT_BITS + 1)


@inlined
def _polynomial(numbers: Rows[float], start: int, position: Bits) -> float:
    c = section(numbers, start, COEFFICIENTS)
    x = float(np.int64(position ^ np.uint64(1 << 63))) * 2.0**-63
    x2 = x * x
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2
    high = (c[4] + c[5] * x) + (c[6] + c[7] * x) * x2
    return low + high * (x2 * x2)


@kernel
def _sample_unusual(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.kind != COMPETING:
        return _sample_single(laws, law, bits)
    first = math.inf
    for cause in range(law.count):
        own_bits = mix(bits + np.uint64(cause) * STEP)
        first = smaller(first, _sample_single(laws, laws.causes[law.start + cause], own_bits))
    return first


@kernel
def _sample_single(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.kind == CHANCE:
        return 0.0 if uniform(bits) < law.scale else math.inf
    if law.kind == LISTED:
        return laws.numbers[law.start + earlier(int(uniform(bits) * law.count), law.count - 1)]
    segment, position = _locate(bits)
    at = law.start + segment * COEFFICIENTS
    # A split segment holds NaN, then the number of the first of its pieces.
    while math.isnan(laws.numbers[at]):
        piece = np.int64(position >> np.uint64(64 - SEGMENT_BITS))
        at = law.start + int(int(laws.numbers[at + 1]) + piece) * COEFFICIENTS
        position <<= np.uint64(SEGMENT_BITS)
    value = _polynomial(laws.numbers, at, position)
    if law.kind == EXPONENTIATED:
        value = math.exp(law.power * value)
    return larger(law.offset + law.scale * value, 0.0)
