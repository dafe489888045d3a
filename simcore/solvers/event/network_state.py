"""The records of networks."""

import math
from dataclasses import dataclass
from typing import Final

from simcore.compiler.jit import inlined
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Index, Rows

ROUNDING: Final = 1e-12
"""Two cuts are equal if they differ by less than this share."""


@dataclass(slots=True)
class Network:
    node: Index
    source: Index
    sink: Index
    junction_count: Index
    """Its junctions follow its source."""
    first_link: Index
    link_count: Index
    """Its links are in the order of its node's inputs. Without production, one may be a chain."""
    first_input: Index
    """Its first row of ``link_of_input``."""
    is_directed: bool
    root: Index
    """The span of all its links, if it has a cut tree."""
    first_word: Index
    word_count: Index

    flow: float = 0.0
    may_grow: bool = True
    """No full cut is known, so ``flow`` may be less than the maximum."""
    is_weighed: bool = False
    """The weights by which its links share a loss are up to date."""
    source_side: int = 0
    """The search that found the junctions before a full cut."""


@dataclass(slots=True)
class Link:
    node: Index
    start: Index
    end: Index
    span: Index = NONE
    """Its leaf in a cut tree."""

    failed_inputs: Index = 0
    capacity: float = math.nan
    """As it was last read from its node."""
    carried: float = 0.0
    """From its start to its end."""


@dataclass(slots=True)
class Arc:
    """One direction of a link. A maximum flow needs both, even where the link carries one way."""

    link: Index
    to: Index
    is_backward: bool


@dataclass(slots=True)
class Junction:
    first_arc: Index
    arc_count: Index

    next_to_visit: Index = NONE
    came_by: Index = NONE
    search: int = 0
    """The last search to reach it."""
    source_side: int = 0


@dataclass(slots=True)
class Span:
    """A node of a cut tree: one link, or the links of two other spans.

    Its boundary is the junctions that it shares with other links, less the source and the sink. A
    *parting* puts each of those on the source's side or the sink's, and is numbered by those bits.
    """

    first_cut: Index
    parting_count: Index
    """Its rows of ``cuts``."""
    left: Index = NONE
    right: Index = NONE
    first_pair: Index = 0
    pair_count: Index = 0
    """The number of its rows of ``pairs`` for each parting."""
    link: Index = NONE
    cutting: int = 0
    """For one link, the set of partings that cut it."""
    parent: Index = NONE

    short_links: Index = 0
    """How many of its links pass less than their design flow."""
    is_stale: bool = False
    """A link has changed since ``minimal`` was handed down."""
    next_to_visit: Index = NONE
    minimal: int = 0
    """The set of its partings that are part of a minimum cut."""


@dataclass(slots=True)
class Pair:
    """Partings of a span's two halves that agree with each other."""

    left: Index
    right: Index


@dataclass(slots=True)
class Networks:
    rows: Rows[Network]
    links: Rows[Link]
    arcs: Rows[Arc]
    junctions: Rows[Junction]
    spans: Rows[Span]
    pairs: Rows[Pair]
    cuts: Rows[float]
    """For each span and parting, the least capacity that must be cut among its links."""
    link_of_input: Rows[Index]
    words: Rows[int]
    places: Rows[Index]
    """For each row of ``parents``, which of that gate's inputs the node is."""

    searches: int = 0
    """It counts on through all histories, so that no junction needs a reset."""


@inlined
def failed_inputs(networks: Networks, network: Network) -> Rows[int]:
    """The bit set of their places. It is kept only in models without production."""
    return section(networks.words, network.first_word, network.word_count)
