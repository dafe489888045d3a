"""A time and a tag in one integer, so that one comparison orders two events.

A positive float's bits sort as the float does. The lowest of them give way to the tag, which
settles ties. Times that differ only in those bits, such as 0.1 + 0.2 and 0.3, are one instant.
"""

import numpy as np

from simcore.compiler.instructions import bits_of, float_from
from simcore.compiler.jit import inlined

NEVER = 0x7FF0_0000_0000_0000
"""The key of an infinite time. Every finite time sorts before it."""

_LEAST_TAG_BITS = 12


def tag_mask_for(tags: int) -> int:
    return (1 << max(_LEAST_TAG_BITS, (tags - 1).bit_length())) - 1


def end_of_instant(times: np.ndarray, tag_mask: int) -> np.ndarray:
    """The last key of each time's instant."""
    return (times.view(np.int64) + (tag_mask >> 1)) | tag_mask


@inlined
def key_at(time: float, tag: int, tag_mask: int) -> int:
    return (bits_of(time) + (tag_mask >> 1)) & ~tag_mask | tag


@inlined
def time_of(key: int, tag_mask: int) -> float:
    return float_from(key & ~tag_mask)
