"""Sums of random durations, with a small relative error however small the value."""

from analytic.convolution.lifetime import Lifetime
from analytic.convolution.standby import StandbyLife

__all__ = ["Lifetime", "StandbyLife"]
