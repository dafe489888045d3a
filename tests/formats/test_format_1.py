"""Files of format 1 open in every release. Those in files/ are never written again."""

import hashlib
import json
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import simcore
from simcore.formats.model_file import dump_json
from tests.support import at_end, value_of

FILES = Path(__file__).parent / "files"
CHECKSUMS = {
    "format_1.yaml": "e4ff9f04c8b9",
    "format_1_checkpoint.nc": "8e48c3638194",
    "format_1_common_causes.yaml": "1c02d45b70b6",
    "format_1_dynamic_tree.yaml": "f78bcb9e63c8",
    "format_1_fault_tree.yaml": "8ad776d8ec94",
    "format_1_maintenance.yaml": "ab4a4a2930bc",
    "format_1_rare_checkpoint.nc": "57546d837d59",
    "format_1_result.nc": "d53e28073a24",
    "format_1_units.yaml": "b614145c6201",
}


def leaves_of(value, path=()):
    """Each number and text of a document, by its path."""
    if not isinstance(value, dict | list):
        return {path: value}
    if isinstance(value, list) and len(value) == 1:
        return leaves_of(value[0], path)
    items = value.items() if isinstance(value, dict) else enumerate(value)
    # A bare duration is written back as a fixed law, and a lone input as a list.
    inner = (leaves_of(item, path if key == "fixed" else (*path, key)) for key, item in items)
    return {place: leaf for leaves in inner for place, leaf in leaves.items()}


def test_the_files_have_the_bytes_that_they_were_first_given():
    found = {file.name: hashlib.sha256(file.read_bytes()) for file in FILES.glob("format_1*")}
    assert {name: digest.hexdigest()[:12] for name, digest in found.items()} == CHECKSUMS


@pytest.mark.parametrize("name", [n for n in CHECKSUMS if n.endswith(".yaml") and "units" not in n])
def test_a_model_opens_with_every_value_of_its_file(name):
    written = YAML(typ="safe", pure=True).load(FILES / name)
    assert leaves_of(json.loads(dump_json(simcore.load(FILES / name)))) == leaves_of(written)


def test_units_and_short_forms_keep_their_meaning():
    system = simcore.load(FILES / "format_1_units.yaml")
    law, fan, relay = simcore.Exponential, *system.components.values()
    assert (system.mission, system.time_unit) == (17_520, "h")
    assert system.study == simcore.Study(author="Reliability team", date="March 2025", revision="B")
    assert fan == simcore.Component(
        life=law(mean=4380), repair=law(mean=1.5), source="Site records"
    )
    assert relay.modes == {
        "stuck": simcore.Mode(life=law(rate=3e-7), repair=48, source="Data sheet"),
        "open": simcore.Mode(life=law(rate=25e-6), repair=law(mean=4)),
    }


def test_the_gates_keep_their_meaning():
    vote = 3 * 0.3**2 * 0.7 + 0.3**3
    # Without A the vote decides. With A, only the vote and B together save the system.
    expected = 0.9 * vote + 0.1 * (1 - vote * 0.2)
    result = simcore.exact(simcore.load(FILES / "format_1_fault_tree.yaml"))
    assert value_of(at_end(result.unreliability)) == pytest.approx(expected)
