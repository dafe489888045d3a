"""How much each component matters to the system's unavailability."""

import warnings

import numpy as np
import xarray as xr

from simcore.model.errors import ModelWarning
from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.results.provenance import provenance
from simcore.results.rows import rows_by_dimension
from simcore.running import options
from simcore.running.progress import exact_progress
from simcore.solvers.exact.importance import Measures, importance_measures
from simcore.solvers.exact.static_tree import StaticTree, refusing
from simcore.studies.module_estimates import estimator

_MEANINGS = {
    "probability": "probability that the component is down",
    "birnbaum": "system unavailability with the component down, less that with it up",
    "criticality": "Birnbaum's measure times the component's probability, over the system's",
    "fussell_vesely": "probability that a cut set with the component has failed, given the top",
    "diagnostic": "probability that the component is down, given the top",
    "risk_achievement": "system unavailability with the component down, over the actual one",
    "risk_reduction": "system unavailability, over that with the component up",
}
_ON_MEANS = (
    "With inspections, the values at the mission's end depend on how near it is to a test. Rank "
    "the components by the means over the mission (mean_criticality and so on), as the tables do."
)


def importance(system: System, *, mission: float | str | None = None) -> xr.Dataset:
    """Each component's importance to the system's unavailability at the mission's end.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of the mission, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.

    Returns:
        A Dataset over ``component``, with its ``probability``, ``birnbaum``, ``criticality``,
        ``fussell_vesely``, ``diagnostic``, ``risk_achievement`` and ``risk_reduction``. Where
        ``fussell_vesely`` is left out, the notes say why. The system's ``unavailability`` is in
        ``attrs``. With inspections, each also comes over the whole mission, as
        ``mean_criticality``, ``mean_unavailability`` and so on. A component's modes are taken
        together, and each has its own measures along ``mode``, as ``mode_birnbaum`` and so on.
        A block whose components depend on one another, such as a standby group, has one row in
        place of theirs. If no exact method takes it, it is simulated: there is then a warning,
        and ``attrs["estimated"]`` names it.

    Raises:
        ModelError: All components depend on one another, or the model is too large.

    Example:
        In a parallel pair, a pump's Birnbaum importance is the probability that the other is down:

        >>> pumps = simcore.Component(count=2, failure_probability=0.1)
        >>> plant = simcore.System(components={"Pump": pumps}, structure=simcore.parallel("Pump"))
        >>> simcore.importance(plant).birnbaum.values.round(6).tolist()
        [0.1, 0.1]
    """
    system = options.read_system(system, mission)
    graph, length = graph_of(system), options.read_mission(system, mission)
    with refusing("importance measures"), exact_progress("importance"):
        found = importance_measures(system, length, estimator(system, length))
    rows, notes = _rows(found.static), [*found.warnings, *found.notes]
    variables = _variables(found.at_end, graph, rows, "", "")
    attrs: dict[str, float | str] = {
        "unavailability": found.at_end.unavailability,
        "tolerance": found.tolerance,
    }
    if found.mean is not None:
        variables |= _variables(found.mean, graph, rows, "mean_", ", from means over the mission")
        attrs["mean_unavailability"] = found.mean.unavailability
        notes.insert(0, _ON_MEANS)
    if found.estimated:
        attrs["estimated"] = "\n".join(found.estimated)
    for message in found.warnings:
        warnings.warn(message, ModelWarning, stacklevel=2)
    labels = {dimension: [*own] for dimension, own in rows.items() if own}
    return xr.Dataset(variables, labels, provenance(system, length, notes) | attrs)


def _rows(tree: StaticTree) -> dict[str, dict[str, int]]:
    """Each label's place among the events and then the components with modes."""
    graph = graph_of(tree.system)
    parts, usual = len(graph.parts), rows_by_dimension(graph)
    inside = {node for group in tree.groups for node in group.nodes if node < parts} - tree.used
    inside |= {
        row for row, whole in enumerate(graph.with_modes, parts) if inside.intersection(whole.parts)
    }
    rows = {
        dimension: {
            name: row + len(tree.modules) * (row >= parts)
            for name, row in usual[dimension].items()
            if row not in inside
        }
        for dimension in ("component", "mode")
    }
    rows["component"] |= {name: row for row, name in enumerate(tree.names) if row >= parts}
    return rows


def _variables(
    measures: Measures, graph: Graph, rows: dict[str, dict[str, int]], prefix: str, remark: str
) -> dict[str, xr.Variable]:
    variables = {}
    for name, meaning in _MEANINGS.items():
        if name in measures.of_parts and (not graph.with_modes or name in measures.of_wholes):
            values = np.append(measures.of_parts[name], measures.of_wholes.get(name, ()))
            for dimension, lead in (("component", ""), ("mode", "mode_")):
                if rows[dimension]:
                    attrs = {
                        "long_name": meaning.replace("component", dimension) + remark,
                        "units": "1",
                    }
                    own = values[[*rows[dimension].values()]]
                    variables[lead + prefix + name] = xr.Variable(dimension, own, attrs)
    return variables
