"""Failure logs as maintenance engineers save them."""

from simcore.formats.logs.reader import read_logs
from simcore.formats.logs.record import Log, ReadingOptions, shared_reading, warnings_on

__all__ = ["Log", "ReadingOptions", "read_logs", "shared_reading", "warnings_on"]
