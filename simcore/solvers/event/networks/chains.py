"""Without production, links that follow one another with no branch are one link."""

from collections import defaultdict
from dataclasses import replace

from simcore.compiler.records import NONE
from simcore.model.graph import Connection


def with_chains_merged(gate: Connection) -> tuple[Connection, list[int]]:
    """The network of its chains, each named by its first input, and the chain of each input."""
    links_at = defaultdict(list)
    for link, ends in enumerate(gate.ends):
        for junction in ends:
            links_at[junction].append(link)

    def is_passed_through(junction: int) -> bool:
        links = links_at[junction]
        if junction in (0, gate.sink) or len(links) != 2:
            return False
        return not gate.directed or sum(gate.ends[link][1] == junction for link in links) == 1

    def follow(link: int, junction: int) -> int:
        """Returns the junction at which the chain ends."""
        chain = chain_of[link]
        while is_passed_through(junction):
            link = sum(links_at[junction]) - link
            chain_of[link], junction = chain, sum(gate.ends[link]) - junction
        return junction

    chain_of = [NONE] * len(gate.ends)
    inputs: list[int] = []
    chains: list[tuple[int, int]] = []
    for link, (start, end) in enumerate(gate.ends):
        if chain_of[link] == NONE:
            chain_of[link] = len(chains)
            inputs.append(gate.inputs[link])
            chains.append((follow(link, start), follow(link, end)))
    return replace(gate, inputs=tuple(inputs), ends=tuple(chains)), chain_of
