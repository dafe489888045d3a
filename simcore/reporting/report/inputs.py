"""Every input of a model, with its description and its source, as tables."""

from collections.abc import Iterator
from typing import Any

from simcore.model.component import LABELS, Component, components_by_mode
from simcore.model.system import System, crews_of, demand_of, graph_of
from simcore.model.value import given_fields
from simcore.reporting.report.phrases import Phrasing, number
from simcore.reporting.result_tables import Table

_Rows = Iterator[list[str]]
"""The header, and then the entries."""

_OF_THE_WHOLE = ("capacity", "age", "dormancy", "count", "modes")
_OF_PREVENTIVE_WORK = ("preventive", "crew", "priority", "spare", "costs")


def input_tables(system: System, amount_unit: str) -> dict[str, Table]:
    """Those for which the model has anything, by title. Volumes are in ``amount_unit``."""
    say = Phrasing(system.time_unit or "", system.flow_unit or "")
    tables = {
        _title_of_equipment(system): list(_equipment(system, say)),
        "Gates" if system.fault_tree else "Arrangement": list(_arrangement(system, say)),
        "Common causes": list(_common_causes(system, say)),
        "Phases": list(_phases(system, say)),
        "Tanks": list(_tanks(system, say, amount_unit)),
        "Shutdowns": list(_shutdowns(system, say)),
        "Crews": list(_crews(system, say)),
        "Spare parts": list(_spares(system, say)),
    }
    return {title: _without_empty_columns(rows) for title, rows in tables.items() if rows[1:]}


def operation(system: System) -> dict[str, str]:
    """The demand, the prices of missing it, and the warm-up."""
    say = Phrasing(system.time_unit or "", system.flow_unit or "")
    facts = {"Demand": _demand(system, say)}
    if system.shortfall_cost is not None:
        facts["Shortfall cost"] = f"{number(system.shortfall_cost)} for each unit that is lost"
    if system.downtime_cost is not None:
        each = say.time(1) if system.time_unit else "unit of time"
        facts["Down time cost"] = f"{number(system.downtime_cost)} for {each}"
    if system.warm_up:
        facts["Warm-up"] = say.date(system.warm_up)
    return {topic: words for topic, words in facts.items() if words}


def _title_of_equipment(system: System) -> str:
    tags = len(system.components)
    entries = sum(len(one.modes or [one]) for one in system.components.values())
    title = f"Equipment: {tags:,} {'tag' if tags == 1 else 'tags'}"
    has_modes = any(one.modes for one in system.components.values())
    return f"{title}, {entries:,} failure mode{'s' * (entries > 1)}" if has_modes else title


def _equipment(system: System, say: Phrasing) -> _Rows:
    """A row for each mode, with what it inherits. A tag's first row has what is the tag's own."""
    capacity = f"capacity ({system.flow_unit})" if system.flow_unit else "capacity"
    yield ["tag", "mode", "description", capacity, "failure", "repair", "also", "source"]
    written: dict[int, list[list[str]]] = {}  # Thousands of tags can stand for one component.
    for name, component in system.components.items():
        if id(component) not in written:
            written[id(component)] = list(_modes(component, say))
        tag = f"{name} ×\N{NO-BREAK SPACE}{component.count:,}" if component.count else name
        yield from ([tag, *row] for row in written[id(component)])


def _modes(component: Component, say: Phrasing) -> _Rows:
    whole = given_fields(component)
    if not component.modes:
        yield ["", *_cells(whole, say)]
        return
    by_mode = components_by_mode(component)
    for place, (name, mode) in enumerate(component.modes.items()):
        own = given_fields(mode) | given_fields(by_mode[name])
        fields = {key: value for key, value in own.items() if key not in _OF_THE_WHOLE}
        if place == 0:
            fields |= {key: whole[key] for key in _OF_THE_WHOLE if key in whole}
        fields.pop("preventive", None)
        for key in LABELS:
            texts = dict.fromkeys(filter(None, (whole.get(key), getattr(mode, key))))
            fields[key] = "; ".join(texts)
        yield [name, *_cells(fields, say)]
    if component.preventive:
        work = say.entries((key, whole[key]) for key in _OF_PREVENTIVE_WORK if key in whole)
        yield ["(all modes)", "", "", "", "", work, component.source or ""]


