"""The importance measures of a model's static fault tree."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import Structure
from analytic.effort import OutOfReach, begin_step
from simcore.model.flow import is_series
from simcore.model.graph import Assembly, Graph, depends_on
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.solvers.exact.basic_events import BasicEvents, EventStates
from simcore.solvers.exact.event_curves import Estimator, EventCurves
from simcore.solvers.exact.module_notes import coupling_in, notes_on_modules, with_advice
from simcore.solvers.exact.static_tree import StaticTree, check_support, house_events
from simcore.solvers.exact.support import IMPORTANCE

_ROUNDING = 1e-13


class Measures(NamedTuple):
    unavailability: float
    of_parts: dict[str, Floats]
    of_wholes: dict[str, Floats]
    """For each component with modes. NaN where the logic does not take its modes together."""


class Importance(NamedTuple):
    at_end: Measures
    mean: Measures | None
    """Over the mission, for a model with inspections."""
    tolerance: float
    notes: list[str]
    warnings: list[str]
    estimated: list[str]
    """The events whose probabilities are simulated."""
    static: StaticTree


def importance_measures(system: System, mission: float | None, estimator: Estimator) -> Importance:
    check_support(IMPORTANCE, system)
    static = StaticTree(system, whole_groups=True)
    _check_comes_apart(static, mission)
    tree, curves = _Tree(static), EventCurves(static, mission, estimator)
    if curves.unknown:
        raise OutOfReach(with_advice(system, curves.unknown[0], mission))
    events = BasicEvents([*curves.curves, *map(curves.of_group, tree.series)], mission)
    at_end, mean, notes = tree.measures(lambda: [events.at_end()]), None, tree.notes
    if not at_end.unavailability:
        when = " at the mission's end" * static.is_inspected
        notes.insert(0, f"The system's unavailability is 0{when}, so the ratios to it are unknown.")
    if static.is_inspected:
        begin_step("means over the mission")
        try:
            mean = tree.measures(events.over_mission)
        except OutOfReach as error:
            notes.append(f"The means over the mission are left out: {error}.")
    warnings = [
        f"{with_advice(system, note.removesuffix('.'), mission)}."
        for note in curves.notes_on_estimates()
    ]
    return Importance(at_end, mean, events.tolerance, notes, warnings, curves.estimated, static)


def _check_comes_apart(tree: StaticTree, mission: float | None) -> None:
    """A model that is all one module has nothing to rank. Only a switch or a flow excuses that."""
    if tree.needs and not tree.used:
        raise OutOfReach("no failure changes whether the demand is met")
    for group in tree.groups:
        is_all = len(tree.used) == 1 and tree.used == {*group.items}
        gate = tree.model.graph.gate(group.items[0]) if is_all else None
        is_excused = tree.without_logic and not (gate and is_series(gate))
        if (is_all and not is_excused) or not group.has_few_items:
            raise OutOfReach(with_advice(tree.system, coupling_in(tree, group), mission))


class _Tree:
    def __init__(self, static: StaticTree) -> None:
        self._static, self._graph = static, graph_of(static.system)
        self._structure = static.structure(constants={})
        self.series = [group for group in static.groups if len(group.items) > 1]
        """The groups with several items. Each has a row of states after those of the events."""
        self._without_houses: Structure | None = None
        self._has_fussell_vesely = True
        self.notes = [*notes_on_modules(static)]
        for group in self.series:
            self.notes.append(
                f"Since {coupling_in(static, group)}, some events depend on one another. Their "
                "measures compare the system's unavailability given that each is down, and given "
                "that it is up."
            )
        for whole, is_joined in zip(
            self._graph.with_modes, _joined_in_series(self._graph), strict=True
        ):
            if not is_joined:
                self.notes.append(
                    f"The logic names modes of {whole.name} one by one, so only they have measures."
                )

    def measures(self, batches: Callable[[], Iterable[EventStates]]) -> Measures:
        unavailability, of_parts = self._of_events(batches())
        if not (wholes := self._graph.with_modes):
            return Measures(unavailability, of_parts, {})
        joined = _joined_in_series(self._graph)
        _, merged = self._of_events(
            _merged(states, compress(wholes, joined)) for states in batches()
        )
        firsts = [whole.parts[0] for whole in wholes]
        of_wholes = {name: np.where(joined, row[firsts], np.nan) for name, row in merged.items()}
        return Measures(unavailability, of_parts, of_wholes)

    def _of_events(self, batches: Iterable[EventStates]) -> tuple[float, dict[str, Floats]]:
        """Each ratio is one of weighted means, and not a mean of ratios."""
        means: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(1))
        for states in batches:
            for name, values in self._terms(states).items():
                means[name] = means[name] + values @ states.weights
        unavailability = means["top"].item()
        top = unavailability or np.nan
        with np.errstate(divide="ignore", over="ignore"):
            ratios = {
                "criticality": means["critical"] / top,
                "diagnostic": np.minimum(means["down_with_top"] / top, 1),
                "risk_achievement": means["if_failed"] / top,
                "risk_reduction": top / means["if_working"],
            }
        if self._has_fussell_vesely:
            ratios["fussell_vesely"] = np.minimum(means["in_failed_cut_set"] / top, 1)
        # One probability, summed in two orders, can differ in its last digits.
        ratios = {name: np.where(abs(r - 1) < _ROUNDING, 1.0, r) for name, r in ratios.items()}
        plain = {"probability": means["failed"], "birnbaum": means["birnbaum"]}
        return unavailability, plain | ratios

    def _terms(self, states: EventStates) -> dict[str, Floats]:
        """The first item of each series stands for all of it, and is then told from the rest."""
        places = [[self._static.place_of[item] for item in group.items] for group in self.series]
        events = len(self._static.events)
        failed, working = states.failed[:events].copy(), states.working[:events].copy()
        for row, (first, *others) in enumerate(places, events):
            failed[first], working[first] = states.failed[row], states.working[row]
            failed[others], working[others] = 0, 1
        terms = self._independent_terms(failed, working)
        for items in places:
            _share_out(terms, items, states.failed[items], states.working[items], working[items[0]])
        terms["critical"] = terms["birnbaum"] * terms["failed"]
        terms["down_with_top"] = terms["if_failed"] * terms["failed"]
        return terms

    def _independent_terms(self, failed: Floats, working: Floats) -> dict[str, Floats]:
        birnbaum = self._structure.birnbaum(failed, working)
        if_failed, if_working = self._structure.conditionals(failed, working)
        terms = {
            "top": self._structure.probabilities(failed, working)[0],
            "failed": failed,
            "birnbaum": birnbaum,
            "if_failed": if_failed,
            "if_working": if_working,
        }
        try:
            if self._has_fussell_vesely:
                terms["in_failed_cut_set"] = self._coherent().cut_set_unions(failed, working)
        except OutOfReach as error:
            self._has_fussell_vesely = False
            self.notes.append(f"fussell_vesely is left out: {error}.")
        return terms

    def _coherent(self) -> Structure:
        if self._without_houses is None:
            items = {item for group in self.series for item in group.items}
            houses = {n: down for n, down in house_events(self._graph).items() if n not in items}
            self._without_houses = self._static.structure(houses) if houses else self._structure
        if self._without_houses.has_negation:
            raise OutOfReach("the tree has negation")
        return self._without_houses


def _share_out(
    terms: dict[str, Floats], items: list[int], failed: Floats, working: Floats, all_up: Floats
) -> None:
    """From the terms of a series, at its first item, to those of each item on its own."""
    whole = {name: rows[items[0]].copy() for name, rows in terms.items() if name != "top"}
    share = np.divide(failed, whole["failed"], out=np.zeros_like(failed), where=whole["failed"] > 0)
    # Given that an item is up, whether another is down.
    rest_up = np.divide(all_up, working, out=np.ones_like(working), where=working > all_up)
    others = np.maximum(whole["failed"] - failed, 0)
    rest_down = np.divide(others, working, out=np.zeros_like(working), where=working > all_up)
    terms["failed"][items] = failed
    terms["birnbaum"][items] = rest_up * whole["birnbaum"]
    terms["if_failed"][items] = whole["if_failed"]
    terms["if_working"][items] = rest_up * whole["if_working"] + rest_down * whole["if_failed"]
    if "in_failed_cut_set" in terms:
        terms["in_failed_cut_set"][items] = np.minimum(share, 1) * whole["in_failed_cut_set"]


@cached
def _joined_in_series(graph: Graph) -> list[bool]:
    """For each component with modes, whether the top reaches them only through their series."""
    if not graph.with_modes:
        return []
    reached = filter(None, map(graph.gate, graph.below(graph.top)))
    uses = Counter([graph.top, *(node for gate in reached for node in depends_on(gate))])
    joined = []
    for whole in graph.with_modes:
        series = graph.gate(whole.node)
        assert series is not None
        joined.append(all(uses[mode] == bool(uses[whole.node]) for mode in series.inputs))
    return joined


def _merged(states: EventStates, wholes: Iterable[Assembly]) -> EventStates:
    """The first mode of each of these components stands for any, and the others never fail."""
    failed, working = states.failed.copy(), states.working.copy()
    for first, *others in (whole.parts for whole in wholes):
        for mode in others:
            failed[first] += working[first] * failed[mode]
            working[first] *= working[mode]
        failed[others], working[others] = 0, 1
    return EventStates(failed, working, states.weights)
