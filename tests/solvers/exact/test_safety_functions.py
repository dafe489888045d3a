"""PFDavg as in the tables of IEC 61508-6: exactly, by a plain recursion, and by simulation."""

from pathlib import Path

import numpy as np
import pytest

import simcore
from analytic import k_of_n
from tests.support import assert_agrees, rounding_of, system_of, value_of

YEAR, REPAIR, MISSION = 8760, 8, 87600
TIMES = np.arange(0.5, MISSION)
# Channels, those needed, λD, DC, β, βD, the share that the yearly test finds, and the table's PFD.
TABLE = {
    "1oo1": (1, 1, 5e-7, 0.9, 0, 0, 1, 2.2e-4),
    "1oo2": (2, 1, 5e-7, 0.9, 0.02, 0.01, 1, 4.5e-6),
    "2oo3": (3, 2, 2.5e-6, 0.9, 0.02, 0.01, 1, 2.7e-5),
    "1oo2, DC 60%": (2, 1, 5e-6, 0.6, 0.02, 0.01, 1, 2.8e-4),
    "1oo2, partial test": (2, 1, 5e-6, 0, 0.1, 0, 0.9, 6.0e-3),
}


def modes_of(rate, coverage, beta, beta_detected, found):
    """For each mode its rate, its interval between tests and its β."""
    modes = {
        "detected": (rate * coverage, None, beta_detected),
        "hidden": (rate * (1 - coverage) * found, YEAR, beta),
        "deep": (rate * (1 - coverage) * (1 - found), MISSION, beta),
    }
    return {name: mode for name, mode in modes.items() if mode[0]}


def function_of(row, split):
    (count, need, *rates, _), modes, causes = row, {}, {}
    for name, (rate, every, beta) in modes_of(*rates).items():
        modes[name] = {
            "life": {"exponential": {"rate": rate}},
            "inspection": every and {"every": every},
        }
        if beta:
            causes[name] = {"of": [f"Channel/{name}"], "beta": beta, "split": split}
    return system_of(
        mission=MISSION,
        components={"Channel": {"count": count, "repair": REPAIR, "modes": modes}},
        structure={"k_of_n": {"need": need, "of": ["Channel"]}},
        common_causes=causes,
    )


def mode_down(rate, every):
    """Hour by hour. The first hours of a detected mode are right to first order in the rate."""
    if every is None:
        return rate * np.minimum(TIMES, REPAIR) / (1 + rate * REPAIR)

    def down(found, since):
        renewed = np.where(since < REPAIR, 1, -np.expm1(-rate * (since - REPAIR)))
        return found * renewed - (1 - found) * np.expm1(-rate * since)

    found = [0.0]
    for _ in range(MISSION // every):
        found.append(down(found[-1], every))
    return down(np.array(found)[(TIMES // every).astype(int)], TIMES % every)


def group_up(count, need, *rates, split="probability"):
    """Under the hazard split it misses only a cause that strikes during a repair."""

    def up(share, rate, every):
        return 1 - (
            mode_down(share * rate, every) if split == "hazard" else share * mode_down(rate, every)
        )

    modes = modes_of(*rates).values()
    channel = np.prod([up(1 - beta, rate, every) for rate, every, beta in modes], axis=0)
    no_common_cause = np.prod([up(beta, rate, every) for rate, every, beta in modes], axis=0)
    return no_common_cause * k_of_n(need, channel, count=count)


@pytest.mark.parametrize("row", TABLE.values(), ids=TABLE)
def test_the_table_exactly(row):
    pfd = value_of(simcore.exact(function_of(row, "probability"), times=2).mean_unavailability)
    assert pfd == pytest.approx(1 - group_up(*row[:-1]).mean(), rel=1e-5)
    # The table has two digits, and errs on the safe side by up to 7%.
    assert 0.93 * row[-1] <= pfd <= float(f"{row[-1]:.1e}".replace("e", "5e"))


@pytest.mark.parametrize("row", TABLE.values(), ids=TABLE)
def test_the_table_by_simulation(row):
    """With the default split. The example, which is simulated too, has the other."""
    expected = 1 - group_up(*row[:-1], split="hazard").mean()
    assert expected == pytest.approx(1 - group_up(*row[:-1]).mean(), rel=0.02)
    histories = min(int(100 / expected), 1_000_000)
    result = simcore.simulate(function_of(row, "hazard"), histories=histories, seed=1, times=2)
    assert_agrees(result.mean_unavailability, expected, max_se=expected / 7)


def test_the_hazard_split_points_to_the_other():
    with pytest.raises(
        simcore.ModelError, match="With 'split: probability' on 'detected', 'hidden'"
    ):
        simcore.exact(function_of(TABLE["1oo2"], "hazard"))


def test_the_example_is_three_rows_of_the_table_in_series():
    system = simcore.load(Path(__file__).parents[3] / "models" / "safety_function.yaml")
    groups = [group_up(*TABLE[name][:-1]) for name in ("2oo3", "1oo1", "1oo2, partial test")]
    pfd, expected = 1 - np.prod(groups, axis=0).mean(), system.expected["mean_unavailability"]
    assert abs(pfd - float(expected)) <= rounding_of(expected)
    assert value_of(simcore.exact(system).mean_unavailability) == pytest.approx(pfd, rel=1e-5)
