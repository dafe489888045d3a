"""Failure logs as maintenance engineers save them."""

from simcore.formats.logs.record import Log, ReadingOptions

__all__ = ["Log", "ReadingOptions"]
