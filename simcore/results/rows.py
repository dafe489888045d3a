"""Which rows of the tally stand for a component, a mode or a named block.

Its tables by part go on with a row for each assembly: components with modes, then named blocks.
"""

from simcore.model.alike_graphs import cached_by_structure
from simcore.model.graph import Graph
from simcore.model.outage_causes import causes_in
from simcore.model.system import System, graph_of


def rows_along(system: System, dimension: str) -> dict[str, int]:
    """Each label's row, for one of those three dimensions or for ``cause``."""
    if dimension == "cause":
        return causes_in(system)
    return rows_by_dimension(graph_of(system))[dimension]


@cached_by_structure
def rows_by_dimension(graph: Graph) -> dict[str, dict[str, int]]:
    """For each of the three dimensions, each label's row."""
    parts = len(graph.parts)
    components = {part.mode_of or part.name: at for at, part in enumerate(graph.parts)}
    components |= {one.name: at for at, one in enumerate(graph.with_modes, parts)}
    first_block = parts + len(graph.with_modes)
    return {
        "component": components,
        "mode": {part.name: at for at, part in enumerate(graph.parts) if part.is_mode},
        "block": {name: at for at, (name, _) in enumerate(graph.named_blocks, first_block)},
    }
