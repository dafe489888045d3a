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
    "no going back": {"structure": {"standby": {"of": ["Pump"], "dormancy": 1, "revert": False}}},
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


MODES = {
    "seal leak": LIFE,
    "in/out": REPAIRED,
    "stuck": REPAIRED | {"inspection": {"every": 300}},
}
WITH_MODES = {
    "components": ({"k_of_n": {"need": 2, "of": ["A/C"]}}, {}),
    "the top": ("A/C.2", {}),
    "single modes": ({"series": ["A/C.1", {"parallel": ["A/C/stuck"]}]}, {}),
    "hazard split": ({"parallel": ["A/C"]}, {"of": ["A/C/seal leak"], "beta": 0.2}),
    "probability split": (
        {"parallel": ["A/C"]},
        {"of": ["A/C.1/stuck", "A/C.3/stuck"], "beta": 0.2, "split": "probability"},
    ),
}


def with_modes_and_as_series(structure, cause):
    """The second model spells the first out, with a component for each mode."""
    causes = {"Shared": cause} if cause else {}
    component = {"count": 3, "modes": MODES, "description": "Air cooler"}
    with_modes = plant(components={"A/C": component}, structure=structure, common_causes=causes)
    members = ["A/C.1", "A/C.2", "A/C.3"]
    names = {"A/C": members} | {f"A/C/{m}": [f"{one}/{m}" for one in members] for m in MODES}

    def spelled(entry):
        if isinstance(entry, dict):
            return {key: spelled(value) for key, value in entry.items()}
        if not isinstance(entry, list):
            return entry
        return [
            n for e in entry for n in (names.get(e, [e]) if isinstance(e, str) else [spelled(e)])
        ]

    return with_modes, plant(
        components={f"{one}/{mode}": keys for one in members for mode, keys in MODES.items()},
        blocks={one: {"series": [f"{one}/{mode}" for mode in MODES]} for one in members},
        **spelled({"structure": structure, "common_causes": causes}),
    )


@pytest.mark.parametrize("name", WITH_MODES)
def test_modes_read_back_with_the_answer_of_their_series(tmp_path, name):
    system, series = with_modes_and_as_series(*WITH_MODES[name])
    assert probability(opened(tmp_path, write(system)[0])) == pytest.approx(probability(series))


@needs_scram
@pytest.mark.parametrize("name", WITH_MODES)
def test_scram_gives_modes_the_answer_of_their_series(tmp_path, name):
    system, series = with_modes_and_as_series(*WITH_MODES[name])
    theirs = scram_probability(saved(tmp_path, write(system)[0]), mission=500)
    assert theirs == pytest.approx(probability(series), rel=1e-5)


def test_a_mode_that_cannot_be_written_is_named_unless_the_top_does_not_depend_on_it():
    components = {"P": {"modes": {"leak": LIFE, "wear": REPAIRED | {"restoration": 0.5}}}}
    with pytest.raises(simcore.ModelError, match=r"components\.P\.modes\.wear\.restoration: Open"):
        write(plant(components=components, structure="P"))
    remarks = write(plant(components=components, structure="P/leak"))[1]
    assert "'P/wear': left out" in str(remarks[0])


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
        (pair(**LIFE, capacity=5), "capacities"),
        (pair(**LIFE) | {"demand": 5}, "demand"),
        (pair(**LIFE) | {"warm_up": 5}, "warm-up"),
        (pair(**LIFE, age=5), "starting age"),
        (pair(modes={"leak": LIFE}, preventive={"age": 5}), "preventive work on a component with"),
        (
            {"structure": {"standby": {"of": ["Pump"], "dormancy": 1, "revert": True}}},
            "standby that",
        ),
        (
            {
                "structure": {
                    "network": {"source": "s", "sink": "t", "links": BRIDGE, "directed": True}
                }
            },
            "one-way links",
        ),
    ],
)
def test_what_would_change_an_answer_is_refused(fields, what):
    with pytest.raises(simcore.ModelError, match=f"Open-PSA has no {what}"):
        write(plant(**fields))
