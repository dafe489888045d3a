"""The keys of production: from a file, from Python and as changes, and what is wrong with them."""

import numpy as np
import pytest

import simcore
from simcore import Component, Demand, Exponential, Mode, ModelError, ModelWarning, System
from simcore.model import limits
from simcore.model.changes import changed
from simcore.model.system import component_named, graph_of
from tests.support import parse_model

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")

PLANT = """\
simcore: 1
demand: {values: [100, 60], step: 12}
components:
  Pump: {count: 2, capacity: 100, life: {uniform: {low: 1, high: 900}}, age: 50, repair: 24}
  Valve: {life: {exponential: {mean: 5000}}, repair: 2}
  Press:
    capacity: 120
    repair: 6
    modes:
      leak: {life: {exponential: {mean: 900}}, output: 0.6}
      jam: {life: {exponential: {mean: 90}}, repair: 1}
structure:
  series:
    - standby: {of: [Pump]}
    - tank: {name: Day tank, volume: 400, start: 100}
    - Press
    - Valve
"""


def test_python_has_the_words_of_the_file():
    modes = {
        "leak": Mode(life=Exponential(mean=900), output=0.6),
        "jam": Mode(life=Exponential(mean=90), repair=1),
    }
    life = simcore.Uniform(low=1, high=900)
    store = simcore.tank(name="Day tank", volume=400, start=100)
    assert parse_model(PLANT) == System(
        demand=Demand(values=np.array([100, 60]), step=12),
        components={
            "Pump": Component(count=2, capacity=100, life=life, age=50, repair=24),
            "Valve": Component(life=Exponential(mean=5000), repair=2),
            "Press": Component(capacity=120, repair=6, modes=modes),
        },
        structure=simcore.series(simcore.standby("Pump"), store, "Press", "Valve"),
    )


def test_a_mode_takes_what_it_leaves_out_from_its_component():
    system = parse_model(PLANT)
    repairs = [component_named(system, f"Press/{mode}").repair for mode in ("leak", "jam")]
    assert repairs == [simcore.Fixed(6), simcore.Fixed(1)]


@pytest.mark.parametrize(
    ("path", "value", "old", "new"),
    [
        ("components.Press.modes.leak.output", 0.3, "output: 0.6", "output: 0.3"),
        ("components.Press.modes.jam.life.exponential.mean", 7, "mean: 90}", "mean: 7}"),
        ("structure.series[1].tank.volume", 900, "volume: 400", "volume: 900"),
        ("structure.series[0].standby.revert", "true", "[Pump]", "[Pump], revert: true"),
        ("demand.step", 6, "step: 12", "step: 6"),
        ("demand.values[1]", 0, "60]", "0]"),
        ("demand", 80, "{values: [100, 60], step: 12}", "80"),
    ],
)
def test_a_change_is_an_edit_of_the_file(path, value, old, new):
    assert changed(parse_model(PLANT), {path: value}) == parse_model(PLANT.replace(old, new))


def test_a_change_to_a_misspelt_mode_is_refused():
    with pytest.raises(ModelError, match=r"nothing here is named 'leek'\. Did you mean 'leak'"):
        changed(parse_model(PLANT), {"components.Press.modes.leek.output": 0.3})


