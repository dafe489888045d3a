"""Exact probabilities of fault trees, block diagrams and networks of independent events."""

from analytic.diagrams.circuit import AtLeast, Network, Parity
from analytic.diagrams.structure import Structure
from analytic.diagrams.zbdd import Family

__all__ = ["AtLeast", "Family", "Network", "Parity", "Structure"]
