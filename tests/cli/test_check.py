import json
import re
from pathlib import Path


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def test_every_file_is_checked_whatever_comes_before(cli):
    edit("shot_blaster.yaml", "shape:", "shap:")
    outcome = cli("check shot_blaster.yaml absent.yaml printer.yaml")
    assert outcome.status == 2
    assert outcome.out == "printer.yaml: ok, 2,000 components\n"
    assert "shot_blaster.yaml:9: components.Blaster.life.weibull: unknown key 'shap'" in outcome.err
    assert "absent.yaml: no such file" in outcome.err


def test_a_warning_is_one_line_and_no_failure(cli):
    edit("radio.yaml", ", Speaker]", "]")
    outcome = cli("check radio.yaml")
    assert outcome.status == 0
    assert outcome.err == "warning: radio.yaml:10: components.Speaker: nothing uses Speaker\n"


def test_a_missing_mission_is_pointed_out(cli):
    edit("shot_blaster.yaml", "mission: 500", "")
    assert "--mission" in cli("check shot_blaster.yaml").err


def test_json_gives_a_verdict_for_each_file(cli):
    outcome = cli("check radio.yaml absent.yaml --json")
    good, bad = json.loads(outcome.out)
    assert outcome.status == 2
    assert good == {"file": "radio.yaml", "valid": True, "components": 4}
    assert not bad["valid"]
    assert "no such file" in bad["errors"][0]


def test_an_error_passes_on_no_escape_code(cli):
    outcome = cli("check \x1b[2J.yaml")
    outcome.assert_refused(r"\x1b[2J.yaml")
    assert "\x1b" not in outcome.err


def test_check_and_run_agree_that_costs_need_a_mission(cli):
    assert cli("check radio.yaml").err == ""
    edit("radio.yaml", "components:", "downtime_cost: 5\ncomponents:")
    assert "a run will need --mission" in cli("check radio.yaml").err
    cli("run radio.yaml").assert_refused("no mission")


def test_slips_of_units_are_warned_of_with_their_places(cli):
    Path("list.csv").write_text("Tag,MTBF (h),MTTR (h)\nP-1,5,24\nP-2,9000,96\n")
    outcome = cli("check list.csv --mission 20")
    assert outcome.status == 0
    assert re.search("list.csv, row 2.* mean life, 5 h, is shorter than its repair", outcome.err)
    assert "P-2: the mission, 20 h, is shorter than its repair, 96 h" in outcome.err
    assert "mission" not in cli("check list.csv --mission 20y").err


def test_a_result_and_its_report_repeat_what_was_said_of_a_list(cli):
    path = Path("list.csv").resolve()
    path.write_text("Tag,System,MTBF (h),MTTR (h),Quantity\nP-1,Feed,900,24,3\n")
    result = cli(
        f"exact {path} --mission 1y --top Feed --set name=Feed --report r.html --json"
    ).json
    note = "list.csv, column E 'Quantity': this column is NOT USED, and what it holds may change"
    assert any(line.startswith(note) for line in result["attrs"]["notes"].splitlines())
    assert "this column is NOT USED" in Path("r.html").read_text("utf-8")
