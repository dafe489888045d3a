"""What a model says of each component, as a table."""

from typing import Any

from simcore.formats.model_file import as_document
from simcore.model.laws import LAWS
from simcore.model.system import System
from simcore.reporting.rows import Table

_SHOWN = 40
_VALUES_SHOWN = 8
_HOW_IT_FAILS = ("life", "reliability", "failure_probability")


def components_table(system: System) -> Table:
    components = as_document(system)["components"]
    title = "component"
    if len(components) > _SHOWN:
        title = f"first {_SHOWN} of {len(components):,} entries"
    cells = [[title, "failure", "repair", "also"]]
    cells += [_row(name, dict(fields)) for name, fields in list(components.items())[:_SHOWN]]
    filled = (column for column in zip(*cells, strict=True) if any(column[1:]))
    header, *rows = zip(*filled, strict=True)
    return Table(header, rows)


def _row(name: str, fields: dict[str, Any]) -> list[str]:
    if count := fields.pop("count", None):
        name += f" ×\N{NO-BREAK SPACE}{count:,}"
    failure = {key: fields.pop(key) for key in _HOW_IT_FAILS if key in fields}
    repair = _phrase(fields.pop("repair", ""))
    others = [fields.pop("description", ""), *(_phrase({key: v}) for key, v in fields.items())]
    return [name, _phrase(failure.get("life", failure)), repair, "; ".join(filter(None, others))]


def _phrase(value: Any) -> str:
    """Part of a model file in words, such as "weibull (shape 1.4, scale 770)"."""
    if isinstance(value, dict):
        return ", ".join(_entry(key, item) for key, item in value.items())
    if isinstance(value, list):
        more = f" and {len(value) - _VALUES_SHOWN:,} more" if value[_VALUES_SHOWN:] else ""
        return ", ".join(map(_phrase, value[:_VALUES_SHOWN])) + more
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _entry(key: str, value: Any) -> str:
    is_law = isinstance(value, dict) and value.keys() <= LAWS.keys()
    is_several = isinstance(value, dict | list) and not is_law
    words = key.replace("_", " ")
    return f"{words} ({_phrase(value)})" if is_several else f"{words} {_phrase(value)}"
