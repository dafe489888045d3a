"""Random models with phases or a shared load, against the event kernel."""

from random import Random

import numpy as np
import pytest

import simcore
from tests.support import assert_agrees, se_of, system_of, value_of

HISTORIES = 20_000
COMPARED = (
    "unavailability unreliability mean_unavailability failures mttf phase_availability "
    "phase_failures period_availability period_failures block_availability component_failures "
    "component_unavailability mode_failures crew_utilisation production_availability"
)


def exponential(random, low=0.2, high=0.6):
    return {"exponential": {"rate": random.uniform(low, high)}}


def vote(random, items):
    of = random.sample(items, random.randint(2, min(4, len(items))))
    return {"k_of_n": {"need": random.randint(1, len(of) - 1), "of": of}}


def random_mission(seed):
    random = Random(seed)
    wear = {"weibull": {"shape": random.choice([0.7, 2]), "scale": 4}}
    components = {
        "A": {"life": wear, "count": 2, "age": random.choice([0, 1])},
        "B": {"modes": {"leak": {"life": exponential(random)}, "wear": {"life": wear}}},
        "C": {"life": {"empirical": [0.5, 1, 2, 3.5]}, "failed_at_start": 0.2},
        "D": {"life": {"lognormal": {"mu": 1, "sigma": 0.5}}},
        "E": {"reliability": 0.7},
    }
    are_held = random.random() < 0.3
    if are_held:
        components["D"]["repair"] = random.choice([0, 0.1])
    items = ["A.1", "A.2", "B", "C", "D", "E"]
    blocks = {"Core": vote(random, items), "Hot": {"standby": {"of": ["C", "D"], "dormancy": 1}}}
    phases = {
        name: {
            "duration": random.choice([0.5, 1]),
            "structure": {"series": [random.choice(["Core", "Hot"]), vote(random, items)]},
            "ageing": {n: random.choice([0, 0.5, 2]) for n in random.sample(items[:-1], 2)},
            "repairs": not are_held,
        }
        for name in "XYZ"
    }
    phases["Z"] |= {"structure": {"series": ["D", vote(random, items)]}, "ageing": {}}
    causes = {"Both": {"of": ["A"], "beta": 0.3, "split": random.choice(["hazard", "probability"])}}
    fields = {"components": components, "blocks": blocks, "common_causes": causes}
    return system_of(**fields, phases=phases, mission=random.choice([1, 3, 4.5]))


def random_load(seed):
    random = Random(seed)
    repair = {"repair": exponential(random, 1, 2), "crew": "fitters"} if seed % 2 else {}
    components = {n: {"life": exponential(random), "count": 2, **repair} for n in "AB"}
    components["C"] = {"life": exponential(random)}

    def shared(*of, need=1):
        return {"load_sharing": {"of": list(of), "need": need, "exponent": random.uniform(0.5, 2)}}

    structure = [
        shared("A", "B", "C", need=3),
        shared(*({"series": [f"A.{n}", f"B.{n}"]} for n in (1, 2)), "C"),
        shared(shared("A"), {"standby": {"of": ["B"], "dormancy": 0.3, "switch_success": 0.8}}),
        {"standby": {"of": ["C", shared("A"), shared("B", need=2)], "dormancy": 0.5}},
        {"series": [shared("A", "C"), shared("B", "C")]},
    ][seed % 5]
    fields = {"crews": {"fitters": 1}} if repair else {}
    if seed % 5 < 4 and random.random() < 0.4:
        modes = {"wear": {"life": exponential(random), "output": 0.5}, "trip": components["C"]}
        components = {name: one | {"capacity": 2} for name, one in components.items()}
        components["C"], fields["demand"] = {"modes": modes, "capacity": 3}, 2
    if random.random() < 0.4:
        fields["common_causes"] = {"Both": {"of": ["A"], "beta": 0.3}}
    return system_of(components=components, structure=structure, mission=3, **fields)


def compare(system, seed):
    options = {"times": 7, "period": 1}
    exact = simcore.exact(system, **options)
    simulated = simcore.simulate(system, histories=HISTORIES, seed=seed, threads=1, **options)
    assert {"unavailability", "failures", "component_failures"} <= set(exact)
    for name in set(COMPARED.split()) & set(exact) & set(simulated):
        expected = np.atleast_1d(value_of(exact[name]))
        estimate = simulated[name] if simulated[name].ndim > 1 else simulated[name].expand_dims("x")
        known = ~np.isnan(expected)
        if name == "mttf" and np.isnan(se_of(estimate)).all():
            continue
        cap = 0.02 * max(1, expected[known].max())
        # What no history met has no standard error.
        assert_agrees(estimate[known], expected[known], max_se=cap, rounding=3 / HISTORIES)


@pytest.mark.parametrize("seed", range(6))
def test_phased_missions(seed):
    compare(random_mission(seed), seed)


@pytest.mark.parametrize("seed", range(10))
def test_shared_loads(seed):
    compare(random_load(seed), seed)
