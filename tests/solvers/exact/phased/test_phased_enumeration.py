"""Phased missions against every one of their histories, each walked through by the rules.

Lives and phases are whole numbers, so that failures often meet a change of phase.
"""

import math
from itertools import count, product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from tests.support import system_of, value_of

NAMES = "ABCD"
STEP = 0.5
"""Every event is at a multiple of this."""
SETTLED = 150
"""By this time all that ages has failed, and a whole pass has followed."""
BRIDGE = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]


def votes(items):
    lists = st.lists(items, min_size=2, max_size=4, unique_by=repr)
    return lists.flatmap(
        lambda of: st.integers(1, len(of)).map(lambda need: {"k_of_n": {"need": need, "of": of}})
    )


def bridge(names):
    links = [[*ends, name] for ends, name in zip(BRIDGE, names, strict=True)]
    return {"network": {"source": "in", "sink": "out", "links": links}}


names = st.sampled_from(NAMES)
bridges = st.lists(names, min_size=5, max_size=5).map(bridge)
phases = st.fixed_dictionaries(
    {
        "duration": st.integers(1, 3),
        "structure": votes(names) | votes(names | votes(names)) | bridges | names,
        "ageing": st.dictionaries(names, st.sampled_from([0, 2]), max_size=2),
    }
)
components = st.fixed_dictionaries(
    {
        "life": st.lists(st.integers(0, 9), min_size=2, max_size=2).map(
            lambda lives: {"empirical": lives}
        ),
        "failed_at_start": st.sampled_from([0, 0, 0.25]),
    }
)


def works(item, working):
    if isinstance(item, str):
        return item in working
    if vote := item.get("k_of_n"):
        return sum(works(each, working) for each in vote["of"]) >= vote["need"]
    reached = {"in"}
    for *ends, name in item["network"]["links"] * 3:
        if name in working and not reached.isdisjoint(ends):
            reached.update(ends)
    return "out" in reached


def phase_of_each_step(plan):
    one_pass = [at for at, one in enumerate(plan) for _ in range(int(one["duration"] / STEP))]
    return one_pass * math.ceil(SETTLED / STEP / len(one_pass))


def fates(name, component, plan, phase_at):
    """Each step at which it can fail, and the probability of that."""
    yield -1, component["failed_at_start"]
    for life in component["life"]["empirical"]:
        age, fails = 0, math.inf
        for step, phase in enumerate(phase_at):
            factor = plan[phase]["ageing"].get(name, 1)
            if factor and age >= life:
                fails = step
                break
            age += factor * STEP
        yield fails, (1 - component["failed_at_start"]) / 2


def history(plan, phase_at, fails_at):
    """For each step, whether the system is up after it, and went down by a change or a failure."""
    was_up, known = True, {}
    for step in count():
        went_down = []
        for last in (step - 1, step):  # The change of phase comes first.
            key = phase_at[step], frozenset(n for n, at in fails_at.items() if at > last)
            if key not in known:
                known[key] = works(plan[key[0]]["structure"], key[1])
            went_down.append(was_up and not known[key])
            was_up = known[key]
        yield was_up, *went_down


@settings(max_examples=25)
@given(
    st.lists(components, min_size=4, max_size=4) | components.map(lambda one: [one] * 4),
    st.lists(phases, min_size=2, max_size=4),
    st.integers(1, 20),
)
def test_every_variable_agrees_with_all_histories(parts, plan, whole):
    phase_at, steps = phase_of_each_step(plan), int(whole / STEP) + 1
    mission, mttf = whole + STEP / 2, 0.0
    up, changes, failures, lasted = np.zeros((4, steps))
    each = [
        [fate for fate in fates(name, part, plan, phase_at) if fate[1]]
        for name, part in zip(NAMES, parts, strict=True)
    ]
    for drawn in product(*each):
        share = math.prod(probability for _, probability in drawn)
        walk = history(plan, phase_at, dict(zip(NAMES, (at for at, _ in drawn), strict=True)))
        first = math.inf
        for step, (is_up, by_change, by_failure) in zip(range(len(phase_at)), walk, strict=False):
            first = min(first, step) if by_change or by_failure else first
            if step < steps:
                up[step] += share * is_up
                changes[step] += share * by_change
                failures[step] += share * by_failure
                lasted[step] += share * (first > step)
            elif first < step:
                break
        mttf += share * first * STEP

    system = system_of(
        components=dict(zip(NAMES, parts, strict=True)),
        phases={f"P{at}": one for at, one in enumerate(plan)},
    )
    times, lengths = STEP * np.arange(steps), np.append(np.full(steps - 1, STEP), STEP / 2)
    result = simcore.exact(system, mission=mission, times=times, period=1)
    periods = np.maximum(np.ceil(times) - 1, 0).astype(int)
    # A change of phase at a period's end begins the next period.
    by_period = np.bincount(periods, failures, whole + 1) + np.bincount(times.astype(int), changes)
    failures += changes
    with np.errstate(invalid="ignore"):
        in_phase = [np.bincount(phase_at[:steps], x, len(plan)) for x in (up * lengths, lengths)]
        expected = {
            "availability": np.append(up, up[-1]),
            "reliability": np.append(lasted, lasted[-1]),
            "mean_availability": up @ lengths / mission,
            "failures": failures.sum(),
            "phase_failures": np.bincount(phase_at[:steps], failures, len(plan)),
            "phase_availability": in_phase[0] / in_phase[1],
            "period_failures": by_period,
            "mttf": mttf,
        }
    for name, values in expected.items():
        found = value_of(result[name])
        np.testing.assert_allclose(found, values, rtol=1e-7, atol=1e-13, err_msg=name)
