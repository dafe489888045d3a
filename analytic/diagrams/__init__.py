"""Exact probabilities of fault trees, block diagrams and networks of independent events."""

from analytic.diagrams.circuit import AtLeast, Gate, Network, Parity
from analytic.diagrams.structure_function import Structure
from analytic.diagrams.zbdd import Family

__all__ = ["AtLeast", "Family", "Gate", "Network", "Parity", "Structure"]
