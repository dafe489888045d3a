"""How much each component matters to the system's unavailability."""

import numpy as np
import xarray as xr

from analytic.diagrams import Structure
from analytic.effort import OutOfReach
from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.results.provenance import provenance
from simcore.running import options
from simcore.solvers.exact.behaviour import Floats
from simcore.solvers.exact.static_tree import (
    Chances,
    chances_at_end,
    dependence,
    house_events,
    refusing,
    structure_of,
)

_MEANINGS = {
    "probability": "probability that the component is down",
    "birnbaum": "system unavailability with the component down, less that with it up",
    "criticality": "Birnbaum's measure times the component's probability, over the system's",
    "fussell_vesely": "probability that a cut set with the component has failed, given the top",
    "diagnostic": "probability that the component is down, given the top",
    "risk_achievement": "system unavailability with the component down, over the actual one",
    "risk_reduction": "system unavailability, over that with the component up",
}


def importance(system: System, *, mission: float | None = None) -> xr.Dataset:
    """Each component's importance to the system's unavailability at the mission's end.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of the mission, in place of the model's own.

    Returns:
        A Dataset over ``component``, with its ``probability``, ``birnbaum``, ``criticality``,
        ``fussell_vesely``, ``diagnostic``, ``risk_achievement`` and ``risk_reduction``. Where
        ``fussell_vesely`` is left out, the notes say why. The system's ``unavailability`` is in
        ``attrs``.

    Raises:
        ModelError: The components depend on one another, or the model is too large.
    """
    system = options.read_system(system)
    graph, length = graph_of(system), options.read_mission(system, mission)
    with refusing("importance measures"):
        structure = structure_of(graph, constants={})
        if reason := dependence(system):
            raise OutOfReach(reason)
        chances = chances_at_end(graph, length)
        top = float(structure.probabilities(chances.failed, chances.working)[0][0])
        measures = _measures(structure, chances, top)
    notes = []
    if top == 0:
        notes.append("The system's unavailability is 0, so the ratios to it are unknown.")
    try:
        unions = _cut_set_unions(graph, structure, chances)
        measures["fussell_vesely"] = np.minimum(unions / (top or np.nan), 1)
    except OutOfReach as error:
        notes.append(f"fussell_vesely is left out: {error}.")
    variables = {
        name: ("component", measures[name][:, 0], {"long_name": meaning, "units": "1"})
        for name, meaning in _MEANINGS.items()
        if name in measures
    }
    attrs = {"unavailability": top, "tolerance": chances.tolerance}
    labels = {"component": [part.name for part in graph.parts]}
    return xr.Dataset(variables, labels, provenance(system, length, notes) | attrs)


def _measures(structure: Structure, chances: Chances, top: float) -> dict[str, Floats]:
    failed, top = chances.failed, top or np.nan
    birnbaum = structure.birnbaum(failed, chances.working)
    if_failed, if_working = structure.conditionals(failed, chances.working)
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "probability": failed,
            "birnbaum": birnbaum,
            "criticality": birnbaum * failed / top,
            "diagnostic": np.minimum(if_failed * failed / top, 1),
            "risk_achievement": if_failed / top,
            "risk_reduction": top / if_working,
        }


def _cut_set_unions(graph: Graph, structure: Structure, chances: Chances) -> Floats:
    if constants := house_events(graph):
        structure = structure_of(graph, constants)
    if structure.has_negation:
        raise OutOfReach("the tree has negation")
    return structure.cut_set_unions(chances.failed, chances.working)
