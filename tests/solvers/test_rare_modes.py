"""The rare method with modes, a first date for preventive work, and standby that reverts."""

import numpy as np
import pytest
from scipy import integrate, linalg

import simcore
from tests.support import assert_agrees, at_end, system_of, value_of

RESULTS = ("unreliability", "mean_unavailability")


def law(mean):
    return {"exponential": {"mean": mean}}


MODES = {
    "leak": {"life": law(2e5), "repair": law(10)},
    "seizure": {"life": law(1e6), "repair": law(80)},
}
HIDDEN = {"life": law(1e6), "repair": 0, "inspection": {"every": 400}}
WEAR = {name: {"life": {"weibull": {"shape": k, "scale": 9e4}}} for name, k in (("a", 1), ("b", 2))}
PAIR = {"parallel": ["P.1", "P.2"]}


def rare(**model):
    result = simcore.simulate(
        system_of(mission=1000, **model), method="rare", seed=1, histories=30_000
    )
    assert result.attrs["trusted"] == 1
    return result


@pytest.mark.parametrize(
    ("modes", "keys", "fields", "variables"),
    [
        (MODES, {}, {"structure": PAIR}, RESULTS),
        (WEAR, {}, {"structure": PAIR}, RESULTS),
        (MODES, {"crew": "c"}, {"structure": PAIR, "crews": {"c": 1}}, RESULTS),
        (MODES, {}, {"structure": {"standby": {"of": ["P.1", "P.2"], "dormancy": 0.2}}}, RESULTS),
        (MODES, {}, {"structure": {"parallel": ["P.1", "P.2/leak"]}}, RESULTS),
        (MODES | {"stuck": HIDDEN}, {}, {"structure": PAIR}, RESULTS[1:]),
        (
            MODES,
            {},
            {
                "structure": PAIR,
                "common_causes": {"G": {"of": ["P.1/leak", "P.2/leak"], "beta": 0.001}},
            },
            RESULTS,
        ),
    ],
)
def test_modes_give_the_exact_values_of_their_series(modes, keys, fields, variables):
    result = rare(components={"P": {"count": 2, "modes": modes, **keys}}, **fields)
    names = {unit: [f"{unit}/{mode}" for mode in modes] for unit in ("P.1", "P.2")}
    series = system_of(
        mission=1000,
        components={f"{unit}/{mode}": modes[mode] | keys for unit in names for mode in modes},
        blocks={unit: {"series": parts} for unit, parts in names.items()},
        **fields,
    )
    exact = simcore.exact(series, times=2)
    for variable in variables:
        expected = value_of(at_end(exact[variable]))
        assert_agrees(at_end(result[variable]), expected, max_se=0.03 * expected)


def test_staggered_preventive_work_gives_the_integral_of_the_hazards():
    life = {"weibull": {"shape": 3, "scale": 2e4}}
    firsts = {"A": 400, "B": 100}
    components = {
        n: {"life": life, "preventive": {"every": 400, "first": firsts[n]}} for n in firsts
    }
    result = rare(components=components, structure={"parallel": ["A", "B"]})

    def failed(time, first):
        runs = np.diff([0, *np.arange(first, time, 400), time])
        return -np.expm1(-np.sum((runs / 2e4) ** 3))

    times = np.linspace(0, 1000, 2001)
    both = np.array([failed(time, 400) * failed(time, 100) for time in times])
    mean = integrate.trapezoid(both, times) / 1000
    assert_agrees(at_end(result.unreliability), both[-1], max_se=0.03 * both[-1])
    assert_agrees(result.mean_unavailability, mean, max_se=0.03 * mean)


@pytest.mark.parametrize(("success", "dormancy"), [(1, 0), (0.999, 0), (0.999, 0.1)])
def test_standby_that_reverts_gives_the_values_of_its_chain(success, dormancy):
    mains, back, generator, repaired = 1 / 2e4, 1 / 2, 1 / 1100, 1 / 24
    components = {
        "Mains": {"life": law(1 / mains), "repair": law(1 / back)},
        "Generator": {"life": law(1 / generator), "repair": law(1 / repaired)},
    }
    group = {"of": list(components), "switch_success": success, "dormancy": dormancy}
    result = rare(components=components, structure={"standby": group | {"revert": True}})

    # Mains run with the generator ready or out; it runs; both are out; it was not switched in.
    waiting = dormancy * generator
    rates = np.array(
        [
            [0, waiting, mains * success, 0, mains * (1 - success)],
            [repaired, 0, 0, mains, 0],
            [back, 0, 0, generator, 0],
            [0, back, repaired, 0, 0],
            [back, 0, 0, waiting, 0],
        ]
    )
    rates -= np.diag(rates.sum(axis=1))
    failed = 1 - linalg.expm(rates[:3, :3] * 1000)[0].sum()
    with_down_time = np.pad(rates, (0, 1))
    with_down_time[3:5, 5] = 1
    down = linalg.expm(with_down_time * 1000)[0, 5] / 1000
    assert_agrees(at_end(result.unreliability), failed, max_se=0.03 * failed)
    assert_agrees(result.mean_unavailability, down, max_se=0.03 * down)
