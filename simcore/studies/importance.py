"""How much each component matters to the system's unavailability."""

import xarray as xr

from simcore.model.system import System, graph_of
from simcore.results.provenance import provenance
from simcore.running import options
from simcore.running.progress import exact_progress
from simcore.solvers.exact.importance import Measures, importance_measures
from simcore.solvers.exact.static_tree import refusing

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


def importance(system: System, *, mission: float | None = None) -> xr.Dataset:
    """Each component's importance to the system's unavailability at the mission's end.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of the mission, in place of the model's own.

    Returns:
        A Dataset over ``component``, with its ``probability``, ``birnbaum``, ``criticality``,
        ``fussell_vesely``, ``diagnostic``, ``risk_achievement`` and ``risk_reduction``. Where
        ``fussell_vesely`` is left out, the notes say why. The system's ``unavailability`` is in
        ``attrs``. With inspections, each also comes over the whole mission, as
        ``mean_criticality``, ``mean_unavailability`` and so on.

    Raises:
        ModelError: The components depend on one another, or the model is too large.
    """
    system = options.read_system(system, mission)
    graph, length = graph_of(system), options.read_mission(system, mission)
    with refusing("importance measures"), exact_progress("importance"):
        at_end, mean, tolerance, notes = importance_measures(system, length)
    variables = _variables(at_end, "", "")
    attrs = {"unavailability": at_end.unavailability, "tolerance": tolerance}
    if mean is not None:
        variables |= _variables(mean, "mean_", ", from means over the mission")
        attrs["mean_unavailability"] = mean.unavailability
        notes.insert(0, _ON_MEANS)
    labels = {"component": [part.name for part in graph.parts]}
    return xr.Dataset(variables, labels, provenance(system, length, notes) | attrs)


def _variables(measures: Measures, prefix: str, remark: str) -> dict[str, xr.Variable]:
    return {
        prefix + name: xr.Variable(
            "component", measures.of_parts[name], {"long_name": meaning + remark, "units": "1"}
        )
        for name, meaning in _MEANINGS.items()
        if name in measures.of_parts
    }
