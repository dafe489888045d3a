from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import simcore
from simcore.cli.inputs import example_files
from simcore.results.variables import is_probability
from tests.support import assert_agrees, at_end, rounding_of


@pytest.mark.parametrize("name", example_files())
@pytest.mark.filterwarnings("error::simcore.ModelWarning")
def test_an_example_gives_its_expected_values(name):
    system = simcore.load(example_files()[name])
    assert system.name
    assert system.description
    assert system.expected
    until_failure = "mttf" in system.expected
    method = "rare" if name.startswith("rare") else "plain"
    result = simcore.simulate(
        system, histories=100_000, seed=1, until_failure=until_failure, method=method
    )
    for variable, answer in system.expected.items():
        if isinstance(answer, Decimal):
            value, error = float(answer), {"rounding": rounding_of(answer)}
        else:
            value, error = answer.value, {"expected_se": answer.se}
        scale = min(value, 1 - value) if is_probability(variable) else value
        assert_agrees(at_end(result[variable]), value, max_se=scale / 20, **error)


def test_the_list_has_every_example(cli):
    listing = cli("examples").out
    assert len(example_files()) >= 12
    assert all(name in listing for name in example_files())
    assert cli("examples --json").json["bridge"] == "Bridge network"


@pytest.mark.parametrize("name", ["radio", "radio.yaml"])
def test_an_example_prints_as_it_is(cli, name):
    assert cli(f"examples {name}").out == Path("radio.yaml").read_text()


def test_a_near_miss_gets_a_suggestion(cli):
    cli("examples radoi").assert_refused("Did you mean 'radio'?")


def test_one_example_is_copied_and_twice_does_no_harm(cli):
    assert [cli("examples radio --copy new/folder").status for _ in range(2)] == [0, 0]
    assert list(Path("new/folder").iterdir()) == [Path("new/folder/radio.yaml")]
    assert Path("new/folder/radio.yaml").read_bytes() == example_files()["radio"].read_bytes()


def test_copying_keeps_a_file_that_differs_and_brings_the_others(cli):
    Path("radio.yaml").write_text("mine")
    Path("voting.yaml").unlink()
    outcome = cli("examples --copy .")
    assert outcome.status == 2
    assert "radio.yaml: differs" in outcome.err
    assert Path("radio.yaml").read_text() == "mine"
    assert Path("voting.yaml").exists()


def test_copying_needs_a_folder(cli):
    cli("examples --copy radio.yaml").assert_refused("not a folder")


@pytest.mark.parametrize("file", ["radio", "radio.yaml", "models/radio.yaml"])
def test_a_missing_file_with_an_examples_name_gets_a_hint(cli, file):
    Path("radio.yaml").unlink()
    cli(f"run {file}").assert_refused("simcore examples radio --copy .")


def test_the_template_is_commented_and_runs_with_no_warning(cli):
    assert [cli("examples template --copy .").status for _ in range(2)] == [0, 0]
    book = openpyxl.load_workbook("template.xlsx")
    assert book.sheetnames == ["Equipment", "Settings", "Crews", "Spares", "Tanks", "Shutdowns"]
    assert all(cell.comment.text for sheet in book for cell in sheet[1])
    outcome = cli("run template.xlsx --histories 2000 --seed 1")
    assert (outcome.status, outcome.err) == (0, "")


def test_the_platforms_workbook_is_its_list_with_a_mission(cli):
    cli("run platform.xlsx").assert_refused("simcore examples platform --copy .")
    assert "invented" in cli("examples platform").out
    assert cli("examples platform --copy .").out.split() == ["platform.xlsx", "platform.csv"]
    book, text = simcore.load("platform.xlsx"), simcore.load("platform.csv")
    assert book == text.model_copy(update={"name": book.name, "mission": 20 * 8760})