def _cells(fields: dict[str, Any], say: Phrasing) -> list[str]:
    fields = {key: value for key, value in fields.items() if key not in ("count", "modes")}
    description, source = (fields.pop(key, "") for key in LABELS)
    capacity = number(fields.pop("capacity")) if "capacity" in fields else ""
    repair = say.repair(fields.pop("repair")) if "repair" in fields else ""
    if "life" in fields:
        failure = say.life(fields.pop("life"))
    else:
        key = "reliability" if "reliability" in fields else "failure_probability"
        failure = say.entries([(key, fields.pop(key))])
    return [description, capacity, failure, repair, say.entries(fields.items()), source]


def _arrangement(system: System, say: Phrasing) -> _Rows:
    if (tree := system.fault_tree) is None:
        yield ["block", "what must work"]
        yield from [["the whole system", say.block(system.structure)]] if system.structure else []
        yield from ([name, say.block(block)] for name, block in system.blocks.items())
        return
    yield ["gate", "what fails it"]
    yield ["the whole system", tree.top]
    yield from ([name, say.block(gate)] for name, gate in tree.gates.items())
    for one in tree.dependencies:
        chance = f", with probability {number(one.probability)}" * (one.probability < 1)
        yield ["dependency", f"{one.trigger} also fails {', '.join(one.fails)}{chance}"]
    yield from (["sequence", f"only in this order: {', '.join(one)}"] for one in tree.sequences)
    yield from (["exclusion", f"only one of: {', '.join(one)}"] for one in tree.exclusions)


def _common_causes(system: System, say: Phrasing) -> _Rows:
    yield ["group", "members", "factors", "what is divided"]
    for name, group in system.common_causes.items():
        factors = [pair for pair in given_fields(group).items() if pair[0] not in ("of", "split")]
        yield [name, ", ".join(group.of), say.entries(factors), group.split or ""]


def _phases(system: System, say: Phrasing) -> _Rows:
    yield ["phase", "duration", "what must work", "demand", "ageing", "repairs"]
    for name, phase in (system.phases or {}).items():
        demand = "" if phase.demand is None else say.demand(phase.demand)
        factors = ", ".join(f"{key} ×{number(factor)}" for key, factor in phase.ageing.items())
        repairs = "yes" if phase.repairs else "no"
        yield [name, say.date(phase.duration), say.block(phase.structure), demand, factors, repairs]


def _tanks(system: System, say: Phrasing, unit: str) -> _Rows:
    yield ["tank", "volume", "starts at", "fills at most", "drains at most"]
    for tank in (store.tank for store in graph_of(system).tanks):
        start = "full" if tank.start is None else f"{number(tank.start)} {unit}".strip()
        rates = ("" if rate is None else say.flow(rate) for rate in (tank.fill, tank.draw))
        yield [tank.name, f"{number(tank.volume)} {unit}".strip(), start, *rates]


def _shutdowns(system: System, say: Phrasing) -> _Rows:
    yield ["shutdown", "first at", "every", "duration", "stops", "renews", "cost"]
    for name, one in system.shutdowns.items():
        dates = say.date(one.start), say.date(one.every) if one.every else "once"
        stopped = ", ".join(one.of) if one.of else "everything"
        effects = stopped, "yes" if one.renews else "no", number(one.cost) if one.cost else ""
        yield [name, *dates, say.law(one.duration), *effects]


def _crews(system: System, say: Phrasing) -> _Rows:
    yield ["crew", "size", "at work", "call-out"]
    for name, crew in crews_of(system).items():
        hours = "always"
        if crew.shifts:
            windows = ", ".join(" to ".join(map(number, window)) for window in crew.shifts.windows)
            hours = f"{windows}, in every {say.time(crew.shifts.every)}"
        yield [name, f"{crew.size:,}", hours, say.law(crew.call_out) if crew.call_out else ""]


def _spares(system: System, say: Phrasing) -> _Rows:
    yield ["pool", "stock", "lead time"]
    for name, pool in system.spares.items():
        yield [name, f"{pool.stock:,}", say.law(pool.lead_time)]


def _demand(system: System, say: Phrasing) -> str:
    if (steps := demand_of(system)) is None:
        return ""
    have_one = [phase.demand is not None for phase in (system.phases or {}).values()]
    if have_one and all(have_one):
        return "that of each phase"
    where = ", in the phases that have none of their own" * any(have_one)
    if system.demand:
        return say.demand(system.demand) + where
    if have_one:
        return f"what the phase's structure passes when all works{where}"
    return f"{say.flow(steps.peak)}, which the system passes when all works"


def _without_empty_columns(cells: list[list[str]]) -> Table:
    filled = (column for column in zip(*cells, strict=True) if any(column[1:]))
    header, *rows = zip(*filled, strict=True)
    return Table(header, rows)
