import csv
import math
import os
from pathlib import Path

import pytest

import simcore
from tests.support import assert_agrees, at_end, rounding_of, value_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")


def cases():
    if "SIMCORE_CORPUS" not in os.environ:
        return []
    with (Path(os.environ["SIMCORE_CORPUS"]) / "galileo" / "expected.csv").open() as file:
        return [pytest.param(row, id=row["file"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize("case", cases())
def test_simulation_gives_the_published_unreliability(corpus, case):
    expected = float(case["unreliability"])
    histories = 2_000_000 if 0 < expected < 0.002 else 400_000
    system = simcore.load(corpus / "galileo" / case["file"])
    result = simcore.simulate(system, histories=histories, seed=1, times=2)
    max_se = min(8e-4, 0.06 * expected) if expected else 1e-5
    rounding = rounding_of(expected) if expected else 0
    assert_agrees(at_end(result.unreliability), expected, max_se=max_se, rounding=rounding)


@pytest.mark.parametrize("case", [case for case in cases() if case.values[0]["mttf"]])
def test_simulation_gives_the_published_mttf(corpus, case):
    expected = float(case["mttf"])
    system = simcore.load(corpus / "galileo" / case["file"])
    result = simcore.simulate(system, histories=100_000, seed=1, times=2, until_failure=True)
    if math.isinf(expected):
        assert value_of(result.mttf) == math.inf
    else:
        assert_agrees(result.mttf, expected, max_se=0.005 * expected)


@pytest.mark.parametrize("case", cases())
def test_a_written_tree_has_the_same_histories(corpus, case, tmp_path):
    system = simcore.load(corpus / "galileo" / case["file"])
    simcore.save(system, tmp_path / "copy.dft")
    copy = simcore.load(tmp_path / "copy.dft")
    first, second = (simcore.simulate(s, histories=2000, seed=1, times=3) for s in (system, copy))
    assert copy.components == system.components
    assert first.equals(second)