TANK = "tank: {name: Day tank, volume: 400, start: 100}"
VALUES = "{values: [100, 60], step: 12}"


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ("- Valve", "- parallel: [Valve, Pump.1]", 17, "'Pump.1' has a capacity, so it can stand"),
        ("- Valve", "- Press/leak", 17, "in one place only"),
        (TANK, f"series: [{{{TANK}}}]", 15, "only in the top-level series"),
        ("capacity: 100, ", "", 15, "nothing limits the filling of 'Day tank'"),
        ("start: 100", "start: 401", 15, "must be at most the volume, 400; got 401"),
        ("- Valve", f"- {TANK}", 17, "two tanks are named 'Day tank'"),
        ("output: 0.6", "output: 60", 10, "must be at most 1"),
        ("    capacity: 120\n", "", 9, "is a share of the component's 'capacity', and it has none"),
        ("age: 50", "age: 900", 4, "no life lasts beyond 900"),
        ("age: 50", "output: 0.5", 4, "'output' belongs to a failure mode. Write 'modes:"),
        ("output: 0.6", "capacity: 5", 10, "'capacity' belongs to the component"),
        ("output: 0.6", "repair: 2", 8, "has no effect: each mode has its own"),
        ("output: 0.6", "repair: null", 10, "a mode cannot cancel the component's 'repair'"),
        ("output: 0.6", "priority: 1", 10, "'priority' has no effect without 'crew'"),
        ("output: 0.6", "crew: fitters", 10, "undefined crew 'fitters'"),
        ("output: 0.6", "costs: {preventive: 5}", 10, "Price it on the component"),
        ("repair: 6", "life: {fixed: 6}", 9, "give either life or modes, not both"),
        ("repair: 6", "failed_at_start: 0.1", 8, "cannot go with 'modes'"),
        (VALUES, "-5", 2, "must be above 0, got -5"),
        (VALUES, "load.csv", 2, "write {file: load.csv, step: 1}"),
        (VALUES, "[1, 2]", 2, "For a demand that changes, write"),
        ("60]", "-60]", 2, "demand.values[1]: must be at least 0"),
        ("[100, 60]", "[1,5, 2,5]", 2, "'1,5' has a comma"),
        (VALUES, "{steps: [[0, -1]]}", 2, "must be at least 0"),
        (VALUES, "{steps: [[0, 1], [0, 2]]}", 2, "times must rise"),
        (VALUES, "{steps: [[0, 1], [9, 2]], repeat: 9}", 2, "must be after the last step"),
    ],
)
def test_bad_input_gets_its_line_and_cause(right, wrong, line, cause):
    with pytest.raises(ModelError) as error:
        parse_model(PLANT.replace(right, wrong), "m.yaml")
    [problem] = error.value.problems
    assert problem.place == f"m.yaml:{line}"
    assert cause in str(problem)


def test_modes_tanks_and_steps_have_limits():
    modes = dict.fromkeys(map(str, range(limits.MODES + 1)), Mode(life=Exponential(rate=1)))
    with pytest.raises(ModelError, match="modes: takes at most 1,000"):
        Component(modes=modes)
    tanks = "\n    - ".join(TANK.replace("Day", f"No. {n}") for n in range(limits.TANKS + 1))
    with pytest.raises(ModelError, match=r":115: .* more than 100 tanks"):
        parse_model(PLANT.replace(TANK, tanks))
    with pytest.raises(ModelError, match="values: takes at most 1,000,000"):
        Demand(values=[1.0] * (limits.DEMAND_STEPS + 1), step=1)


def test_python_is_told_how_to_give_the_values_of_a_file():
    with pytest.raises(ModelError, match="give the numbers as 'values'"):
        parse_model(PLANT).model_copy(update={"demand": {"file": "load.csv", "step": 1}})


def test_unlike_standby_units_must_say_whether_they_revert():
    unlike = PLANT.replace("[Pump]", "[Pump, Valve]%s").replace("    - Valve\n", "")
    unlike = unlike.replace("start: 100", "fill: 9")
    with pytest.warns(ModelWarning, match=r"m\.yaml:14: .* Say 'revert: true'"):
        parse_model(unlike % "", "m.yaml")
    said = [parse_model(unlike % f", revert: {word}") for word in ("true", "false")]
    assert [system.structure.of[0].revert for system in said] == [True, False]


def test_a_common_cause_can_split_the_probability_of_a_mode():
    modes = {"stuck": Mode(life=Exponential(rate=1e-3))}
    cause = simcore.CommonCause(of=["Valve/stuck"], beta=0.1, split="probability")
    system = System(
        components={"Valve": Component(count=2, modes=modes)},
        structure=simcore.parallel("Valve"),
        common_causes={"Dirt": cause},
    )
    graph = graph_of(system)
    assert [graph.names[node] for node in graph.gate(graph.top).inputs] == ["Valve.1", "Valve.2"]
    assert "Dirt[Valve.1/stuck, Valve.2/stuck]" in [graph.names[n] for n in graph.below(graph.top)]
