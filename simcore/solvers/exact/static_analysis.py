"""The minimal cut sets and the importance measures of a model's static fault tree."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import Structure
from analytic.effort import OutOfReach
from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.solvers.exact.static_tree import (
    EventProbabilities,
    check_support,
    dependence,
    event_probabilities,
    house_events,
    structure_of,
)
from simcore.solvers.exact.support import CUT_SETS, IMPORTANCE


class MinimalCutSets:
    """Those of at most ``max_order`` components, held as a diagram and not as a list."""

    def __init__(self, system: System, max_order: int | None) -> None:
        check_support(CUT_SETS, system)
        graph = graph_of(system)
        houses = house_events(graph)
        structure = structure_of(graph, houses)
        self._names = graph.names
        self.house_events = [graph.names[node] for node in houses]
        self.has_negation = structure.has_negation
        self._all = structure.cut_sets()
        self._family = self._all if max_order is None else self._all.up_to(max_order)

    def count(self) -> int:
        return self._family.count()

    def count_of_any_order(self) -> int:
        return self._all.count()

    def most_probable(
        self, probabilities: Sequence[float], limit: int
    ) -> list[tuple[tuple[str, ...], float]]:
        """Each set with its probability. If the parts' are NaN, the smallest sets come first."""
        with np.errstate(divide="ignore"):
            costs = np.nan_to_num(-np.log(probabilities), nan=1.0, posinf=np.inf).tolist()
        # Sums that do not depend on the order of their terms keep equal sets equal.
        sets = sorted(
            self._family.cheapest(costs, limit),
            key=lambda events: (math.fsum(costs[event] for event in events), len(events), events),
        )
        products = [math.prod(sorted(probabilities[event] for event in events)) for events in sets]
        # Products and sums of logarithms can differ in their last digit.
        ranks = np.argsort(np.negative(products), kind="stable").tolist()
        return [(tuple(self._names[event] for event in sets[n]), products[n]) for n in ranks]


def part_probabilities(system: System, mission: float | None) -> tuple[list[float], str | None]:
    """Each part's unavailability, or NaN and the reason if their product is not a cut set's."""
    graph = graph_of(system)
    if (reason := dependence(system)) is None:
        try:
            return event_probabilities(graph, mission).failed[:, 0].tolist(), None
        except OutOfReach as error:
            reason = str(error)
    return [math.nan] * len(graph.parts), reason


class Importance(NamedTuple):
    measures: dict[str, Floats]
    """Each is a column, with a row for each part."""
    unavailability: float
    tolerance: float
    notes: list[str]


def importance_measures(system: System, mission: float | None) -> Importance:
    graph = graph_of(system)
    check_support(IMPORTANCE, system)
    structure = structure_of(graph, constants={})
    if reason := dependence(system):
        raise OutOfReach(reason)
    events = event_probabilities(graph, mission)
    top = float(structure.probabilities(events.failed, events.working)[0][0])
    measures = _measures(structure, events, top or np.nan)
    notes = [] if top else ["The system's unavailability is 0, so the ratios to it are unknown."]
    try:
        unions = _cut_set_unions(graph, structure, events)
        measures["fussell_vesely"] = np.minimum(unions / (top or np.nan), 1)
    except OutOfReach as error:
        notes.append(f"fussell_vesely is left out: {error}.")
    return Importance(measures, top, events.tolerance, notes)


def _measures(structure: Structure, events: EventProbabilities, top: float) -> dict[str, Floats]:
    failed = events.failed
    birnbaum = structure.birnbaum(failed, events.working)
    if_failed, if_working = structure.conditionals(failed, events.working)
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "probability": failed,
            "birnbaum": birnbaum,
            "criticality": birnbaum * failed / top,
            "diagnostic": np.minimum(if_failed * failed / top, 1),
            "risk_achievement": if_failed / top,
            "risk_reduction": top / if_working,
        }


def _cut_set_unions(graph: Graph, structure: Structure, events: EventProbabilities) -> Floats:
    if constants := house_events(graph):
        structure = structure_of(graph, constants)
    if structure.has_negation:
        raise OutOfReach("the tree has negation")
    return structure.cut_set_unions(events.failed, events.working)
