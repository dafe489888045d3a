"""The rules of a history that bear on a model, in words for a reader with no manual."""

from collections.abc import Iterator, Mapping

from simcore.model.component import Component, components_by_mode
from simcore.model.errors import error_at
from simcore.model.feature_catalogue import FEATURES
from simcore.model.features import Uses, features_of
from simcore.model.graph import is_timeless
from simcore.model.system import System, graph_of
from simcore.reporting.plain_text import listed

Rule = tuple[str, str]
"""A topic, and what is assumed about it."""


def assumptions(systems: Mapping[str, System]) -> list[Rule]:
    """Each rule once. One that holds in only some of the systems names them."""
    holders: dict[Rule, list[str]] = {}
    for name, system in systems.items():
        for rule in _rules(system):
            holders.setdefault(rule, []).append(name)
    return [
        (topic, text if len(names) == len(systems) else f"{text} Only in {listed(names, 3, '; ')}.")
        for (topic, text), names in holders.items()
    ]


def _rules(system: System) -> Iterator[Rule]:
    uses = features_of(system)
    for name, (use, *_) in uses.items():
        if name not in FEATURES:
            raise error_at(use.path, f"the report cannot state the rule for {use.words}")
    yield (
        "Independence",
        "Each life, duration and random outcome is drawn on its own. Components affect one "
        "another only as stated here. A name that appears twice is the same thing.",
    )
    if not is_timeless(graph_of(system)):
        yield from _of_time(system, uses)
    for name, feature in FEATURES.items():
        if name in uses and feature.assumption:
            yield feature.words.removeprefix("a ").capitalize(), feature.assumption
        if name == "standby" and name in uses:
            yield from _of_plain_standby(uses)


def _of_time(system: System, uses: Uses) -> Iterator[Rule]:
    """The rules that belong to no one feature, or that hold where a feature is absent."""
    is_sure = uses.keys().isdisjoint({"fixed_probability", "failed_at_start"})
    start = f"Everything starts {'' if 'age' in uses else 'new and '}working"
    start += " when the warm-up begins" if "warm_up" in uses else ""
    start += "" if is_sure else ", unless drawn as failed"
    yield "Start", f"{start}. A system that is down at time zero has failed then."
    if "stopped_ageing" not in uses:
        yield "Ageing", "Components go on ageing, and can fail, while the system is down."
    yield (
        "One instant",
        "Events at one instant are taken in turn: ends of work, then failures, then planned "
        "work. An event at the mission's end counts.",
    )
    if "repair" not in uses:
        yield "No repair", "Every failure is final."
    elif not all(part.repair for part in _own_parts(system)):
        yield "No repair", "With no repair time, a failure is final."
    if not uses.keys().isdisjoint({"preventive", "inspection", "shutdown"}):
        yield (
            "Planned outages",
            "An outage that begins with planned work counts against availability. It is a failure "
            "only if the system is still down when no planned work is in progress.",
        )


def _own_parts(system: System) -> Iterator[Component]:
    for component in system.components.values():
        yield from components_by_mode(component).values() if component.modes else [component]


def _of_plain_standby(uses: Uses) -> Iterator[Rule]:
    if "standby_dormancy" not in uses:
        yield "Cold standby", "A waiting unit does not age."
    if uses.keys().isdisjoint({"switch", "switch_success", "switch_delay"}):
        yield "Switching", "A switch-over never fails, takes no time and is no outage."
