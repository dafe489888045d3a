"""What a model says of its components, its demand and its tanks, as tables."""

from typing import Any

from simcore.formats.model_file import as_document
from simcore.model.demand import Demand
from simcore.model.laws import LAWS
from simcore.model.system import System, demand_of, graph_of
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


def tanks_table(system: System) -> Table | None:
    cells = [["tank", "volume", "starts at", "fills at most", "drains at most"]]
    for tank in (store.tank for store in graph_of(system).tanks):
        start = "full" if tank.start is None else tank.start
        values = (tank.volume, start, tank.fill, tank.draw)
        cells.append([tank.name, *("" if one is None else _phrase(one) for one in values)])
    return _without_empty_columns(cells) if cells[1:] else None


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
    demand, flow, time = system.demand, system.flow_unit, system.time_unit
    if not isinstance(demand, Demand):
        origin = "" if demand else ", which the system passes when all works"
        return _amount(steps.peak, flow) + origin
    if demand.values and demand.step:
        mean = sum(demand.values) / len(demand.values)
        return (
            f"{len(demand.values):,} values of {_amount(demand.step, time)} each, which repeat: "
            f"from {exactly(min(demand.values))} to {_amount(steps.peak, flow)}, with a mean of "
            f"{exactly(mean, tolerance=1e-4)}"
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
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _entry(key: str, value: Any) -> str:
    is_law = isinstance(value, dict) and value.keys() <= LAWS.keys()
    is_several = isinstance(value, dict | list) and not is_law
    words = key.replace("_", " ")
    return f"{words} ({_phrase(value)})" if is_several else f"{words} {_phrase(value)}"
