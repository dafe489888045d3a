"""The records of ``draws_ahead.py``."""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.records import Bits, Index


@dataclass(slots=True)
class DrawsAhead:
    """A stream's rows of ``draws``."""

    first: Final[Index] = 0
    end: Final[Index] = 0

    next: Index = 0


@dataclass(slots=True)
class Batch:
    """Eight of those rows. Its key is the stream's, moved on to the first of them."""

    key: Final[Bits]
    table: Final[int]
    scale: Final[float]
    offset: Final[float]
