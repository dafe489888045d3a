"""One component that fails and is repaired, with any laws."""

from analytic.renewal.alternating import Alternating

__all__ = ["Alternating"]
