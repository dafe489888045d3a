import math

import pytest

import simcore
from simcore import ModelError, ModelWarning
from tests.support import assert_agrees, at_end, system_of

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")

UNIT = {"life": {"exponential": {"mean": 1}}}
EVERYTHING = """\
toplevel "Top";
"Top" or "Vote" "Order" "First" "Pumps";
"Vote" 2of3 "A" "B" "C";
"Order" pand-excl "A" "B";
"First" por "C" "D";
"Pumps" wsp "D" "Spare-pump";
"G1" pdep=0.25 "Vote" "D";
"G2" fdep "A" "B" "C";
"G3" seq "A" "C";
"G4" mutex "B" "D";
"A" lambda=49 phases=3 dorm=1;
"B" prob=1e-09 dorm=1;
"C" rate=4 shape=1.5 dorm=1;
"D" mean=-0.5 stddev=2 dorm=1;
"Spare-pump" lambda=0.1 dorm=0;
"""


PARTLY_IN_USE = {"top": "T", "gates": {"T": {"or": ["B", {"spare_gate": [{"or": ["A", "B"]}]}]}}}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.dft"


def test_a_file_is_written_as_it_was_read_even_by_way_of_a_model_file(load, path):
    simcore.save(load(EVERYTHING), "model.yaml")
    simcore.save(simcore.load("model.yaml"), path)
    assert path.read_text() == EVERYTHING


def test_gates_that_the_top_does_not_reach_are_kept(load, path):
    simcore.save(load(EVERYTHING, top="Vote"), path)
    assert path.read_text() == EVERYTHING.replace('toplevel "Top"', 'toplevel "Vote"')


def test_a_block_diagram_becomes_a_tree_with_the_same_reliability(path):
    voters = {"k_of_n": {"need": 3, "of": ["G1"]}}
    pumps = {"standby": {"of": ["Pump"], "dormancy": 0.5}}
    components = {"G1": {"reliability": 0.9, "count": 4}, "Pump": UNIT | {"count": 2}}
    simcore.save(system_of(components=components, structure={"series": [voters, pumps]}), path)
    result = simcore.simulate(simcore.load(path), histories=200_000, seed=1)
    expected = (0.9**4 + 4 * 0.9**3 * 0.1) * (3 * math.exp(-1) - 2 * math.exp(-1.5))
    assert_agrees(at_end(result.reliability), expected, max_se=1.2e-3)


def test_a_component_with_modes_becomes_an_or_gate(path):
    modes = {"leak": {"life": {"exponential": {"rate": 0.25}}}, "in/out": UNIT}
    pumps = {"standby": {"of": ["P"], "dormancy": 0.5, "revert": False}}
    simcore.save(
        system_of(mission=1, components={"P": {"count": 2, "modes": modes}}, structure=pumps), path
    )
    assert '"P.2" or "P.2/leak" "P.2/in/out";' in path.read_text()
    result = simcore.simulate(simcore.load(path), histories=200_000, seed=1)
    expected = 3 * math.exp(-1.25) - 2 * math.exp(-1.5 * 1.25)
    assert_agrees(at_end(result.reliability), expected, max_se=1.2e-3)


@pytest.mark.parametrize(
    ("keys", "fields", "message"),
    [
        (
            {"modes": {"leak": UNIT | {"repair": 2}}},
            {},
            r"P\.modes\.leak\.repair: Galileo has only",
        ),
        (UNIT | {"capacity": 2}, {}, r"P\.capacity: Galileo cannot express capacities"),
        (UNIT | {"age": 2}, {}, r"P\.age: Galileo cannot express a starting age"),
        (UNIT, {"warm_up": 2}, "warm_up: Galileo cannot express a warm-up"),
        (UNIT, {"demand": 2}, "demand: Galileo cannot express a demand"),
    ],
)
def test_production_and_the_start_are_refused_by_name(path, keys, fields, message):
    with pytest.raises(ModelError, match=message):
        simcore.save(system_of(mission=1, components={"P": keys}, structure="P", **fields), path)


