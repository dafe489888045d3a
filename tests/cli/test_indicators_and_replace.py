from pathlib import Path

import pytest


def test_indicators_as_a_table_a_file_and_json(cli):
    Path("log.csv").write_text("machine,TBF\nA,10\nA,20\nA,63\nB,7\n")
    shown = cli("indicators log.csv --classes 2 -o out.csv").out
    assert "31.5 to 63" in shown
    assert "Kaplan-Meier" in shown
    assert "mtbf" in Path("out.csv").read_text()
    assert cli("indicators log.csv --json").json["variables"]["mtbf"]["value"] == [31, 7]


def test_replace(cli):
    found = cli("replace --shape 2.5 --scale 1000 --cost-ratio 4 --json --plot cost.svg").json
    assert found["age"] == pytest.approx(493.047, abs=5e-4)
    assert "<svg" in Path("cost.svg").read_text()


def test_run_to_failure(cli):
    line = 'replace {"exponential":{"mean":9}} --planned-cost 1 --failure-cost 9'
    assert "Run to failure" in cli(line).out
    assert cli(f"{line} --json").json["age"] == "Infinity"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--cost-ratio 4", "either a law"),
        ("--shape 2 --cost-ratio 4", "scale"),
        ("--shape 2 --scale 9", "either --cost-ratio"),
        ("--shape 2 --scale 9 --cost-ratio 4 --failure-cost 5", "either --cost-ratio"),
        ("--shape 2 --scale 9 --planned-cost 0 --failure-cost 5", "planned_cost must"),
        ("770 --cost-ratio 4", "bare number"),
    ],
)
def test_replace_refuses(cli, line, cause):
    cli(f"replace {line}").assert_refused(cause)


@pytest.mark.parametrize("command", ["fit log.csv", "replace --shape 2 --scale 9"])
@pytest.mark.parametrize(("ratio", "cause"), [("-1", "at least 0, got -1"), ("inf", "finite")])
def test_both_commands_refuse_the_same_cost_ratios(cli, command, ratio, cause):
    cli(f"{command} --cost-ratio {ratio}").assert_refused(cause)
