"""The control variates have a mean of zero, and are made of the draws that matter."""

import math

import numpy as np
import pytest
from scipy import special, stats

import simcore
from simcore.model.system import graph_of, mission_of
from simcore.results.regression import places_of_totals
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.controls import laws, state
from simcore.solvers.controls.cut_sets import flows_without_few
from simcore.solvers.controls.lowering import lower_controls
from simcore.solvers.selection import compile_model
from tests.reference import random_cycles
from tests.reference.random_extras import maintained_model
from tests.reference.random_operations import operated_model
from tests.reference.random_plants import plant_model
from tests.support import system_of

MODELS = {
    "cycles": random_cycles.cycling_model,
    "maintained cycles": random_cycles.maintained_model,
    "maintenance": lambda seed: maintained_model(seed, scripted=False, dynamic=seed % 3 == 0),
    "plants": lambda seed: plant_model(seed, "any", production=seed % 2 > 0),
    "operations": lambda seed: operated_model(seed, "shared", production=seed % 2 > 0),
}
UNIT = {"life": {"exponential": {"mean": 100}}, "repair": 1}


def means_in_standard_errors(system, histories):
    """Of each control that is not always zero. It also checks that they change no history."""
    mission = mission_of(system)
    plain = compile_model(system, mission, np.array([mission]))
    controls = lower_controls(system, mission, places_of_totals(plain.layout).tolist())
    if controls is None or not plain.batch_size:
        return []
    first, second = (
        model.run(Job(1, Signals()), range(histories)).sums
        for model in (plain, plain.with_controls(controls))
    )
    np.testing.assert_allclose(second[: len(first)], first, rtol=1e-12)
    products = second[-controls.tables.products :].reshape(-1, 2, state.PRODUCTS).sum(axis=1)
    rows = products[state.FIRST_CONTROL : state.REGRESSORS]
    return [row[state.ONE] / row[state.SQUARE] ** 0.5 for row in rows if row[state.SQUARE] > 1e-9]


@pytest.mark.parametrize("kind", MODELS)
def test_the_controls_of_random_models_have_a_mean_of_zero(kind):
    systems = (system_of(**MODELS[kind](seed)) for seed in range(12))
    means = [mean for system in systems for mean in means_in_standard_errors(system, 1000)]
    assert len(means) > 20
    assert max(map(abs, means)) < 4.5


def test_a_table_has_the_hazard_of_its_law():
    table = laws.hazard_table(simcore.Lognormal(mu=5, sigma=0.5), 1000.0)
    law = stats.lognorm(0.5, scale=math.exp(5))
    rows = table.coefficients.reshape(-1, 8)
    starts = ((laws.segment_of(table.youngest) + np.arange(len(rows))) << 49).view(np.float64)
    assert law.cdf(table.youngest) < 0.005
    assert table.oldest >= 1000
    np.testing.assert_allclose(rows[:, 0], law.logsf(starts[0]) - law.logsf(starts), 1e-10, 1e-15)
    np.testing.assert_allclose(rows[:, 1], law.pdf(starts) / law.sf(starts), rtol=1e-7)


def test_a_table_keeps_clear_of_gaps_and_atoms():
    table = laws.hazard_table(simcore.Uniform(low=100, high=300), 1000.0)
    assert 100 <= table.youngest < 120 < 250 < table.oldest < 300
    worn_out = simcore.FirstOf(laws=[simcore.Exponential(mean=50), simcore.Fixed(value=90)])
    assert 80 < laws.hazard_table(worn_out, 1000.0).oldest < 90
    assert laws.hazard_table(simcore.Empirical(values=[3, 5, 80]), 1000.0) is None


@pytest.mark.parametrize("sigma", [1e-4, 0.8, 4])
def test_the_mean_of_a_repair_that_is_cut_short(sigma):
    z = (math.log(30) - 2) / sigma
    mean = math.exp(2 + sigma**2 / 2) * special.ndtr(z - sigma) + 30 * special.ndtr(-z)
    assert laws.restricted_mean(simcore.Lognormal(mu=2, sigma=sigma), 30.0) == pytest.approx(
        mean, rel=1e-9
    )


def test_the_means_of_a_repair_that_is_cut_short_at_each_segment():
    ends = np.array([1, 1.125, 1.25, 1.375, 1.5, 1.625, 1.75, 1.875, 2, 2.25])
    means = laws.restricted_means(simcore.Exponential(mean=3), 1.1, 2.3)
    np.testing.assert_allclose(means, 3 * (1 - np.exp(-ends / 3)), rtol=1e-10)


def test_the_mean_exposure_of_listed_repairs():
    mean = laws.mean_area_under_ramp(simcore.Empirical(values=[2, 6, 50]), 10.0, 4.0)
    assert mean == pytest.approx((2 + (8 + 4 * 2) + (8 + 4 * 6)) / 3, rel=1e-12)


def flows_by_name(**fields):
    graph = graph_of(system_of(mission=10, **fields))
    flows = flows_without_few(graph)
    return {" ".join(graph.names[at] for at in out): flow for out, flow in flows.items()}


def test_cut_sets_of_one_and_two_allow_for_a_shared_part():
    trains = [{"series": ["A", "Supply"]}, {"series": ["B", "C", "Supply"]}]
    found = flows_by_name(
        components=dict.fromkeys(["A", "B", "C", "Supply"], UNIT) | {"T": UNIT | {"count": 3}},
        structure={"series": [{"parallel": trains}, {"parallel": ["T"]}]},
    )
    assert found == {"": math.inf, "Supply": 0, "A B": 0, "A C": 0}


def test_with_capacities_each_set_has_the_flow_that_it_leaves():
    found = flows_by_name(
        components={"P": UNIT | {"count": 2, "capacity": 60}, "V": UNIT | {"capacity": 100}},
        structure={"series": [{"parallel": ["P"]}, "V"]},
    )
    assert found == {"": 100, "P.1": 60, "P.2": 60, "P.1 P.2": 0, "V": 0}
