"""Galileo, the text format of dynamic fault trees that Storm and DFTCalc read."""

from simcore.formats.galileo.reader import read
from simcore.formats.galileo.writer import write

__all__ = ["read", "write"]
