"""The Open-PSA Model Exchange Format."""

from simcore.formats.open_psa.reader import read
from simcore.formats.open_psa.writer import write

__all__ = ["read", "write"]
