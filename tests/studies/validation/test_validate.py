import math
from decimal import Decimal

import numpy as np
import pytest

import simcore
from simcore.studies.exact import NoExactMethod
from tests.support import system_of

UNIT = {"life": {"exponential": {"rate": 1e-3}}}
REPAIRED = UNIT | {"repair": {"exponential": {"rate": 0.1}}}


def unit(part=UNIT, mission=1000, **fields):
    return system_of(components={"A": part}, structure="A", mission=mission, **fields)


def pair(part=UNIT, **fields):
    components = {"A": part | {"count": 2}}
    return system_of(components=components, structure={"parallel": ["A"]}, mission=1000, **fields)


def quick(system, **options):
    return simcore.validate(system, **{"histories": 20_000, "seed": 1} | options)


def points(validation, **labels):
    wanted = np.all([validation[key] == label for key, label in labels.items()], axis=0)
    return validation.isel(comparison=wanted)


@pytest.fixture
def _no_exact(monkeypatch):
    def refuse(*_, **__):
        raise NoExactMethod("no method")

    monkeypatch.setattr(simcore, "exact", refuse)


@pytest.fixture(params=["with exact values", "by simulation alone"])
def _either_way(request):
    if request.param == "by simulation alone":
        request.getfixturevalue("_no_exact")


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize(
    ("system", "name", "right", "wrong"),
    [
        (
            pair(),
            "reliability",
            lambda t: 1 - (1 - np.exp(-t / 1000)) ** 2,
            lambda t: (1 - np.exp(-t / 1000)) ** 2,
        ),
        (
            unit({"life": {"weibull": {"shape": 0.7, "scale": 770}}}),
            "mttf",
            770 * 1.2658,
            770 * 1.3638,
        ),
        (unit(), "reliability", lambda t: math.exp(-t / 1000), lambda t: math.exp(-1.02e-3 * t)),
        (unit(), "mttf", lambda _: 1000, lambda _: 1020),
    ],
    ids=["parallel without its 1 -", "misprinted A", "rate 2% off", "mean 2% off"],
)
def test_a_slip_fails_and_its_correction_passes(system, name, right, wrong):
    assert simcore.validate(system, formulas={name: right}, seed=1).passed
    assert not simcore.validate(system, formulas={name: wrong}, seed=1).passed


def test_a_simulator_that_is_2_percent_off_fails(monkeypatch):
    other = simcore.exact(unit({"life": {"exponential": {"rate": 1.02e-3}}}))
    monkeypatch.setattr(simcore, "exact", lambda *_, **__: other)
    assert not simcore.validate(unit(), seed=1).passed


@pytest.mark.parametrize(
    ("answer", "passes"),
    [("0.37", True), ("0.370", False), ("0.3678794", True), ("0.367881", False), ("0", False)],
)
def test_an_expected_value_is_held_to_its_digits(answer, passes):
    assert quick(unit(expected={"reliability": Decimal(answer)})).passed == passes


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize(("se", "passes"), [(0.02, True), (0.001, False)])
def test_a_measured_value_brings_its_own_error(se, passes):
    assert quick(unit(expected={"reliability": {"value": 0.41, "se": se}})).passed == passes


def test_the_gap_is_in_standard_errors():
    point = points(quick(unit(), formulas={"reliability": 0.400001}), source="formula")
    simulated = point.value[0].item()
    se = math.sqrt(simulated * (1 - simulated) / 20_000)
    assert point.gap[0] == pytest.approx((simulated - 0.4) / se, abs=0.02)


@pytest.mark.usefixtures("_no_exact")
def test_an_error_of_the_size_reported_is_caught_and_a_third_of_it_is_not():
    def with_error(error, seed):
        return quick(unit(), formulas={"reliability": lambda _: 1 / math.e + error}, seed=seed)

    def at_end(error, seed):
        return points(with_error(error, seed), time=1000)

    size = at_end(0, 0).detectable.item()
    assert sum(at_end(size, seed).agrees.item() for seed in range(20)) <= 3
    assert sum(at_end(size / 3, seed).agrees.item() for seed in range(20)) >= 17


def test_another_mission_keeps_only_the_answers_that_still_hold():
    validation = quick(unit(expected={"reliability": 0.3679, "mttf": 1000}), mission=10)
    assert validation.passed
    assert set(points(validation, source="expected").quantity.values) == {"mttf"}
    assert "Not compared: the expected reliability" in validation.notes


@pytest.mark.usefixtures("_no_exact")
@pytest.mark.parametrize(("mttf", "passes"), [(51_500, True), (60_000, False)])
def test_histories_are_carried_on_for_an_expected_mttf(mttf, passes):
    validation = quick(pair(REPAIRED, expected={"mttf": mttf}))  # (3λ + μ) / 2λ²
    assert (validation.passed, validation.sizes["comparison"]) == (passes, 1)


