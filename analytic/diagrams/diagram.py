"""Probabilities from a finished decision diagram, a level at a time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams.circuit import FALSE, TRUE
from analytic.diagrams.forest import Forest
from analytic.diagrams.kernels import HIGH, LEVEL, LOW, Integers
from analytic.diagrams.runner import Runner
from analytic.diagrams.solver import Floats, batches
from analytic.effort import check_time

# A difference that is a smaller share than this of its terms has lost too many digits.
_CANCELLATION = 1e-7
_ROOM = 2**23


class Levels:
    """Nodes sorted deepest level first, seen as edges: each node and then its negation."""

    def __init__(self, nodes: Integers) -> None:
        self.nodes = nodes
        self.low, self.high = (
            (nodes[:, column, None] ^ np.array([0, 1], np.int32)).ravel() for column in (LOW, HIGH)
        )
        starts = [*(np.flatnonzero(np.diff(nodes[:, LEVEL])) + 1).tolist(), len(nodes)]
        self.edges = {int(nodes[a, LEVEL]): slice(2 * a, 2 * b) for a, b in pairwise(starts)}

    def values(self, chances: Floats) -> Floats:
        """The probability that each edge is true, given the chances of each level."""
        values = np.empty((len(self.low), chances.shape[-1]))
        values[FALSE], values[TRUE] = 0, 1
        for level, edges in self.edges.items():
            check_time()
            high, low = values.take(self.high[edges], axis=0), values.take(self.low[edges], axis=0)
            high *= chances[level, 0]
            low *= chances[level, 1]
            np.add(high, low, out=values[edges])
        return values

    def visits(self, root: int, chances: Floats) -> Floats:
        """The probability that the path from the root takes each edge."""
        points = chances.shape[-1]
        visits = np.zeros((len(self.low), points))
        visits[root] = 1
        for level, edges in reversed(self.edges.items()):
            check_time()
            for targets, chance in zip((self.high, self.low), chances[level], strict=True):
                cells = targets[edges, None] * np.intp(points) + np.arange(points)
                np.add.at(visits.ravel(), cells.ravel(), (visits[edges] * chance).ravel())
        return visits


class Diagram:
    """The solver of a module whose inputs are shared between its gates."""

    def __init__(
        self, nodes: Integers, root: int, order: list[int], one_way: Sequence[bool], runner: Runner
    ) -> None:
        self.levels, self.root, self.runner = Levels(nodes), root, runner
        self.variables = np.array(order) - 1
        self._one_way = np.array(one_way)[self.variables]
        self._direct: set[int] = set()
        self._gaps: tuple[Levels, dict[int, Integers]] | None = None

    @property
    def cells(self) -> int:
        return len(self.levels.low)

    def probabilities(self, chances: Floats) -> Floats:
        return self.levels.values(chances[self.variables])[[self.root, self.root ^ 1]]

    def criticalities(self, chances: Floats) -> Floats:
        return self._criticalities(chances, one_way=self._one_way)

    def slopes(self, chances: Floats) -> Floats:
        net = self._criticalities(chances, one_way=np.ones(len(chances), bool))
        slopes: Floats = net[:, 0] - net[:, 1]
        return slopes

    def conditionals(self, chances: Floats) -> Floats:
        levels, chances = self.levels, chances[self.variables]
        values, visits = levels.values(chances), levels.visits(self.root, chances)
        outcomes = np.array([0, 1])
        result = np.zeros((len(chances), 2, 2, chances.shape[-1]))
        # The chance of each outcome along the paths begun so far, by the level that they are at.
        heading = np.zeros((len(chances) + 1, 2, chances.shape[-1]))
        heading[levels.nodes[self.root >> 1, LEVEL]] = values[self.root ^ outcomes]
        for level in range(len(chances)):
            check_time()
            result[level] = heading[level + 1 :].sum(axis=0)
            edges = levels.edges.get(level, slice(0))
            for side, targets in enumerate((levels.high[edges], levels.low[edges])):
                through = visits[edges, None] * values[targets[:, None] ^ outcomes]
                result[level, side] += through.sum(axis=0)
                np.add.at(
                    heading, levels.nodes[targets >> 1, LEVEL], through * chances[level, side]
                )
        by_variable: Floats = result[np.argsort(self.variables)]
        return by_variable

    def _criticalities(self, chances: Floats, one_way: NDArray[np.bool_]) -> Floats:
        """At the levels that are ``one_way``, a slope's sign tells which criticality it is."""
        chances = chances[self.variables]
        values, visits = self.levels.values(chances), self.levels.visits(self.root, chances)
        by_level = np.zeros_like(chances)
        doubtful = np.zeros(chances[:, 0].shape, bool)
        for level, edges in self.levels.edges.items():
            check_time()
            slope, terms = self._slope(edges, values, visits)
            by_level[level] = np.maximum([slope, -slope], 0)
            doubtful[level] = (np.abs(slope) < _CANCELLATION * terms) | ~one_way[level]
        if doubtful.any():
            self._replace_doubtful(doubtful, chances, visits, by_level)
        by_variable: Floats = by_level[np.argsort(self.variables)]
        return by_variable

    def _slope(self, edges: slice, values: Floats, visits: Floats) -> tuple[Floats, Floats]:
        """Birnbaum's measure as a difference, and the sum of the sizes of its terms."""
        high, low = self.levels.high[edges][::2], self.levels.low[edges][::2]
        # A difference of complements is the same, and keeps more digits where they are smaller.
        true, false = values[[high, low]], values[[low ^ 1, high ^ 1]]
        first, second = np.where(true[0] < false[0], true, false)
        plain, negated = visits[edges][::2], visits[edges][1::2]
        slope = np.einsum("np,np->p", plain - negated, first - second)
        return slope, np.einsum("np,np->p", plain + negated, first + second)

    def _replace_doubtful(
        self, doubtful: NDArray[np.bool_], chances: Floats, visits: Floats, by_level: Floats
    ) -> None:
        """Criticalities as sums of positive terms, from diagrams of where two branches differ."""
        levels = set(np.flatnonzero(doubtful.any(axis=1)).tolist())
        if self._gaps is None or not levels <= self._direct:
            self._gaps = self._build_gaps(sorted(levels | self._direct))
            self._direct |= levels
        gaps, roots = self._gaps
        wanted = np.flatnonzero(doubtful.any(axis=0))
        for batch in batches(len(wanted), len(gaps.low), _ROOM):
            points = wanted[batch]
            values = gaps.values(chances[..., points])
            for level in levels:
                check_time()
                weights = visits[self.levels.edges[level], points]
                # Negating a node swaps its two gaps.
                swapped = np.arange(len(weights)) ^ 1
                for side, edges in enumerate((roots[level], roots[level][swapped])):
                    by_level[level, side, points] = (weights * values[edges]).sum(axis=0)

    def _build_gaps(self, levels: list[int]) -> tuple[Levels, dict[int, Integers]]:
        """For each edge at these levels, the diagram of "high branch and not low branch"."""
        diagram = self.levels
        spans = [
            np.arange(diagram.edges[level].start, diagram.edges[level].stop) for level in levels
        ]
        edges: NDArray[np.intp] = np.concatenate(spans)
        steps = np.zeros((len(edges), 3), np.int32)
        steps[:, 0], steps[:, 1] = diagram.high[edges], diagram.low[edges] ^ 1
        forest = Forest(diagram.nodes, steps.ravel(), self.runner)
        results = 2 * (len(diagram.nodes) + np.arange(len(edges), dtype=np.int32))
        nodes, roots = forest.finish(results)
        parts = np.split(roots, np.cumsum([len(span) for span in spans])[:-1])
        return Levels(nodes), dict(zip(levels, parts, strict=True))