def test_names_that_storm_cannot_read_are_changed_and_stay_distinct(path):
    names = ["Main pump", "Main_pump", "P(1)", '6" pipe', "a//b", "+", "Pump.1", "Kühler"]
    system = system_of(components=dict.fromkeys(names, UNIT), structure={"parallel": names})
    with pytest.warns(ModelWarning, match="'Main pump', .*renamed to 'Main_pump_2', 'P_1'"):
        simcore.save(system, path)
    written = ["Main_pump_2", "Main_pump", "P_1", "6_pipe", "a_/b", "_", "Pump.1", "Kühler"]
    assert list(simcore.load(path).components) == written


@pytest.mark.parametrize("attributes", ["dorm=0 repair=7", "dorm=2"])
def test_what_storm_does_not_have_is_written_with_a_warning(load, path, attributes):
    system = load(f"toplevel T; T wsp A B; A lambda=1; B lambda=1 {attributes};")
    with pytest.warns(ModelWarning, match="'B': .*Storm has neither"):
        simcore.save(system, path)
    assert simcore.load(path) == system


def test_a_sequence_of_one_item_is_not_written(load, path):
    simcore.save(load("toplevel A; S seq A; A lambda=1;"), path)
    assert "seq" not in path.read_text()


def test_what_is_left_out_is_named(path):
    components = {"A": UNIT | {"description": "A pump"}}
    system = system_of(name="Plant", mission=50, components=components, structure="A")
    with pytest.warns(ModelWarning) as caught:
        simcore.save(system, path)
    mission, labels = (str(warning.message) for warning in caught)
    assert "--mission 50" in mission
    assert labels.endswith("name, the components' descriptions")


@pytest.mark.parametrize(
    ("component", "keys", "cause"),
    [
        ({"life": {"fixed": 3}}, {}, "components.A.life.fixed"),
        ({"life": {"gamma": {"shape": 1.5, "scale": 1}}}, {}, "life.gamma"),
        ({"life": {"weibull": {"shape": 2, "scale": 1, "location": 1}}}, {}, "life.weibull"),
        ({"repair": 3}, {}, "only exponential repairs"),
        ({"repair": UNIT["life"], "crew": "c"}, {"crews": {"c": 1}}, "'crew'"),
        ({"inspection": {"every": 3}}, {}, "'inspection'"),
        ({"failed_at_start": 0.1}, {}, "'failed_at_start'"),
        ({}, {"ages_while_system_down": False}, "'ages_while_system_down'"),
        ({}, {"common_causes": {"C": {"of": ["A", "B"], "beta": 0.1}}}, "'common_causes'"),
        ({}, {"structure": {"standby": {"of": ["A", "B"], "need": 2}}}, "need above 1"),
        ({}, {"structure": {"standby": {"of": ["A", "B"], "switch_delay": 1}}}, "takes time"),
        ({}, {"structure": {"series": ["B", {"standby": {"of": ["A", "B"]}}]}}, "shared"),
        ({}, {"structure": simcore.network(source=1, sink=2, links=[[1, 2, "A"]])}, "network"),
        ({}, {"structure": None, "fault_tree": {"top": "T", "gates": {"T": {"not": "A"}}}}, "not"),
        ({"dormancy": 0}, {"structure": None, "fault_tree": PARTLY_IN_USE}, "dormant part"),
    ],
)
def test_what_would_change_an_answer_is_refused_and_nothing_written(path, component, keys, cause):
    model = {"components": {"A": UNIT | component, "B": UNIT}, "structure": {"series": ["A", "B"]}}
    with pytest.raises(ModelError, match=r"out.dft: .*Galileo") as refusal:
        simcore.save(system_of(**model | keys), path)
    assert cause in str(refusal.value).partition("out.dft")[2].replace("cannot", "")
    assert not path.exists()