@pytest.mark.usefixtures("_no_exact")
def test_an_mttf_out_of_reach_fails_and_does_not_hang():
    validation = quick(pair(UNIT | {"repair": 1e-9}, expected={"mttf": 5e14}))
    assert not validation.passed
    assert "to check mttf (expected)" in validation.verdict


@pytest.mark.parametrize(("mttf", "passes"), [(math.inf, True), (1e9, False)])
def test_a_life_may_be_endless(mttf, passes):
    assert quick(unit({"reliability": 0.5}, expected={"mttf": mttf})).passed == passes


@pytest.mark.parametrize(("value", "passes"), [(0.990099, True), (0.9902, False)])
def test_a_long_run_value_is_held_against_the_exact_one(value, passes):
    assert quick(unit(REPAIRED, expected={"long_run_availability": value})).passed == passes


@pytest.mark.usefixtures("_no_exact")
def test_a_reference_that_nothing_can_check_fails():
    validation = quick(unit(REPAIRED, expected={"long_run_availability": 0.99, "failures": 1}))
    assert validation.agrees.all()
    assert not validation.passed
    assert "long_run_availability" in validation.verdict


@pytest.mark.usefixtures("_no_exact")
def test_nothing_to_compare_is_no_pass():
    validation = quick(unit())
    assert not validation.passed
    assert "nothing to compare" in validation.verdict


@pytest.mark.usefixtures("_no_exact")
@pytest.mark.parametrize(("share", "passes"), [(0.9000000001, True), (0.901, False)])
def test_histories_that_are_all_alike(share, passes):
    system = unit({"life": {"fixed": 90}, "repair": 10})
    assert quick(system, formulas={"mean_availability": lambda _: share}).passed == passes


RARELY_LOST_BACKUP = system_of(
    components={
        "Flaky": {"life": {"exponential": {"mean": 10}}, "repair": {"exponential": {"mean": 1}}},
        "Backup": {"life": {"exponential": {"rate": 2e-6}}},
    },
    structure={"parallel": ["Flaky", "Backup"]},
    mission=1000,
)


@pytest.mark.parametrize(
    "system",
    [
        unit(REPAIRED, mission=1e-9),
        unit(REPAIRED, mission=3),
        unit({"life": {"lognormal": {"mu": 5, "sigma": 3}}}),
        RARELY_LOST_BACKUP,
    ],
    ids=["no failure", "a failure or two", "a heavy tail", "rare histories of many failures"],
)
def test_a_right_model_passes_on_little_evidence(system, monkeypatch):
    exact = simcore.exact(system)
    monkeypatch.setattr(simcore, "exact", lambda *_, **__: exact)
    assert all(quick(system, histories=500, seed=seed).passed for seed in range(15))


@pytest.mark.parametrize(
    "formula",
    [
        lambda t: math.exp(-t / 1000) if t else 1,
        lambda t: np.exp(-t.clip(0) / 1000),
        np.vectorize(lambda t: math.exp(-t / 1000)),
        np.array(math.exp(-1)),
    ],
)
def test_a_formula_takes_numbers_or_arrays(formula):
    assert quick(unit(), formulas={"reliability": formula}).passed


@pytest.mark.parametrize(
    ("formulas", "cause"),
    [
        ({"reliabilty": 0.5}, "Did you mean 'reliability'"),
        ({"reliability": "high"}, "formulas.reliability: expected a number"),
        ({"reliability": lambda t: 1 / float(t)}, "at t = 0, ZeroDivisionError"),
        ({"reliability": lambda t: np.sqrt(500 - t)}, "no number at t = 510"),
        ({"reliability": lambda _: None}, "expected one number"),
        (math.exp, "formulas: expected"),
    ],
)
def test_a_bad_formula_is_refused(formulas, cause):
    with pytest.raises(simcore.ModelError, match=cause):
        quick(unit(), formulas=formulas)


def test_a_float_has_all_its_digits_and_a_coarse_expected_value_is_noted():
    valves = {"V": {"life": {"exponential": {"rate": 1e-5}}, "count": 2}}
    model = {"mission": 2000, "components": valves, "structure": {"parallel": ["V"]}}
    rough = {"mean_unavailability": 0.02**2 / 4}
    right = {"mean_unavailability": 1 + 100 * math.expm1(-0.02) - 25 * math.expm1(-0.04)}
    assert not quick(system_of(**model), formulas=rough).passed
    assert quick(system_of(**model), formulas=right).passed
    assert "so few digits" in quick(system_of(**model, expected=rough)).attrs["notes"]
