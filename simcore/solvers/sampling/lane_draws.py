"""Eight draws at once from smooth tables: the formulas of ``draws.py``, on lanes.

Locating and reading are two passes, with memory between them. In one pass, moving the segments out
of a vector would cost as much as all the rest.
"""

import math
from typing import Final

from simcore.compiler import lanes
from simcore.compiler.jit import inlined, retyped
from simcore.compiler.lanes import LANES, Reals, Words
from simcore.compiler.records import Rows
from simcore.solvers.sampling.draws import BITS_OF_ONE, COEFFICIENTS, IN_SEGMENT, Laws, Sampler
from simcore.solvers.sampling.streams import mix

_LN2: Final = math.log(2)
_ROUNDER: Final = 1.5 * 2.0**52
"""Adding this leaves the nearest whole number in a float's low bits."""

mix_lanes = inlined(retyped(mix, Words))


@inlined
def locate(tables: Words, bits: Words, segments: Rows[int], values: Rows[float], at: int) -> None:
    """Leave each draw's segment, and as its value the distance from that segment's start."""
    upper = bits >> 63
    tail = lanes.to_reals((bits ^ (upper - (upper << 1))) | 1)
    leading = lanes.words_of(tail) >> IN_SEGMENT
    numbers = ((leading - (BITS_OF_ONE >> IN_SEGMENT)) << 1) + upper
    lanes.put_lanes(segments, at, tables + numbers * COEFFICIENTS)
    lanes.put_lanes(values, at, tail - lanes.reals_from(leading << IN_SEGMENT))


@inlined
def read_located(laws: Laws, law: Sampler, segments: Rows[int], times: Rows[float]) -> None:
    """Turn located draws of one law into times."""
    scale, offset, power = law.scale, law.offset, law.power
    for batch in range((len(times) + LANES - 1) // LANES):
        values = lanes.polynomials_at(laws.numbers, segments, times, batch * LANES)
        if power > 0:
            values = _exp(values * power)
        lanes.put_lanes(times, batch * LANES, lanes.maximum(values * scale + offset, 0.0))


@inlined
def exponentiated(values: Reals, powers: Reals) -> Reals:
    """What the tables give, for laws of which some have a power."""
    return lanes.where(powers > 0.0, _exp(values * powers), values)


@inlined
def _exp(value: Reals) -> Reals:
    """With no branch and no library call. It is good to about 1e-13."""
    value = lanes.minimum(lanes.maximum(value, -700.0), 700.0)
    rounded = value * (1 / _LN2) + _ROUNDER
    r = value - (rounded - _ROUNDER) * _LN2
    r2 = r * r
    r4 = r2 * r2
    low = (r + 1.0) + r2 * (r * (1 / 6) + 1 / 2)
    middle = (r * (1 / 120) + 1 / 24) + r2 * (r * (1 / 5040) + 1 / 720)
    high = (r * (1 / 362880) + 1 / 40320) + r2 * (1 / 3628800)
    return lanes.reals_from(
        lanes.words_of(low + r4 * (middle + r4 * high)) + (lanes.words_of(rounded) << 52)
    )
