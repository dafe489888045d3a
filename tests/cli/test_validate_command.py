import json
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from simcore.cli.inputs import example_files

QUICK = "--histories 1e4 --seed 1"


@pytest.fixture
def wrong(cli):
    Path("wrong.yaml").write_text(Path("radio.yaml").read_text().replace("0.7545242", "0.7045242"))
    return "wrong.yaml"


def test_every_example_passes(cli):
    files = [file.name for file in example_files().values()]
    outcome = cli(f"validate {' '.join(files)} {QUICK}")
    assert outcome.status == 0, outcome.out
    assert f"{len(files)} of {len(files)} models passed." in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_a_wrong_answer_is_status_1(cli, wrong):
    outcome = cli(f"validate {wrong} radio.yaml {QUICK}")
    assert outcome.status == 1
    for words in ("FAIL", "CONTRADICTS the exact 0.7545242", "Not passed: wrong.yaml"):
        assert words in outcome.out


def test_a_bad_file_does_not_hide_the_others(cli, wrong):
    outcome = cli(f"validate absent.yaml {wrong} radio.yaml {QUICK} --json")
    absent, failed, passed = json.loads(outcome.out, parse_constant=pytest.fail)
    assert outcome.status == 2
    assert "absent.yaml" in absent["errors"][0]
    assert [each["passed"] for each in (absent, failed, passed)] == [False, False, True]
    assert {row["source"] for row in failed["comparisons"] if not row["agrees"]} == {"expected"}


def test_the_comparisons_can_be_saved(cli):
    for name in ("out.nc", "out.csv"):
        assert cli(f"validate radio.yaml {QUICK} -o {name}").status == 0
    saved, rows = xr.load_dataset("out.nc"), pd.read_csv("out.csv").dropna(subset="source")
    assert saved.passed
    assert list(rows.reference) == pytest.approx(saved.reference.values)
    cli("validate radio.yaml bridge.yaml -o out.nc").assert_refused("one model")
