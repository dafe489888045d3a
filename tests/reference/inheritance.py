"""The keys that a mode takes from its component (rule 17)."""

from types import SimpleNamespace

_INHERITED = (
    *("repair", "logistic_delay", "crew", "priority"),
    *("inspection", "restoration", "spare", "repair_at"),
)


def keys_of_mode(mode, component):
    """A mode's keys, laid out as those of a component."""
    keys = dict(component) | {"life": mode.life}
    keys |= {key: getattr(mode, key) for key in _INHERITED if getattr(mode, key) is not None}
    if keys["repair"] is None:
        keys |= {"crew": None, "spare": None, "repair_at": None}
    prices = {
        job: getattr(mode.costs, job, 0) or getattr(component.costs, job, 0)
        for job in ("repair", "inspection")
        if keys[job] is not None
    }
    return SimpleNamespace(**keys | {"costs": SimpleNamespace(**prices)})
