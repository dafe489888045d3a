"""What a model says of its components, phases, tanks, shutdowns, crews and demand, as tables."""

from collections.abc import Iterable
from typing import Any

from simcore.formats.model_file import as_document
from simcore.model.demand import Demand
from simcore.model.laws import LAWS
from simcore.model.system import System, crews_of, demand_of, graph_of
from simcore.reporting.digits import exactly
from simcore.reporting.plain_text import listed
from simcore.reporting.result_tables import Table

_ENTRIES_LISTED = 40
_HOW_IT_FAILS = ("life", "reliability", "failure_probability")


def components_table(system: System) -> Table:
    """A mode has a row under its component, whose own row has what the modes inherit."""
    components = as_document(system)["components"]
    title = "component"
    if len(components) > _ENTRIES_LISTED:
        title = f"first {_ENTRIES_LISTED} of {len(components):,} entries"
    capacity = f"capacity ({system.flow_unit})" if system.flow_unit else "capacity"
    cells = [[title, capacity, "failure", "repair", "also"]]
    for name, fields in list(components.items())[:_ENTRIES_LISTED]:
        modes = list(fields.get("modes", {}).items())
        cells.append(_row(name, dict(fields)))
        cells += [_row(f"{name}/{mode}", dict(own)) for mode, own in modes[:_ENTRIES_LISTED]]
    return _without_empty_columns(cells)


def other_tables(system: System) -> dict[str, Table]:
    """Those for which the model has anything, by title."""
    document = as_document(system)
    times = f", with times in {system.time_unit}" if system.time_unit else ""
    cells = {
        f"Phases{times}": _phases(system),
        "Tanks": _tanks(system),
        f"Shutdowns{times}": _shutdowns(system, document),
        f"Crews{times}": _crews(system, document),
    }
    return {title: _first_rows(rows) for title, rows in cells.items() if rows[1:]}


def _first_rows(cells: list[list[str]]) -> Table:
    (title, *header), *rows = cells
    if len(rows) > _ENTRIES_LISTED:
        title = f"first {_ENTRIES_LISTED} of {len(rows):,} {title}s"
    return _without_empty_columns([[title, *header], *rows[:_ENTRIES_LISTED]])


def _phases(system: System) -> list[list[str]]:
    cells = [["phase", "duration", "demand", "ageing", "repairs"]]
    for name, phase in (system.phases or {}).items():
        demand = "" if phase.demand is None else _given_demand(phase.demand, system)
        factors = _all(f"{key} ×{_phrase(factor)}" for key, factor in phase.ageing.items())
        cells.append([name, _phrase(phase.duration), demand, factors, _phrase(phase.repairs)])
    return cells


def _shutdowns(system: System, document: dict[str, Any]) -> list[list[str]]:
    cells = [["shutdown", "first at", "every", "duration", "stops", "renews", "cost"]]
    for name, one in system.shutdowns.items():
        written = document["shutdowns"][name]
        stopped = _all(one.of) if one.of else "everything"
        dates = (one.start, written.get("every", "once"), written["duration"])
        effects = (stopped, one.renews, written.get("cost", ""))
        cells.append([name, *map(_phrase, (*dates, *effects))])
    return cells


def _crews(system: System, document: dict[str, Any]) -> list[list[str]]:
    cells = [["crew", "size", "at work", "call-out"]]
    for name, crew in crews_of(system).items():
        hours = "always"
        if crew.shifts:
            windows = _all(" to ".join(map(_phrase, window)) for window in crew.shifts.windows)
            hours = f"{windows}, in every {_phrase(crew.shifts.every)}"
        call_out = _phrase(document["crews"][name]["call_out"]) if crew.call_out else ""
        cells.append([name, f"{crew.size:,}", hours, call_out])
    return cells


def _all(items: Iterable[str]) -> str:
    return listed(list(items), _ENTRIES_LISTED)


