from pathlib import Path

import pytest

from simcore.cli.log_options import Flags
from simcore.formats.logs import ReadingOptions


def test_each_option_of_the_reader_has_a_flag():
    assert list(Flags.__annotations__) == list(ReadingOptions.__annotations__)


@pytest.mark.parametrize("command", ["fit", "indicators"])
def test_the_flags_reach_the_reader(cli, tmp_path, command):
    (tmp_path / "log.csv").write_text("a;b\n1;10,5\n2;20,5\n3;41\n")
    line = f"{command} log.csv --column time=b --time-unit km"
    assert "km" in cli(line).out
    cli(f"{line} --sheet 2").assert_refused("sheet")


def test_codes_and_ignored_columns(cli, tmp_path):
    (tmp_path / "log.csv").write_text("time,status,w\n10,2,1\n20,1,3\n30,2,2\n")
    cli("indicators log.csv").assert_refused("--code 2=failed")
    assert "warning: 'w' was not used" in cli("indicators log.csv --code 2=failed").err
    done = cli("indicators log.csv --code 2=failed --ignore w --json")
    assert (done.json["variables"]["mtbf"]["value"], done.err) == (30, "")
    cli("indicators log.csv --code 2").assert_refused("CODE=MEANING")


@pytest.mark.parametrize("command", ["indicators", "fit --law exponential"])
def test_a_large_fleet_is_shown_one_machine_to_a_row(cli, command):
    rows = "".join(f"M{n},{n + 300}\nM{n},{n + 100}\n" for n in range(101))
    Path("fleet.csv").write_text(f"Machine,TBF\n{rows}")
    lines = cli(f"{command} fleet.csv").out.splitlines()
    (row,) = (line.split() for line in lines if line.startswith("M77 "))
    assert "277" in row  # the MTBF
    assert len(lines) < 120
