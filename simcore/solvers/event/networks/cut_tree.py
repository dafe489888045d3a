"""The minimum cut of a narrow network, from a balanced tree of spans of its links.

Each span knows its least cut for each parting of its few boundary junctions. So a change to one
link recomputes only the spans above it, and stops at the first that it leaves as it was.
"""

import math

from simcore.compiler.instructions import either, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.event.network_state import Link, Networks, Span


@inlined
def cuts_of(networks: Networks, index: int) -> Rows[float]:
    span = networks.spans[index]
    return section(networks.cuts, span.first_cut, span.parting_count)


@kernel
def adapt_cuts(networks: Networks, link: Link) -> None:
    """After a change in a link's capacity."""
    leaf, cuts = networks.spans[link.span], cuts_of(networks, link.span)
    for parting in range(len(cuts)):
        cuts[parting] = either(leaf.cutting >> parting & 1 != 0, link.capacity, 0.0)
    index = leaf.parent
    while index != NONE and _join_halves(networks, index):
        index = networks.spans[index].parent


@inlined
def _join_halves(networks: Networks, index: int) -> bool:
    """Returns whether any of the span's cuts has changed."""
    span, cuts, has_changed = networks.spans[index], cuts_of(networks, index), False
    left, right = cuts_of(networks, span.left), cuts_of(networks, span.right)
    for parting in range(len(cuts)):
        least, first = math.inf, span.first_pair + parting * span.pair_count
        for at in range(first, first + span.pair_count):
            pair = networks.pairs[at]
            least = smaller(least, left[pair.left] + right[pair.right])
        has_changed |= least != cuts[parting]
        cuts[parting] = least
    return has_changed


@inlined
def mark_stale(networks: Networks, link: Link, is_short: bool) -> None:
    index, change = link.span, is_short - networks.spans[link.span].short_links
    while index != NONE:
        span = networks.spans[index]
        span.short_links += change
        span.is_stale, index = True, span.parent


@inlined
def hand_down(networks: Networks, index: int, slack: float, following: int) -> int:
    """Give a span's halves their minimal partings, and list those where a weight may change.

    They go before ``following``. Returns the head of that list.
    """
    span, cuts = networks.spans[index], cuts_of(networks, index)
    left, right = cuts_of(networks, span.left), cuts_of(networks, span.right)
    of_left = of_right = 0
    for parting in range(len(cuts)):
        if span.minimal >> parting & 1:
            first = span.first_pair + parting * span.pair_count
            for at in range(first, first + span.pair_count):
                pair = networks.pairs[at]
                is_minimal = left[pair.left] + right[pair.right] <= cuts[parting] + slack
                of_left |= is_minimal << pair.left
                of_right |= is_minimal << pair.right
    following = _list_if_affected(networks.spans, span.left, of_left, following)
    return _list_if_affected(networks.spans, span.right, of_right, following)


@inlined
def _list_if_affected(spans: Rows[Span], index: int, minimal: int, following: int) -> int:
    span = spans[index]
    if not span.short_links or (minimal == span.minimal and not span.is_stale):
        return following
    span.minimal, span.is_stale, span.next_to_visit = minimal, False, following
    return index
