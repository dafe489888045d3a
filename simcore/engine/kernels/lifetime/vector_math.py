"""Logarithm and exponential with no branch and no library call, so that loops of them vectorise.

Both are good to about 1e-13.
"""

import math
from typing import Final

from simcore.engine.compiler.instructions import bits_of, float_from, larger, smaller
from simcore.engine.compiler.jit import inlined

_LN2: Final = math.log(2)
_SQRT_HALF_BITS: Final = 0x3FE6_A09E_667F_3BCD
_ROUNDER: Final = 1.5 * 2.0**52
"""Adding this leaves the nearest whole number in a float's low bits."""
_ROUNDER_BITS: Final = 0x4338_0000_0000_0000


@inlined
def _split(value: float) -> tuple[float, float]:
    """(k, f) such that value = 2^k (1 + f), with 1 + f between √½ and √2."""
    octaves = (bits_of(value) - _SQRT_HALF_BITS) >> 52
    fraction = float_from(bits_of(value) - (octaves << 52)) - 1.0
    return float_from(_ROUNDER_BITS + octaves) - _ROUNDER, fraction


@inlined
def _log_of_parts(octaves: float, fraction: float) -> float:
    # log(1 + f) = 2 atanh(s), by its series.
    s = fraction / (2.0 + fraction)
    z = s * s
    z2 = z * z
    low = (2.0 + z * (2 / 3)) + z2 * (2 / 5 + z * (2 / 7))
    high = (2 / 9 + z * (2 / 11)) + z2 * (2 / 13 + z * (2 / 15))
    return octaves * _LN2 + s * (low + z2 * z2 * high)


@inlined
def log(value: float) -> float:
    octaves, fraction = _split(value)
    return _log_of_parts(octaves, fraction)


@inlined
def cumulative_hazard(failed: float, surviving: float) -> float:
    """-log(surviving), to full precision in both tails. The two add up to one."""
    octaves, fraction = _split(surviving)
    return -_log_of_parts(octaves, -failed if octaves == 0 else fraction)


@inlined
def exp(value: float) -> float:
    value = larger(smaller(value, 700.0), -700.0)
    rounded = value * (1 / _LN2) + _ROUNDER
    r = value - (rounded - _ROUNDER) * _LN2
    r2 = r * r
    r4 = r2 * r2
    low = (1.0 + r) + r2 * (1 / 2 + r * (1 / 6))
    middle = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720 + r * (1 / 5040))
    high = (1 / 40320 + r * (1 / 362880)) + r2 * (1 / 3628800)
    return float_from(bits_of(low + r4 * (middle + r4 * high)) + (bits_of(rounded) << 52))
