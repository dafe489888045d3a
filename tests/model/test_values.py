import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from simcore import (
    Component,
    Empirical,
    Exponential,
    FirstOf,
    Fixed,
    Lognormal,
    ModelError,
    System,
    Uniform,
    Weibull,
    network,
    or_,
    series,
    standby,
)
from simcore.model.system import graph_of

PART = Component(reliability=0.9)


def nested(wrap, core, times=5000):
    for _ in range(times):
        core = wrap(core)
    return core


def unit(**fields):
    return System(**{"components": {"A": PART}, "structure": "A", **fields})


REFUSALS = {
    "shape: must be above 0, got 0": lambda: Weibull(shape=0, scale=1),
    "missing key 'scale'": lambda: Weibull(shape=1),
    "Did you mean 'scale'": lambda: Weibull(shape=1, scal=1),
    "Weibull takes its values by name": lambda: Weibull(1.4, 770),
    "Component takes its values by name": lambda: Component(Fixed(1)),
    "give either rate or mean": lambda: Exponential(rate=1, mean=1),
    "give either mu and sigma, or mean and sd": lambda: Lognormal(mu=1, sd=1),
    "high: must be above low": lambda: Uniform(low=2, high=1),
    r"values\[1\]: must be a finite": lambda: Empirical([1, np.nan]),
    "must be a finite number, got inf": lambda: Fixed(10**400),
    "life: a bare number could be a rate or a mean": lambda: Component(life=1000),
    "expected a frozen continuous": lambda: Component(life=stats.poisson(3)),
    "fisk is not defined": lambda: Component(life=stats.fisk(-1)),
    "either life or reliability": lambda: Component(life=Fixed(1), reliability=1),
    "expected a number, got true": lambda: Component(reliability=True),
    "count: expected a whole number": lambda: Component(reliability=1, count=1.5),
    "crews.c: must be at most 1,000,000,000": lambda: unit(crews={"c": 1e30}),
    "expected true or false, got 0": lambda: unit(ages_while_system_down=0),
    "not valid Unicode": lambda: unit(name="\ud800"),
    "has a control character": lambda: series("\x1b[2J"),
    "components.A: unknown key '1'": lambda: unit(components={"A": {1: 2}}),
    "duplicate key '1'": lambda: unit(components={1: PART, "1": PART}),
    "needs at least 1": lambda: series(),
    "expected a name. The Component": lambda: series(PART),
    "expected a block": lambda: series(or_("A")),
    "the order of a set": lambda: standby({"A", "B"}),
    "links: expected a list": lambda: network(source="a", sink="b", links=5),
    "no path leads": lambda: network(source="a", sink="b", links=[("a", "c", "A")]),
    "nested more than 40": lambda: nested(series, "A"),
    "nested more than 5": lambda: nested(lambda law: FirstOf([law]), Fixed(1)),
    "structure.*nested more": lambda: unit(structure=nested(lambda x: {"series": [x]}, "A")),
    "life.*nested more": lambda: Component(life=nested(lambda x: {"first_of": [x]}, Fixed(1))),
    "more than 5,000,000 inputs": lambda: nested(lambda x: series(x, x), "A", times=30),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_constructor_refuses_in_plain_words(message):
    with pytest.raises(ModelError, match=message):
        REFUSALS[message]()


def test_numbers_and_names_of_other_libraries_are_taken():
    assert Empirical(np.array([1, 2])) == Empirical([1.0, 2.0])
    system = unit(
        structure=np.str_("A"), ages_while_system_down=np.False_, expected={"mttf": Fraction(1, 4)}
    )
    assert type(system.structure) is str
    assert (system.ages_while_system_down, system.expected) == (False, {"mttf": 0.25})


def test_a_small_complement_keeps_its_digits():
    assert Component(reliability=0.999999999999).fixed_probabilities[0] == 1e-12


def test_a_lognormal_law_has_the_moments_that_it_was_given():
    mu, sigma = Lognormal(mean=8, sd=3).of_logarithm
    assert stats.lognorm(sigma, scale=np.exp(mu)).stats() == pytest.approx((8, 9))


def test_a_changed_copy_is_checked_and_wired_anew():
    copy = unit().model_copy(update={"components": {"A": Component(reliability=0.5)}})
    assert graph_of(copy).parts[0].component.reliability == 0.5
    with pytest.raises(ModelError, match="undefined name 'B'"):
        unit().model_copy(update={"structure": "B"})


def test_systems_and_errors_cross_to_other_processes():
    assert pickle.loads(pickle.dumps(unit())) == unit()
    assert str(pickle.loads(pickle.dumps(ModelError("a", "b")))) == "a\nb"
