"""Shared load, against closed forms and chains written out by hand."""

import math

import numpy as np
import pytest
from scipy import linalg

import simcore
from simcore import ModelError
from tests.solvers.exact.assertions import assert_values
from tests.support import system_of


def unit(rate, repair=None, **keys):
    repairs = {} if repair is None else {"repair": {"exponential": {"rate": repair}}}
    return {"life": {"exponential": {"rate": rate}}, **repairs, **keys}


def shared(*of, **keys):
    return {"load_sharing": {"of": list(of), **keys}}


def solved(structure, components, **fields):
    system = system_of(structure=structure, components=components, mission=2, **fields)
    return simcore.exact(system, times=[2])


@pytest.mark.parametrize(("count", "need", "exponent"), [(2, 1, 2), (5, 3, 0.5), (400, 250, 1.5)])
def test_the_mttf_of_like_units_is_the_sum_of_the_times_between_failures(count, need, exponent):
    result = solved(shared("U", need=need, exponent=exponent), {"U": unit(0.2, count=count)})
    working = np.arange(need, count + 1)
    assert_values(result, mttf=(1 / (0.2 * working * (count / working) ** exponent)).sum())
    assert f"{count + 1:,} states" in result.attrs["methods"]


def test_unlike_units_within_a_model_of_other_laws():
    components = {
        "A": unit(0.1),
        "B": unit(0.3),
        "C": {"life": {"weibull": {"shape": 2, "scale": 4}}},
    }
    result = solved({"series": [shared("A", "B", exponent=3), "C"]}, components)
    both = math.exp(-0.4 * 2)
    alone = [a * (both - math.exp(-8 * b * 2)) / (8 * b - 0.4) for a, b in [(0.1, 0.3), (0.3, 0.1)]]
    assert_values(result, reliability=[(both + sum(alone)) * math.exp(-0.25)])


def test_with_a_crew_and_capacities_it_is_a_birth_and_death_process():
    components = {"U": unit(0.2, 1.5, count=4, crew="fitters", capacity=10)}
    result = solved(shared("U", need=3, exponent=2), components, crews={"fitters": 1}, demand=35)
    working = np.arange(4, 0, -1)
    # The two that are left when the block has failed go on ageing by the formula.
    rates = np.diag(0.2 * working * (4 / working) ** 2, 1) + np.diag([1.5] * 4, -1)
    shares = linalg.expm(2 * (rates - np.diag(rates.sum(axis=1))))[0]
    assert_values(result, availability=[shares[0]], output=[shares[:2] @ [35, 30]])


def test_what_works_in_a_failed_unit_ages_at_the_usual_speed():
    trains = [{"series": [f"A.{n}", f"B.{n}"]} for n in (1, 2)]
    components = {"A": {"failure_probability": 0.5, "count": 2}, "B": unit(0.1, count=2)}
    result = solved(shared(*trains, exponent=2), components)
    # With both A working, a B lasts with its partner, or alone after that has failed.
    both = math.exp(-0.4)
    with_partner = both + 0.1 * (both - math.exp(-0.8)) / (0.4 - 0.2)
    lasts = (2 * math.exp(-0.2) + math.exp(-0.8) + with_partner) / 4
    assert_values(result, component_failures=[0.5, 0.5, 1 - lasts, 1 - lasts])


def test_a_common_cause_keeps_its_own_speed():
    causes = {"Surge": {"of": ["U"], "beta": 0.25}}
    result = solved(shared("U", exponent=2), {"U": unit(0.4, count=2)}, common_causes=causes)
    assert_values(result, mttf=1 / 0.7 + 0.6 / 0.7 / (4 * 0.3 + 0.1))


def test_a_load_in_a_waiting_train_multiplies_with_its_dormancy():
    structure = {"standby": {"of": ["Main", shared("U", exponent=2)], "dormancy": 0.5}}
    result = solved(structure, {"Main": unit(0), "U": unit(0.2, count=2)})
    both = math.exp(-0.4)
    lasts = both + 0.1 * (both - math.exp(-0.8)) / (0.4 - 0.2)
    assert_values(result, component_failures=[0, 1 - lasts, 1 - lasts])


def test_other_laws_are_declined_unless_the_exponent_is_zero():
    components = {"U": {"life": {"weibull": {"shape": 2, "scale": 4}}, "count": 2}}
    with pytest.raises(ModelError, match=r"shares a load, and the life of U\.1 is not exponential"):
        solved(shared("U"), components)
    result = solved(shared("U", exponent=0), components)
    assert_values(result, unreliability=[math.expm1(-0.25) ** 2])
