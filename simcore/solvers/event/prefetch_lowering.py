"""Where the records are that ``prefetching.py`` fetches for each part."""

from simcore.compiler.records import NONE, Rows
from simcore.solvers.event.flow_state import Production
from simcore.solvers.event.maintenance_lowering import MaintenanceTables
from simcore.solvers.event.node_lowering import NodeTables
from simcore.solvers.event.node_state import UNIT, RowsAbove

_MOST_PARTS_IN_CACHE = 2000


def lower_rows_above(
    parts: int, nodes: NodeTables, production: Production, maintenance: MaintenanceTables
) -> Rows[RowsAbove]:
    if parts <= _MOST_PARTS_IN_CACHE:
        return Rows.zeros(RowsAbove, 0)
    slots = production.flows.array["only_slot"].tolist() or [NONE] * len(nodes.nodes)
    timers = [record.idle_timer for record in maintenance.records] or [NONE] * parts
    rows = []
    for index, timer in enumerate(timers):
        node = nodes.nodes[index]
        above = nodes.parents[node.first_parent] if node.parent_count else index
        unit = nodes.nodes[above].row if nodes.nodes[above].kind == UNIT else NONE
        task = NONE if timer == NONE else timer - maintenance.first_task
        rows.append(RowsAbove(above, unit, slots[index], slots[above], task))
    return Rows.of(RowsAbove, rows)
