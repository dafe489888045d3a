"""Inspections, common causes and dynamic gates against closed forms."""

import math

import pytest

import simcore
from tests.support import assert_agrees, at_end, system_of

HISTORIES = 200_000


def exponential(rate):
    return {"exponential": {"rate": rate}}


def assert_share(variable, expected, **model):
    result = simcore.simulate(system_of(**model), histories=HISTORIES, seed=1, times=2)
    max_se = 1.2 * (expected * (1 - expected) / HISTORIES) ** 0.5
    assert_agrees(at_end(result[variable]), expected, max_se=max_se)


def test_a_tested_valve_is_failed_for_about_half_an_interval():
    valve = {"life": exponential(1e-4), "repair": 0, "inspection": {"every": 1000}}
    expected = 1 - (1 - math.exp(-0.1)) / 0.1
    assert_share(
        "mean_unavailability", expected, mission=10_000, components={"V": valve}, structure="V"
    )


def test_two_units_tested_together_start_afresh_at_each_test():
    pair = {"U": {"count": 2, "life": exponential(1), "repair": 0, "inspection": {"every": 3}}}
    expected = 1 - math.prod(1 - (1 - math.exp(-span)) ** 2 for span in (3, 2))
    assert_share(
        "unreliability", expected, mission=5, components=pair, structure={"parallel": ["U"]}
    )


def test_a_failure_at_the_start_fades_as_in_the_two_state_formula():
    unit = {"life": exponential(0.1), "repair": exponential(0.4), "failed_at_start": 0.6}
    expected = 0.2 + (0.6 - 0.2) * math.exp(-0.5 * 2)
    assert_share("unavailability", expected, mission=2, components={"U": unit}, structure="U")


# Of three members: the share of a member's failures that are its own, one pair's, and all three's.
FACTORS = [
    ({"beta": 0.2}, (0.8, 0, 0.2)),
    ({"mgl": [0.3, 0.4]}, (0.7, 0.3 * 0.6 / 2, 0.3 * 0.4)),
    ({"alpha": [0.7, 0.2, 0.1]}, (0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4)),
]
# A member that is failed at time 1 with probability 0.5, and the probability of a share of that.
WEIBULL = {"weibull": {"shape": 2, "scale": math.log(2) ** -0.5}}
MEMBERS = {
    "fixed": ({"failure_probability": 0.5}, {}, lambda share: share * 0.5),
    "probability": ({"life": WEIBULL}, {"split": "probability"}, lambda share: share * 0.5),
    "exponential": ({"life": exponential(math.log(2))}, {}, lambda share: 1 - 0.5**share),
    "weibull": ({"life": WEIBULL}, {}, lambda share: 1 - 0.5**share),
    "uniform": ({"life": {"uniform": {"low": 0, "high": 2}}}, {}, lambda share: 1 - 0.5**share),
}


@pytest.mark.parametrize(("factors", "shares"), FACTORS, ids=["beta", "mgl", "alpha"])
@pytest.mark.parametrize(("member", "split", "probability"), MEMBERS.values(), ids=MEMBERS)
def test_two_of_three_with_a_common_cause(factors, shares, member, split, probability):
    own, pair, triple = (1 - probability(share) for share in shares)
    works = triple * pair**3 * (3 * own**2 - 2 * own**3)
    assert_share(
        "reliability",
        works,
        mission=1,
        components={"U": {"count": 3} | member},
        structure={"majority": ["U"]},
        common_causes={"Like": {"of": ["U"]} | factors | split},
    )


def test_a_repaired_pair_with_a_common_cause_settles_as_its_chain_does():
    # Own rate 0.6, shared 0.4, repair 2. With the weight 1 on no failure, balance gives:
    one = (2 * 0.6 + 0.4) / 2
    both = (0.4 + (0.6 + 0.4) * one) / 4
    assert_share(
        "unavailability",
        both / (1 + one + both),
        mission=8,
        components={"U": {"count": 2, "life": exponential(1), "repair": exponential(2)}},
        structure={"parallel": ["U"]},
        common_causes={"Like": {"of": ["U"], "beta": 0.4}},
    )


def test_one_draw_decides_for_all_dependents():
    never = {"life": exponential(0)}
    tree = {
        "top": "Both",
        "gates": {"Both": {"and": ["A", "B"]}},
        "dependencies": [{"trigger": "T", "fails": ["A", "B"], "probability": 0.3}],
    }
    components = {"T": {"life": exponential(1)}, "A": never, "B": never}
    expected = 0.3 * (1 - math.exp(-1))
    assert_share("unreliability", expected, mission=1, components=components, fault_tree=tree)


def test_a_chain_of_ten_thousand_gates_loads_and_runs(tmp_path):
    gates = [f"    G{n}: {{{'or' if n else 'spare_gate'}: [G{n + 1}]}}" for n in range(10_000)]
    head = ["simcore: 1", "mission: 9", "components: {G10000: {life: {fixed: 5}}}"]
    path = tmp_path / "chain.yaml"
    path.write_text("\n".join([*head, "fault_tree:", "  top: G0", "  gates:", *gates]))
    result = simcore.simulate(simcore.load(path), histories=10, seed=1)
    assert_agrees(result.mttf, 5, max_se=0)
