"""The rules of a history that bear on a model, in words for a reader with no manual."""

from collections.abc import Iterator, Mapping

from simcore.model.graph import (
    Connection,
    Graph,
    Parity,
    Priority,
    Spares,
    StandbyGroup,
    is_timeless,
)
from simcore.model.maintenance import LastRun
from simcore.model.system import System, graph_of, has_costs

Rule = tuple[str, str]
"""A topic, and what is assumed about it."""

_NAMED = 3


def assumptions(systems: Mapping[str, System]) -> list[Rule]:
    """Each rule once. One that holds in only some of the systems names them."""
    holders: dict[Rule, list[str]] = {}
    for name, system in systems.items():
        for rule in _rules(system):
            holders.setdefault(rule, []).append(name)
    return [
        (topic, text if len(names) == len(systems) else f"{text} Only in {_some(names)}.")
        for (topic, text), names in holders.items()
    ]


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else ""
    return "; ".join(names[:_NAMED]) + more


def _rules(system: System) -> Iterator[Rule]:
    graph = graph_of(system)
    yield from _of_chance(system)
    if not is_timeless(graph):
        yield from _of_time(system)
        yield from _of_repair(system)
        yield from _of_planned_work(system)
    yield from _of_standby(graph)
    yield from _of_gates(graph)
    yield from _of_links(system)
    if has_costs(system):
        yield (
            "Costs",
            "Each job is charged once, when the work starts. Any cost of down time is charged "
            "for all of it, planned or not. Nothing is discounted.",
        )


def _of_chance(system: System) -> Iterator[Rule]:
    components = system.components.values()
    yield (
        "Independence",
        "Each life, duration and chance is drawn on its own. Components affect one another only "
        "as stated here. A name that appears twice is the same thing.",
    )
    if any(one.life is None or one.failed_at_start for one in components):
        yield "Fixed probabilities", "A fixed probability is drawn once, at time zero."


def _of_time(system: System) -> Iterator[Rule]:
    is_whole = all(one.life and not one.failed_at_start for one in system.components.values())
    start = "Everything starts new and working" + ("" if is_whole else ", unless drawn as failed")
    yield "Start", f"{start}. A system that is down at time zero has failed then."
    if system.ages_while_system_down:
        yield "Ageing", "Components go on ageing, and can fail, while the system is down."
    else:
        yield "Ageing", "While the system is down, working components stop and do not age."
    yield (
        "One instant",
        "Events at one instant are taken in turn: ends of work, then failures, then planned "
        "work. An event at the mission's end counts.",
    )


def _of_repair(system: System) -> Iterator[Rule]:
    components = system.components.values()
    repaired = [one for one in components if one.repair]
    if not repaired:
        yield "No repair", "Every failure is final."
    else:
        waits = {
            "its logistic delay": any(one.logistic_delay for one in repaired),
            "a spare part": any(one.spare for one in repaired),
            "its crew": any(one.crew for one in repaired),
        }
        listed = ", then for ".join(wait for wait, applies in waits.items() if applies)
        start = f"waits for {listed}, if it needs one, and is" if listed else "is at once"
        final = " With no repair time, a failure is final." * (len(repaired) < len(components))
        yield "Repair", f"Once its failure is known, a component {start} repaired.{final}"
    if any(one.restoration == 1 for one in repaired):
        unless = ", unless it has a restoration" * any(one.restoration != 1 for one in repaired)
        yield "As new", f"A repaired component comes back as new{unless}."
    if any(isinstance(one.restoration, LastRun) for one in repaired):
        yield (
            "Imperfect repair",
            "A restoration of the last run removes that share of the age gained since the last "
            "repair (Kijima I).",
        )
    if any(isinstance(one.restoration, float) and one.restoration < 1 for one in repaired):
        yield "Imperfect repair", "A restoration removes that share of the whole age (Kijima II)."
    if any(one.crew for one in components):
        yield (
            "Crews",
            "A crew serves the highest priority first, then in order of arrival, and is never "
            "interrupted.",
        )
    if any(one.spare for one in components):
        yield (
            "Spare parts",
            "Each part taken or waited for orders one more, which arrives after the lead time. "
            "Parts go to whoever asked first.",
        )


def _of_planned_work(system: System) -> Iterator[Rule]:
    components = system.components.values()
    if any(one.preventive for one in components):
        yield (
            "Preventive work",
            "It renews a working component at its set age or date, and is skipped on one that is "
            "not working. The component runs on until any crew and spare part are there.",
        )
    if any(one.inspection for one in components):
        yield (
            "Inspection",
            "The failure of an inspected component stays hidden until the next inspection, which "
            "always finds it, renews nothing and needs no crew.",
        )
    if any(one.preventive or one.inspection for one in components):
        yield (
            "Planned outages",
            "An outage that begins with planned work counts against availability. It is a failure "
            "only if the system is still down when no planned work is in progress.",
        )


def _of_standby(graph: Graph) -> Iterator[Rule]:
    groups = [gate for gate in graph.gates if isinstance(gate, StandbyGroup)]
    if not groups:
        return
    if any(group.dormancy for group in groups):
        waiting = "ages at the group's dormancy times the running speed, and keeps that age"
    else:
        waiting = "does not age"
    yield (
        "Standby",
        f"The first units of a group run, and the others wait. One that waits {waiting}.",
    )
    if any(g.switch_success < 1 or g.switch is not None or g.is_slow for g in groups):
        yield (
            "Switching",
            "When a running unit stops, the first waiting one is switched in, with the group's "
            "chance and delay, and only if any switch component works. A failed switch-over is "
            "not tried again.",
        )
    else:
        yield "Switching", "A switch-over never fails, takes no time and is no outage."
    if any(part.component.repair or part.component.preventive for part in graph.parts):
        yield "Return", "A unit that comes back takes an empty position at once, or else waits."


def _of_gates(graph: Graph) -> Iterator[Rule]:
    kinds = set(map(type, graph.gates))
    if Connection in kinds:
        yield "Networks", "Links carry both ways, and junctions never fail."
    if Parity in kinds:
        yield "Negation", "Under not or xor, a failure can bring the system up, and a repair down."
    if Priority in kinds:
        yield (
            "Priority gates",
            "A priority-and fails when all its inputs have failed from left to right, and a "
            "priority-or when its first input fails first. Ties are in order unless it is strict.",
        )
    if Spares in kinds:
        yield (
            "Spare gates",
            "A gate claims the first input that has not failed and that no gate holds, and fails "
            "when none is left. An input that is not in use ages at its dormancy.",
        )


def _of_links(system: System) -> Iterator[Rule]:
    graph = graph_of(system)
    if any(not trigger.at_once for trigger in graph.triggers):
        yield (
            "Dependencies",
            "When a trigger fails, its working dependents fail in the order listed. One draw "
            "decides for them all.",
        )
    if graph.restrictions:
        yield (
            "Sequences and exclusions",
            "A component neither ages nor fails while its failure would break one.",
        )
    components = system.components
    for cause in system.common_causes.values():
        group = cause.of[0] if cause.of[0] in components else cause.of[0].rpartition(".")[0]
        is_timed = group in components and components[group].life is not None
        if cause.split == "hazard" or (cause.split is None and is_timed):
            effect = "a share of its members' hazard, and fails the working ones at once"
        else:
            effect = "a share of its members' probability of being failed, as an event of its own"
        yield "Common causes", f"A common cause takes {effect}."
