"""What has no exact method is declined by name, whatever route the rest of the model would take."""

import pytest

import simcore
from simcore import ModelError
from simcore.solvers.exact.method_choice import has_method
from tests.support import system_of

LIFE = {"exponential": {"rate": 0.1}}
STOP = {"shutdowns": {"Stop": {"every": 1, "duration": 0.1}}}
CREW = {"crew": "fitters"}
SHIFTS = {"shifts": {"every": 2, "windows": [[0, 1]]}}
NO_METHOD = {
    "shutdowns": ({}, STOP),
    "repairs that wait for a shutdown": ({"repair_at": "Stop"}, STOP),
    "shifts": (CREW, {"crews": {"fitters": SHIFTS}}),
    "call-outs": (CREW, {"crews": {"fitters": {"call_out": 1}}}),
    "ride-through": ({}, {"structure": {"ride_through": {"of": "A", "time": 1}}}),
    "restart delays": ({}, {"structure": {"restart": {"of": "A", "time": 1}}}),
    "condition monitoring": ({"preventive": {"check_every": 1, "warning": 2}}, {}),
    "opportunistic renewal": ({"preventive": {"age": 2, "opportunity": 1}}, {}),
}
NOT_STATIC = {
    "shared load": ({}, {"structure": {"load_sharing": {"of": ["A", "B"]}}}),
    "phases": ({}, {"structure": None, "phases": {"P": {"duration": 1, "structure": "A"}}}),
}


def model(keys, fields):
    """A alone is in series, so that its first failure would have a method."""
    components = {"A": {"life": LIFE, "repair": LIFE, **keys}, "B": {"life": LIFE}}
    causes = {"Both": {"of": ["A", "B"], "beta": 0.1}}
    plain = {"components": components, "structure": "A", "common_causes": causes, "mission": 3}
    return system_of(**plain | fields)


@pytest.mark.parametrize("words", NO_METHOD)
def test_exact_names_it(words):
    system = model(*NO_METHOD[words])
    with pytest.raises(ModelError, match=rf"the model has {words} \([^)]*\)\. Use simulate"):
        simcore.exact(system)
    assert not has_method(system, 3)


@pytest.mark.parametrize("words", NO_METHOD | NOT_STATIC)
def test_the_studies_of_a_static_tree_name_it(words):
    system = model(*(NO_METHOD | NOT_STATIC)[words])
    for study in (simcore.importance, simcore.cut_sets, simcore.count_cut_sets):
        with pytest.raises(ModelError, match=f"the model has {words} "):
            study(system)


def test_a_crew_with_only_a_size_is_that_number():
    components = {"U": {"count": 2, "life": LIFE, "repair": {"exponential": {"rate": 1}}} | CREW}
    fields = {"components": components, "structure": {"parallel": ["U"]}, "mission": 1}
    result = simcore.exact(system_of(**fields, crews={"fitters": {"size": 1}}))
    down = result.long_run_unavailability.sel(stat="value").item()
    assert down == pytest.approx(0.02 / (1 + 0.2 + 0.02))
