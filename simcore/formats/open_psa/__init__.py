"""The Open-PSA Model Exchange Format."""

from simcore.formats.open_psa.reader import read

__all__ = ["read"]
