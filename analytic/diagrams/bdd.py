"""Probabilities and importance from a finished binary decision diagram, a level at a time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytic.arguments import Floats
from analytic.diagrams.circuit import FALSE, TRUE
from analytic.diagrams.kernels import HIGH, LEVEL, LOW, Integers
from analytic.diagrams.node_table import NodeTable
from analytic.diagrams.runner import Runner
from analytic.effort import batches, check_time

# A difference that is a smaller share than this of its terms has lost too many digits.
_CANCELLATION = 1e-7
_MEMORY = 2**23


class Levels:
    """Nodes sorted deepest level first, seen as edges: each node and then its negation."""

    def __init__(self, nodes: Integers) -> None:
        self.nodes = nodes
        self.low, self.high = (
            (nodes[:, column, None] ^ np.array([0, 1], np.int32)).ravel() for column in (LOW, HIGH)
        )
        starts = [*(np.flatnonzero(np.diff(nodes[:, LEVEL])) + 1).tolist(), len(nodes)]
        self.edges = {int(nodes[a, LEVEL]): slice(2 * a, 2 * b) for a, b in pairwise(starts)}

    def values(self, marginals: Floats) -> Floats:
        """The probability that each edge is true, given the probabilities of each level."""
        values = np.empty((len(self.low), marginals.shape[-1]))
        values[FALSE], values[TRUE] = 0, 1
        for level, edges in self.edges.items():
            check_time()
            high, low = values.take(self.high[edges], axis=0), values.take(self.low[edges], axis=0)
            high *= marginals[level, 0]
            low *= marginals[level, 1]
            np.add(high, low, out=values[edges])
        return values

    def visits(self, root: int, marginals: Floats) -> Floats:
        """The probability that the path from the root takes each edge."""
        points = marginals.shape[-1]
        visits = np.zeros((len(self.low), points))
        visits[root] = 1
        for level, edges in reversed(self.edges.items()):
            check_time()
            for targets, probability in zip((self.high, self.low), marginals[level], strict=True):
                cells = targets[edges, None] * np.intp(points) + np.arange(points)
                np.add.at(visits.ravel(), cells.ravel(), (visits[edges] * probability).ravel())
        return visits


class Bdd:
    """The solver of a module whose inputs are shared between its gates."""

    def __init__(
        self, nodes: Integers, root: int, order: list[int], unate: Sequence[bool], runner: Runner
    ) -> None:
        self.levels, self.root, self.runner = Levels(nodes), root, runner
        self.variables = np.array(order) - 1
        self._unate = np.array(unate)[self.variables]
        self._direct: set[int] = set()
        self._differences: tuple[Levels, dict[int, Integers]] | None = None

    @property
    def cells(self) -> int:
        return len(self.levels.low)

    def probabilities(self, marginals: Floats) -> Floats:
        return self.levels.values(marginals[self.variables])[[self.root, self.root ^ 1]]

    def criticalities(self, marginals: Floats) -> Floats:
        return self._criticalities(marginals, unate=self._unate)

    def birnbaum(self, marginals: Floats) -> Floats:
        net = self._criticalities(marginals, unate=np.ones(len(marginals), bool))
        birnbaum: Floats = net[:, 0] - net[:, 1]
        return birnbaum

    def conditionals(self, marginals: Floats) -> Floats:
        levels, marginals = self.levels, marginals[self.variables]
        values, visits = levels.values(marginals), levels.visits(self.root, marginals)
        outcomes = np.array([0, 1])
        result = np.zeros((len(marginals), 2, 2, marginals.shape[-1]))
        # The probability of each outcome along the paths begun so far, by their present level.
        heading = np.zeros((len(marginals) + 1, 2, marginals.shape[-1]))
        heading[levels.nodes[self.root >> 1, LEVEL]] = values[self.root ^ outcomes]
        for level in range(len(marginals)):
            check_time()
            result[level] = heading[level + 1 :].sum(axis=0)
            edges = levels.edges.get(level, slice(0))
            for side, targets in enumerate((levels.high[edges], levels.low[edges])):
                through = visits[edges, None] * values[targets[:, None] ^ outcomes]
                result[level, side] += through.sum(axis=0)
                next_levels = levels.nodes[targets >> 1, LEVEL]
                np.add.at(heading, next_levels, through * marginals[level, side])
        by_variable: Floats = result[np.argsort(self.variables)]
        return by_variable

    def _criticalities(self, marginals: Floats, unate: NDArray[np.bool_]) -> Floats:
        """At the levels that are ``unate``, Birnbaum's sign tells which criticality it is."""
        marginals = marginals[self.variables]
        values, visits = self.levels.values(marginals), self.levels.visits(self.root, marginals)
        by_level = np.zeros_like(marginals)
        inaccurate = np.zeros(marginals[:, 0].shape, bool)
        for level, edges in self.levels.edges.items():
            check_time()
            slope, terms = self._derivative(edges, values, visits)
            by_level[level] = np.maximum([slope, -slope], 0)
            inaccurate[level] = (np.abs(slope) < _CANCELLATION * terms) | ~unate[level]
        if inaccurate.any():
            self._replace_inaccurate(inaccurate, marginals, visits, by_level)
        by_variable: Floats = by_level[np.argsort(self.variables)]
        return by_variable

    def _derivative(self, edges: slice, values: Floats, visits: Floats) -> tuple[Floats, Floats]:
        """Birnbaum's measure as a difference, and the sum of the sizes of its terms."""
        high, low = self.levels.high[edges][::2], self.levels.low[edges][::2]
        # A difference of complements is the same, and keeps more digits where they are smaller.
        true, false = values[[high, low]], values[[low ^ 1, high ^ 1]]
        first, second = np.where(true[0] < false[0], true, false)
        plain, negated = visits[edges][::2], visits[edges][1::2]
        slope = np.einsum("np,np->p", plain - negated, first - second)
        return slope, np.einsum("np,np->p", plain + negated, first + second)

    def _replace_inaccurate(
        self, inaccurate: NDArray[np.bool_], marginals: Floats, visits: Floats, by_level: Floats
    ) -> None:
        """Criticalities as sums of positive terms, from diagrams of where two branches differ."""
        levels = set(np.flatnonzero(inaccurate.any(axis=1)).tolist())
        if self._differences is None or not levels <= self._direct:
            self._differences = self._build_differences(sorted(levels | self._direct))
            self._direct |= levels
        differences, roots = self._differences
        wanted = np.flatnonzero(inaccurate.any(axis=0))
        for batch in batches(len(wanted), len(differences.low), _MEMORY):
            points = wanted[batch]
            values = differences.values(marginals[..., points])
            for level in levels:
                check_time()
                weights = visits[self.levels.edges[level], points]
                # Negating a node swaps its two differences.
                swapped = np.arange(len(weights)) ^ 1
                for side, edges in enumerate((roots[level], roots[level][swapped])):
                    by_level[level, side, points] = (weights * values[edges]).sum(axis=0)

    def _build_differences(self, levels: list[int]) -> tuple[Levels, dict[int, Integers]]:
        """For each edge at these levels, the diagram of "high branch and not low branch"."""
        diagram = self.levels
        spans = [
            np.arange(diagram.edges[level].start, diagram.edges[level].stop) for level in levels
        ]
        edges: NDArray[np.intp] = np.concatenate(spans)
        steps = np.zeros((len(edges), 3), np.int32)
        steps[:, 0], steps[:, 1] = diagram.high[edges], diagram.low[edges] ^ 1
        table = NodeTable(diagram.nodes, steps.ravel(), self.runner)
        results = 2 * (len(diagram.nodes) + np.arange(len(edges), dtype=np.int32))
        nodes, roots = table.finish(results)
        parts = np.split(roots, np.cumsum([len(span) for span in spans])[:-1])
        return Levels(nodes), dict(zip(levels, parts, strict=True))
