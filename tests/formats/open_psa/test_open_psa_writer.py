import pytest

import simcore
from simcore.formats.open_psa import write
from tests.formats.open_psa.mef import needs_scram, opened, probability, saved, scram_probability
from tests.support import system_of

LIFE = {"life": {"exponential": {"mean": 900}}}
REPAIRED = LIFE | {"repair": {"exponential": {"rate": 0.01}}}
NEVER = REPAIRED | {"life": {"exponential": {"rate": 0}}}
PARTS = {
    "Pump": LIFE | {"count": 3},
    "Main valve": {"reliability": 0.9, "description": "<seat> & stem"},
    "Main-valve": {"life": {"weibull": {"shape": 2, "scale": 800, "location": 10}}},
    "2": REPAIRED | {"failed_at_start": 0.3},
    "Tested": REPAIRED | {"inspection": {"every": 300, "first": 50}},
    "Renewed": LIFE | {"repair": 0, "inspection": {"every": 300}},
    "On": {"failure_probability": 1},
}
BRIDGE = [
    ["s", "a", "Pump.1"],
    ["s", "b", "Pump.2"],
    ["a", "b", "2"],
    ["a", "t", "Pump.3"],
    ["b", "t", "Main valve"],
    ["a", "x", "Tested"],
    ["x", "y", "Renewed"],
    ["y", "a", "On"],
]
VOTE = {"k_of_n": {"need": 2, "of": ["Pump"]}}


def tree_of(top, **others):
    return {"fault_tree": {"top": "Top", "gates": {"Top": top}, **others}}


MODELS = {
    "one part": {"structure": "Tested"},
    "blocks": {"structure": {"series": [VOTE, {"parallel": ["Main valve", "Main-valve", "2"]}]}},
    "repeats": {"structure": {"majority": ["2", "2", "Renewed", {"series": ["Tested"]}]}},
    "network": {"structure": {"network": {"source": "s", "sink": "t", "links": BRIDGE}}},
    "hot standby": {"structure": {"standby": {"of": ["Pump"], "need": 2, "dormancy": 1}}},
    "negation": tree_of({"and": ["On", {"xor": ["Pump", "2"]}, {"not": "Main valve"}]}),
    "alias": tree_of("Pump.2"),
    "one alpha factor": {
        "structure": VOTE,
        "common_causes": {"None": {"of": ["Pump"], "alpha": [1], "split": "probability"}},
    },
    "rates of zero": {
        "components": {
            "A": NEVER,
            "B": NEVER | {"failed_at_start": 0.3},
            "C": NEVER | {"inspection": {"every": 300}},
            "D": NEVER | {"inspection": {"every": 300, "duration": 5}},
        },
        "structure": {"series": ["A", "B", "C", "D"]},
    },
    "hazard split": {
        "structure": VOTE,
        "common_causes": {"All": {"of": ["Pump"], "mgl": [0.2, 0.5]}},
    },
    "probability split": {
        "structure": VOTE,
        "common_causes": {
            "All pumps": {"of": ["Pump"], "alpha": [0.8, 0.15, 0.05], "split": "probability"}
        },
    },
}


def plant(**fields):
    return system_of(**{"mission": 500, "components": PARTS, **fields})


@pytest.mark.parametrize("name", MODELS)
def test_a_written_file_reads_back_with_the_same_answer(tmp_path, name):
    system = plant(**MODELS[name])
    assert probability(opened(tmp_path, write(system)[0])) == pytest.approx(probability(system))


@needs_scram
@pytest.mark.parametrize("name", MODELS)
def test_scram_gives_our_answer_for_a_written_file(tmp_path, name):
    system = plant(**MODELS[name])
    theirs = scram_probability(saved(tmp_path, write(system)[0]), mission=500)
    assert theirs == pytest.approx(probability(system), rel=1e-5)


def test_a_plain_tree_comes_back_equal(tmp_path):
    stopped = {
        "life": {"exponential": {"rate": 0.001}},
        "repair": REPAIRED["repair"],
        "inspection": {"every": 300, "first": 50, "duration": 4},
    }
    system = system_of(
        name="Plant no. 2",
        description="Loss of cooling",
        time_unit="h",
        mission=8760,
        components={"A": stopped, "B": {"failure_probability": 0.1, "description": "<seat>"}},
        **tree_of({"or": ["A", "B"]}),
    )
    simcore.save(system, tmp_path / "plant.xml")
    assert simcore.load(tmp_path / "plant.xml") == system


def test_what_is_left_out_or_changed_is_said():
    remarks = "\n".join(map(str, write(plant(structure=VOTE, expected={"reliability": 0.5}))[1]))
    for words in ("'Main valve'", "'Pump.3': renamed", "expected: left out", "that it is 500"):
        assert words in remarks


def pair(**keys):
    return {"components": {"P": {"count": 2, **keys}}, "structure": {"parallel": ["P"]}}


@pytest.mark.parametrize(
    ("fields", "what"),
    [
        ({"structure": {"standby": {"of": ["Pump"]}}}, "standby"),
        (tree_of({"priority_and": ["Pump"]}), "priority gate"),
        (tree_of({"spare_gate": ["Pump"]}), "spare gate"),
        (tree_of({"and": ["Pump"]}, sequences=[["Pump"]]), "sequences"),
        (pair(life={"gamma": {"shape": 2, "scale": 3}}), "gamma life"),
        (pair(**LIFE, repair=8), "fixed repair"),
        (pair(**REPAIRED, logistic_delay=2), "logistic delay"),
        (pair(**REPAIRED, crew="fitter") | {"crews": {"fitter": 1}}, "crews"),
        (pair(**REPAIRED) | {"ages_while_system_down": False}, "ageing"),
        (pair(**REPAIRED) | {"common_causes": {"C": {"of": ["P"], "beta": 0.1}}}, "common cause"),
    ],
)
def test_what_would_change_an_answer_is_refused(fields, what):
    with pytest.raises(simcore.ModelError, match=f"Open-PSA has no {what}"):
        write(plant(**fields))