def _tanks(system: System) -> list[list[str]]:
    cells = [["tank", "volume", "starts at", "fills at most", "drains at most"]]
    for tank in (store.tank for store in graph_of(system).tanks):
        start = "full" if tank.start is None else tank.start
        values = (tank.volume, start, tank.fill, tank.draw)
        cells.append([tank.name, *("" if one is None else _phrase(one) for one in values)])
    return cells


def operation(system: System) -> dict[str, str]:
    """The demand, the price of missing it, and the warm-up."""
    facts = {"demand": _demand(system)}
    if system.shortfall_cost is not None:
        facts["shortfall cost"] = f"{_phrase(system.shortfall_cost)} for each unit that is lost"
    if system.warm_up:
        facts["warm-up"] = _amount(system.warm_up, system.time_unit)
    return {topic: words for topic, words in facts.items() if words}


def _demand(system: System) -> str:
    if (steps := demand_of(system)) is None:
        return ""
    have_one = [phase.demand is not None for phase in (system.phases or {}).values()]
    if have_one and all(have_one):
        return "that of each phase"
    where = ", in the phases that have none of their own" * any(have_one)
    if system.demand:
        return _given_demand(system.demand, system) + where
    if have_one:
        return f"what the phase's structure passes when all works{where}"
    return f"{_amount(steps.peak, system.flow_unit)}, which the system passes when all works"


def _given_demand(demand: float | Demand, system: System) -> str:
    flow, time = system.flow_unit, system.time_unit
    if not isinstance(demand, Demand):
        return _amount(demand, flow)
    if demand.values and demand.step:
        mean = sum(demand.values) / len(demand.values)
        return (
            f"{len(demand.values):,} values of {_amount(demand.step, time)} each, which repeat: "
            f"from {exactly(min(demand.values))} to {_amount(max(demand.values), flow)}, "
            f"with a mean of {exactly(mean, tolerance=1e-4)}"
        )
    dated = [f"{_amount(value, flow)} from {_amount(at, time)}" for at, value in demand.steps or ()]
    repeat = f"; it repeats every {_amount(demand.repeat, time)}" if demand.repeat else ""
    return listed(dated) + repeat


def _amount(number: float, unit: str | None) -> str:
    return f"{exactly(number)} {unit or ''}".strip()


def _without_empty_columns(cells: list[list[str]]) -> Table:
    filled = (column for column in zip(*cells, strict=True) if any(column[1:]))
    header, *rows = zip(*filled, strict=True)
    return Table(header, rows)


def _row(name: str, fields: dict[str, Any]) -> list[str]:
    if count := fields.pop("count", None):
        name += f" ×\N{NO-BREAK SPACE}{count:,}"
    ways = {key: fields.pop(key) for key in _HOW_IT_FAILS if key in fields}
    failure = _phrase(ways.get("life", ways))
    if modes := fields.pop("modes", None):
        failure = f"{len(modes):,} mode{'s' * (len(modes) > 1)}"
    capacity, repair = (_phrase(fields.pop(key, "")) for key in ("capacity", "repair"))
    others = [fields.pop("description", ""), *(_phrase({key: v}) for key, v in fields.items())]
    return [name, capacity, failure, repair, "; ".join(filter(None, others))]


def _phrase(value: Any) -> str:
    """Part of a model file in words, such as "weibull (shape 1.4, scale 770)"."""
    if isinstance(value, dict):
        return ", ".join(_entry(key, item) for key, item in value.items())
    if isinstance(value, list):
        return listed([*map(_phrase, value)])
    if isinstance(value, bool):
        return "yes" if value else "no"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _entry(key: str, value: Any) -> str:
    is_law = isinstance(value, dict) and value.keys() <= LAWS.keys()
    is_several = isinstance(value, dict | list) and not is_law
    words = key.replace("_", " ")
    return f"{words} ({_phrase(value)})" if is_several else f"{words} {_phrase(value)}"
