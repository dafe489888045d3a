"""A model cut into pieces that do not act on one another."""

from collections.abc import Mapping
from dataclasses import dataclass

from simcore.model.graph import Graph


@dataclass(frozen=True)
class Piece:
    """A model of its own. Its graph may hold parts that its top does not use."""

    graph: Graph
    crews: Mapping[str, int]
    """The size of each crew that has more components than members. Any other keeps none waiting."""
    ages_while_down: bool
