"""The kernels' own random numbers, so that the reference can replay one of their histories.

The standard library's exponential, Weibull and uniform draws rise with one uniform number, as the
kernels' do. Other laws, and probabilities between 0 and 1, are not shared.
"""

import hashlib
from random import Random

_STEP, _WORD = 0x9E3779B97F4A7C15, 2**64


class SharedStreams(Random):
    def __init__(self, seed, history):
        super().__init__(1)
        self._start, self._streams = _mix(_key("seed", seed) + history * _STEP), {}

    def stream(self, owner, purpose):
        if (owner, purpose) not in self._streams:
            self._streams[owner, purpose] = _Stream(self._start + _key(owner, purpose))
        return self._streams[owner, purpose]


class _Stream(Random):
    def __init__(self, counter):
        super().__init__(1)
        self._counter = counter - _STEP

    def random(self):
        self._counter += _STEP
        return _mix(self._counter) / _WORD


def _key(*words):
    digest = hashlib.blake2b("\0".join(map(str, words)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def _mix(bits):
    """SplitMix64."""
    bits %= _WORD
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % _WORD
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % _WORD
    return bits ^ bits >> 31
