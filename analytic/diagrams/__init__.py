"""Exact probabilities of fault trees, block diagrams and networks of independent events."""

from analytic.diagrams.family import Family
from analytic.diagrams.gates import AtLeast, Network, Parity
from analytic.diagrams.structure import Structure

__all__ = ["AtLeast", "Family", "Network", "Parity", "Structure"]
