import math
import re

import pytest

import simcore
from tests.formats.open_psa.mef import (
    TIME,
    events,
    gate,
    model,
    needs_scram,
    one_event,
    opened,
    probability,
    saved,
    scram_probability,
    xml,
)

HALF = xml("div", TIME, 2)
LAWS = [
    ("exponential", 1e-4),
    ("GLM", 0.2, 1e-4, 2e-4),
    ("GLM", 0.2, 1e-4, 0),
    ("Weibull", 9000, 2.5, 500),
    ("periodic-test", 1e-4, 720, 100),
    ("periodic-test", 1e-4, 730, 730),
    ("periodic-test", 1e-4, 0.01, 720, 100),
    ("periodic-test", 1e-4, 0, 0.01, 720, 100, 0, 8, 0, 1, 0),
    ("periodic-test", 1e-4, 0, 0.01, 720, 100, 0, 50, 0, 1, 0),
    ("periodic-test", 1e-4, 3e-4, 0.01, 720, 100, 0.02, 8, 1, 0.9, 0.05),
]


@needs_scram
@pytest.mark.parametrize("time", [TIME, HALF, 1000], ids=["mission", "half", "fixed"])
@pytest.mark.parametrize("law", LAWS, ids=str)
def test_a_law_gives_the_probability_that_scram_does(tmp_path, law, time):
    system = opened(tmp_path, one_event(xml(*law, time)))
    assert probability(system) == pytest.approx(scram_probability(tmp_path / "model.xml"), rel=1e-5)


@pytest.mark.parametrize(
    ("expression", "keys"),
    [
        (xml("exponential", 1e-4, HALF), {"life": {"exponential": {"rate": 5e-5}}}),
        (
            xml("Weibull", 900, 2, 50, TIME),
            {"life": {"weibull": {"scale": 900, "shape": 2, "location": 50}}},
        ),
        (xml("exponential", 1e-4, "<mission-time/>"), {"life": {"exponential": {"rate": 1e-4}}}),
        (xml("Weibull", 900, 2, TIME), {"life": {"weibull": {"scale": 900, "shape": 2}}}),
        (
            xml("sub", 1, xml("exp", xml("mul", xml("neg", 1e-4), TIME))),
            {"life": {"exponential": {"rate": 1e-4}}},
        ),
        (
            xml("sub", 1, xml("exp", xml("neg", xml("pow", xml("div", TIME, 1024), 2)))),
            {"life": {"weibull": {"scale": 1024, "shape": 2}}},
        ),
        (
            xml("periodic-test", 1e-4, 720, 100, TIME),
            {
                "life": {"exponential": {"rate": 1e-4}},
                "repair": 0,
                "inspection": {"every": 720, "first": 100},
            },
        ),
    ],
)
def test_a_law_of_the_mission_time_is_a_real_life(tmp_path, expression, keys):
    system = opened(tmp_path, one_event(expression))
    assert (system.components["A"], system.mission) == (simcore.Component(**keys), 8760)


ARITHMETIC = [
    (xml("neg", xml("sub", 0.1, 0.2, 0.3)), 0.4),
    (xml("div", xml("add", 1, 2, 3), xml("mul", 2, 5), 2), 0.3),
    (xml("sin", xml("div", "<pi/>", 6)), 0.5),
    (xml("mod", 7, 3), 1),
    (xml("pow", xml("abs", -0.5), xml("ceil", 1.2)), 0.25),
    (xml("mean", xml("min", 0.2, 0.4), xml("max", 0.1, 0.6)), 0.4),
    (xml("log10", xml("sqrt", 10)), 0.5),
    (xml("ite", xml("and", xml("lt", 1, 2), xml("not", xml("df", 1, 1))), 0.2, xml("log", 0)), 0.2),
    (
        xml("switch", xml("case", xml("geq", 1, 2), 0.1), xml("case", xml("eq", 2, 2), 0.2), 0.3),
        0.2,
    ),
    (xml("switch", xml("case", xml("bool", value="false"), 0.1), 0.3), 0.3),
]
DEVIATES = [
    (xml("uniform-deviate", 0.1, 0.3), 0.2),
    (xml("normal-deviate", 0.3, 0.01), 0.3),
    (xml("lognormal-deviate", 0.01, 3, 0.95), 0.01),
    (xml("lognormal-deviate", -5, 0.5), math.exp(-4.875)),
    (xml("gamma-deviate", 2, 0.01), 0.02),
    (xml("beta-deviate", 2, 8), 0.2),
    (xml("histogram", 0, xml("bin", 3, 0.2), xml("bin", 4, 0.6)), 0.3),
]


@pytest.mark.parametrize(("expression", "expected"), ARITHMETIC)
def test_arithmetic(tmp_path, expression, expected):
    system = simcore.load(saved(tmp_path, one_event(expression)))
    assert system.components["A"].failure_probability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "expected", "note"),
    [
        *((*case, "taken at their means") for case in DEVIATES),
        (*DEVIATES[-1], "SCRAM reads it as a weight"),
        (xml("mul", 1e-5, TIME), 0.0876, "'A': taken as fixed"),
        (xml("ite", xml("gt", TIME, 100), 0.2, 0.1), 0.2, "'A': taken as fixed"),
    ],
)
def test_what_is_simplified_has_a_note(tmp_path, expression, expected, note):
    with pytest.warns(simcore.ModelWarning) as caught:
        system = simcore.load(saved(tmp_path, one_event(expression)))
    assert any(re.search(f"model.xml:3: .*{note}", str(each.message)) for each in caught)
    assert system.components["A"].failure_probability == pytest.approx(expected)
    assert note in system.description


def group(kind, factors, distribution=0.1):
    members = [xml("basic-event", name=name) for name in "ABCD"]
    listed = [xml("factor", share, level=level) for level, share in factors.items()]
    parts = xml("members", *members), xml("distribution", distribution), xml("factors", *listed)
    top = gate("Top", xml("atleast", *events(*"ABC"), min=2))
    return model(top, xml("define-CCF-group", *parts, name="Pumps", model=kind))


@needs_scram
@pytest.mark.parametrize(
    "distribution", [0.1, xml("exponential", 1e-4, TIME)], ids=["fixed", "life"]
)
@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        ("beta-factor", {4: 0.2}),
        ("MGL", {2: 0.2, 3: 0.3}),
        ("MGL", {4: 0.5, 2: 0.2, 3: 0.3}),
        ("alpha-factor", {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05}),
        ("alpha-factor", {1: 0.7, 2: 0.1}),
    ],
)
def test_a_common_cause_group_gives_the_probability_that_scram_does(
    tmp_path, kind, factors, distribution
):
    system = opened(tmp_path, group(kind, factors, distribution))
    assert probability(system) == pytest.approx(scram_probability(tmp_path / "model.xml"), rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "factors", "message"),
    [
        ("phi-factor", {1: 0.9, 2: 0.1}, "phi-factor groups are not modelled"),
        ("MGL", {2: 0.1, 4: 0.1}, "no gap or repeat, got 4"),
        ("MGL", dict.fromkeys(range(2, 6), 0.1), "Pumps: these factors are for 5 members"),
        ("beta-factor", {4: 1.2}, "a factor of 'Pumps' is 1.2"),
    ],
)
def test_a_bad_group_is_refused(tmp_path, kind, factors, message):
    with pytest.raises(simcore.ModelError, match=f":3: .*{message}"):
        opened(tmp_path, group(kind, factors))
