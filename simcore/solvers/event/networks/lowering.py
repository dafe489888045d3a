"""Lowering networks to their links and junctions, and narrow ones to cut trees too."""

from collections.abc import Sequence
from dataclasses import replace

from simcore.compiler.records import NONE, Rows
from simcore.model.graph import Connection
from simcore.solvers.event.bit_sets import words_for
from simcore.solvers.event.network_state import Arc, Junction, Link, Network, Networks, Pair, Span
from simcore.solvers.event.networks.chains import with_chains_merged
from simcore.solvers.event.networks.spanning import Interval, balanced_intervals

_Pattern = tuple[int, tuple[int, ...], tuple[int, ...]]
"""How many junctions are on a span's boundary, and the bits of those of each half."""


def tree_is_quicker(pairs_in_a_span: float, links: int, has_flow: bool) -> bool:
    """The break-even points are measured. In a shortfall, most changes make a search go far.

    Without flows only a cut does, and the wider a network, the longer it must be to have many cuts.
    """
    return pairs_in_a_span <= 2 * links if has_flow else pairs_in_a_span**3 <= 25 * links


class NetworkTables:
    def __init__(self, *, has_flow: bool, merges_chains: bool) -> None:
        self._has_flow, self._merges_chains = has_flow, merges_chains and not has_flow
        self._link_of_input: list[int] = []
        self._networks: list[Network] = []
        self._links: list[Link] = []
        self._arcs: list[Arc] = []
        self._junctions: list[Junction] = []
        self._spans: list[Span] = []
        self._pairs: list[Pair] = []
        self._first_pairs: dict[_Pattern, int] = {}
        self._cut_count = self._word_count = 0

    def add(self, node: int, gate: Connection, inputs: Sequence[int]) -> int:
        """Returns its row."""
        source, first_link = len(self._junctions), len(self._links)
        first_input, words = len(self._link_of_input), (self._word_count, words_for(len(inputs)))
        gate, link_of_input = replace(gate, inputs=tuple(inputs)), list(range(len(inputs)))
        if self._merges_chains:
            gate, link_of_input = with_chains_merged(gate)
        self._link_of_input += [first_link + link for link in link_of_input]
        self._word_count += words[1]
        leaving: list[list[Arc]] = [[] for _ in range(1 + max(map(max, gate.ends)))]
        for (start, end), item in zip(gate.ends, gate.inputs, strict=True):
            leaving[start].append(Arc(len(self._links), source + end, is_backward=False))
            leaving[end].append(Arc(len(self._links), source + start, is_backward=True))
            self._links.append(Link(item, source + start, source + end))
        for arcs in leaving:
            self._junctions.append(Junction(len(self._arcs), len(arcs)))
            self._arcs += arcs
        junctions = source, source + gate.sink, len(leaving)
        links, root = (first_link, len(gate.ends), first_input), self._add_tree(gate, first_link)
        self._networks.append(Network(node, *junctions, *links, gate.directed, root, *words))
        return len(self._networks) - 1

    def stored(self, places: Sequence[int]) -> Networks:
        return Networks(
            rows=Rows.of(Network, self._networks),
            links=Rows.of(Link, self._links),
            arcs=Rows.of(Arc, self._arcs),
            junctions=Rows.of(Junction, self._junctions),
            spans=Rows.of(Span, self._spans),
            pairs=Rows.of(Pair, self._pairs),
            cuts=Rows.zeros(float, self._cut_count),
            link_of_input=Rows.indices(self._link_of_input),
            words=Rows.zeros(int, self._word_count),
            places=Rows.indices(places if self._networks else ()),
        )

    def _add_tree(self, gate: Connection, first_link: int) -> int:
        """Returns its root, or NONE if the network is better searched."""
        whole, links = balanced_intervals(gate), len(gate.ends)
        if whole and tree_is_quicker(whole.pairs / links, links, self._has_flow):
            return self._add_span(whole, gate, first_link)
        return NONE

    def _add_span(self, interval: Interval, gate: Connection, first_link: int) -> int:
        index, span = len(self._spans), Span(self._cut_count, 1 << len(interval.boundary))
        self._spans.append(span)
        self._cut_count += span.parting_count
        if not interval.halves:
            span.link, span.cutting = first_link + interval.link, _cutting(interval, gate)
            self._links[span.link].span = index
            return index
        span.left, span.right = (self._add_span(half, gate, first_link) for half in interval.halves)
        self._spans[span.left].parent = self._spans[span.right].parent = index
        span.first_pair, span.pair_count = self._pairs_of(interval), 1 << len(interval.inner)
        return index

    def _pairs_of(self, interval: Interval) -> int:
        """Most spans share their rows with many others."""
        junctions = interval.inner + interval.boundary
        left, right = (tuple(map(junctions.index, half.boundary)) for half in interval.halves)
        if (pattern := (len(junctions), left, right)) not in self._first_pairs:
            self._first_pairs[pattern] = len(self._pairs)
            self._pairs += [
                Pair(_picked(parting, left), _picked(parting, right))
                for parting in range(1 << len(junctions))
            ]
        return self._first_pairs[pattern]


def _picked(number: int, bits: Sequence[int]) -> int:
    return sum((number >> bit & 1) << at for at, bit in enumerate(bits))


def _cutting(leaf: Interval, gate: Connection) -> int:
    """The partings that cut its link. A set bit is the sink's side."""
    (start, end), partings = gate.ends[leaf.link], 0
    for parting in range(1 << len(leaf.boundary)):
        sides = {0: 0, gate.sink: 1} | {j: parting >> at & 1 for at, j in enumerate(leaf.boundary)}
        is_cut = sides[start] < sides[end] if gate.directed else sides[start] != sides[end]
        partings |= is_cut << parting
    return partings
