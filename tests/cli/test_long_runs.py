from pathlib import Path

import pytest

RUN = "run two_of_three.yaml --seed 1"


def test_a_precision_is_a_percentage_or_a_share(cli):
    flags = "--target failures --max-seconds 1e3 --histories 1e6 --json"
    first, second = (cli(f"{RUN} --precision {share} {flags}").json for share in ("7%", "0.07"))
    assert first["attrs"] == second["attrs"]
    asked = [first["attrs"][name] for name in ("precision", "target", "max_seconds")]
    assert asked == [0.07, "failures", 1000]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--precision 5", "For 5%, write 0.05"),
        ("--precision 0,5%", "decimals with a point"),
        ("--target failures", "needs a precision"),
        ("--checkpoint a.nc -o ./a.nc", "the checkpoint itself"),
        ("--checkpoint two_of_three.yaml", "not a checkpoint"),
    ],
)
def test_bad_flags_are_refused(cli, flags, cause):
    cli(f"{RUN} {flags}").assert_refused(cause)


def test_a_checkpoint_is_extended_shown_and_written_out(cli):
    assert cli(f"{RUN} --histories 500 --checkpoint night").status == 0
    extended = cli("run two_of_three.yaml --histories 900 --checkpoint night --json")
    assert "resuming from the 500 histories" in extended.err
    shown = cli("show night --json -o night.csv").json
    assert shown["attrs"] == extended.json["attrs"]
    assert shown["variables"]["mdt"]["value"] == extended.json["variables"]["mdt"]["value"]
    assert "mean_availability" in Path("night.csv").read_text()
    assert "900 histories of 1000 h, seed 1" in cli("show night").out


@pytest.mark.parametrize(
    "command",
    [
        "exact radio.yaml",
        "validate radio.yaml --histories 2000 --seed 1",
        "compare radio.yaml printer.yaml --mission 10 --histories 50 --seed 1",
        "sweep compressor_station.yaml --vary mission=10,20 --target-availability 0.5 "
        "--histories 50 --seed 1",
        "indicators lives.csv",
    ],
)
def test_show_prints_the_page_of_the_command_that_saved_the_result(cli, command):
    Path("lives.csv").write_text("time to failure\n10\n25\n31\n48\n70\n")
    made, shown = cli(f"{command} -o saved.nc"), cli("show saved.nc")
    assert (made.status, shown.status) == (0, 0), made.err + shown.err
    assert shown.out.splitlines()[1:] == made.out.splitlines()[1:]
    assert cli("show saved.nc --json").json


def test_show_refuses_what_is_no_result(cli):
    cli("show radio.yaml").assert_refused("not a netCDF result")
    cli("show absent.nc").assert_refused("no such file")
