from pathlib import Path

import pytest

import simcore

TREE = "toplevel T; T or G A; G pand A B; A lambda=1; B lambda=2;"


@pytest.fixture(autouse=True)
def tree(cli):
    Path("tree.dft").write_text(TREE)


@pytest.mark.parametrize("output", ["out.yaml", "out.yml", "out.json", "OUT.DFT"])
def test_the_output_reads_as_the_input_does(cli, output):
    outcome = cli(f"convert tree.dft {output}")
    assert (outcome.status, outcome.out, outcome.err) == (0, f"wrote {output}\n", "")
    assert simcore.load(output) == simcore.load("tree.dft")


def test_another_top(cli):
    assert cli("convert tree.dft out.dft --top G").status == 0
    assert Path("out.dft").read_text().startswith('toplevel "G";')


def test_the_input_is_never_overwritten(cli):
    Path("link.yaml").symlink_to("tree.dft")
    for output in ("tree.dft", "./tree.dft", "link.yaml"):
        cli(f"convert tree.dft {output}").assert_refused("this is the model itself")
    assert Path("tree.dft").read_text() == TREE


def test_an_unknown_format_is_refused(cli):
    cli("convert tree.dft out.pdf").assert_refused("must end in .yaml")


def test_what_is_left_out_is_a_warning(cli):
    outcome = cli("convert radio.yaml radio.dft")
    assert outcome.status == 0
    assert "warning: radio.dft: left out, since Galileo has no place for them: name" in outcome.err


def test_a_refusal_leaves_an_older_output_alone(cli):
    cli("convert bridge.yaml tree.dft").assert_refused("cannot express a network")
    assert Path("tree.dft").read_text() == TREE


def test_a_list_becomes_a_whole_model_file_and_goes_back(cli):
    assert cli("examples platform --copy .").status == 0
    assert cli("convert platform.csv platform.yaml --mission 20y").err == ""
    assert cli("convert platform.yaml back.xlsx").err == ""
    expected = simcore.load("platform.csv").model_copy(update={"mission": 175_200})
    assert simcore.load("platform.yaml") == simcore.load("back.xlsx") == expected
