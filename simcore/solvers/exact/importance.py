"""The importance measures of a model's static fault tree."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import Structure
from analytic.effort import OutOfReach, begin_step
from simcore.model.graph import Assembly, Graph, depends_on
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.solvers.exact.basic_events import EventStates
from simcore.solvers.exact.static_tree import (
    check_support,
    house_events,
    independent_events,
    structure_of,
)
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


def importance_measures(system: System, mission: float | None) -> Importance:
    check_support(IMPORTANCE, system)
    tree = _Tree(system)
    events = independent_events(system, mission, "they can be worked out")
    at_end, mean, notes = tree.measures(lambda: [events.at_end()]), None, tree.notes
    if not at_end.unavailability:
        when = " at the mission's end" * events.are_inspected
        notes.insert(0, f"The system's unavailability is 0{when}, so the ratios to it are unknown.")
    if events.are_inspected:
        begin_step("means over the mission")
        try:
            mean = tree.measures(events.over_mission)
        except OutOfReach as error:
            notes.append(f"The means over the mission are left out: {error}.")
    return Importance(at_end, mean, events.tolerance, notes)


class _Tree:
    def __init__(self, system: System) -> None:
        self._graph = graph_of(system)
        self._structure = structure_of(self._graph, constants={})
        self._without_houses: Structure | None = None
        self._has_fussell_vesely = True
        self.notes: list[str] = []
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
        failed, working = states.failed, states.working
        birnbaum = self._structure.birnbaum(failed, working)
        if_failed, if_working = self._structure.conditionals(failed, working)
        terms = {
            "top": self._structure.probabilities(failed, working)[0],
            "failed": failed,
            "birnbaum": birnbaum,
            "critical": birnbaum * failed,
            "down_with_top": if_failed * failed,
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
            houses = house_events(self._graph)
            self._without_houses = structure_of(self._graph, houses) if houses else self._structure
        if self._without_houses.has_negation:
            raise OutOfReach("the tree has negation")
        return self._without_houses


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
