"""Over many seeds, 95% intervals hold the truth about 95% of the time."""

from functools import cache

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import simcore
from tests.support import system_of

SEEDS = 300
MARGIN = 3.3 * (0.95 * 0.05 / SEEDS) ** 0.5
"""Three and a third standard errors of a coverage: passed by chance once in a thousand."""
MISSION = 100


def repaired_pair(rate):
    """A and B in parallel with one crew, and the truth from their Markov chain."""
    fails, mends = np.array([rate, 2 * rate]), np.array([0.1, 0.25])
    components = {
        name: {"life": exponential(failing), "repair": exponential(mending), "crew": "fitters"}
        for name, failing, mending in zip("AB", fails, mends, strict=True)
    }
    model = {"crews": {"fitters": 1}, "components": components, "structure": {"parallel": [*"AB"]}}

    # The states, by what is down in order of failure: nothing, A, B, AB, BA.
    rates = np.zeros((5, 5))
    rates[[0, 0, 1, 2], [1, 2, 3, 4]] = *fails, *fails[::-1]
    rates[[1, 2, 3, 4], [0, 0, 2, 1]] = *mends, *mends
    rates -= np.diag(rates.sum(axis=1))

    def at(time):
        return linalg.expm(rates * time)[0]

    def waiting_ended_in_mission(time):
        left = MISSION - time
        return (
            at(time)[1:3] * fails[::-1] @ (1 / mends - (left + 1 / mends) * np.exp(-mends * left))
        )

    spent = integrate.quad_vec(at, 0, MISSION)[0]
    set_off = spent[[2, 1]] * fails
    down, failures = spent[3:].sum(), set_off.sum()
    jobs = spent[0] * fails.sum() + spent[3:] @ mends
    return model, {
        "unreliability": 1 - linalg.expm(rates[:3, :3] * MISSION)[0].sum(),
        "unavailability": at(MISSION)[3:].sum(),
        "mean_unavailability": down / MISSION,
        "failures": failures,
        "mttf": linalg.solve(-rates[:3, :3], np.ones(3))[0],
        "mtbf": (MISSION - down) / failures,
        "mdt": down / failures,
        "component_failures": spent[[0, 2]].sum() * fails[0],
        "component_unavailability": spent[[1, 3, 4]].sum() / MISSION,
        "component_criticality": set_off[0] / failures,
        "crew_utilisation": 1 - spent[0] / MISSION,
        "crew_wait": integrate.quad(waiting_ended_in_mission, 0, MISSION)[0] / jobs,
    }


def unrepaired_unit(scale):
    law = stats.weibull_min(1.5, scale=scale)
    model = {"components": {"A": {"life": {"weibull": {"shape": 1.5, "scale": scale}}}}}
    down = integrate.quad(law.cdf, 0, MISSION)[0]
    return model | {"structure": "A"}, {
        "unreliability": law.cdf(MISSION),
        "mean_unavailability": down / MISSION,
        "mttf": law.mean(),
        "mtbf": (MISSION - down) / law.cdf(MISSION),
        "mdt": down / law.cdf(MISSION),
    }


def exponential(rate):
    return {"exponential": {"rate": rate}}


# A thousand histories see about 700, 20 and 3 system failures.
SETTINGS = {
    "repair, many failures": repaired_pair(2e-2),
    "repair, few failures": repaired_pair(3e-3),
    "repair, hardly any failures": repaired_pair(1.1e-3),
    "no repair, many failures": unrepaired_unit(100),
    "no repair, hardly any failures": unrepaired_unit(5000),
}


@cache
def intervals(setting):
    """For each variable, its low and high ends by seed: at the mission's end, for A."""
    model, truths = SETTINGS[setting]
    system = system_of(mission=MISSION, **model)
    options = {"histories": 1000, "threads": 1, "times": 2, "until_failure": "many" in setting}
    results = [simcore.simulate(system, seed=seed, **options) for seed in range(SEEDS)]
    return {name: np.array([ends(result[name]) for result in results]).T for name in truths}


def ends(estimate):
    values = estimate.variable.transpose("stat", ...).to_numpy().reshape(4, -1)
    _, _, low, high = values[:, -1 if "time" in estimate.dims else 0]
    return low, high


def coverage(setting, variable):
    """The share of intervals that hold the truth, of the runs that give one."""
    low, high = intervals(setting)[variable]
    truth = SETTINGS[setting][1][variable]
    given = ~np.isnan(low)
    assert given.mean() > 0.75
    return np.mean(((low <= truth) & (truth <= high))[given])


def variables_of(*words):
    return [
        (setting, variable)
        for setting, (_, truths) in SETTINGS.items()
        for variable in truths
        if any(word in setting for word in words) and ("many" in setting or variable != "mttf")
    ]


@pytest.mark.parametrize(("setting", "variable"), variables_of("many"))
def test_intervals_cover_95_percent(setting, variable):
    assert coverage(setting, variable) == pytest.approx(0.95, abs=MARGIN)


@pytest.mark.parametrize(("setting", "variable"), variables_of("few", "hardly any"))
def test_intervals_cover_at_least_that_when_failures_are_rare(setting, variable):
    assert coverage(setting, variable) >= 0.95 - MARGIN


@pytest.mark.parametrize("variable", ["unreliability", "mean_unavailability", "failures"])
def test_that_coverage_is_not_bought_with_vague_intervals(variable):
    low, high = intervals("repair, few failures")[variable]
    # Twenty failures fix a count to a factor of 2.5 from end to end, and a total time to 4.
    assert np.median(high) / np.median(low) < 5
