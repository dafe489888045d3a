"""Random bits as a function of seed, history, component, purpose and a counter.

No generator is carried from one history to the next. So threads cannot change a result, any
history can be replayed alone, and two designs give a component of one name the same draws
(common random numbers). The bits are SplitMix64's: a counter in steps of the golden ratio,
through Stafford's mixer.
"""

import hashlib
from functools import lru_cache

import numpy as np

from simcore.compiler.jit import inlined
from simcore.compiler.records import Bits

STEP = np.uint64(0x9E3779B97F4A7C15)


@lru_cache(maxsize=4096)
def key_for(*words: object) -> int:
    """64 bits that stand for a seed, or for a component and a purpose."""
    digest = hashlib.blake2b("\0".join(map(str, words)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")


@inlined
def mix(bits: Bits) -> Bits:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def unmix(bits: Bits) -> Bits:
    """The counter that gives these bits."""
    bits = (bits ^ (bits >> np.uint64(31)) ^ (bits >> np.uint64(62))) * np.uint64(
        0x319642B2D24D8EC3
    )
    bits = (bits ^ (bits >> np.uint64(27)) ^ (bits >> np.uint64(54))) * np.uint64(
        0x96DE1B173F119089
    )
    return bits ^ (bits >> np.uint64(30)) ^ (bits >> np.uint64(60))


@inlined
def history_key(seed_key: Bits, history: int) -> Bits:
    return mix(seed_key + np.uint64(history) * STEP)


@inlined
def uniform(bits: Bits) -> float:
    return float(bits) * 2.0**-64
