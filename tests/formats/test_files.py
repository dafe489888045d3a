import errno
import math
import os
from pathlib import Path

import pytest

import simcore
from simcore import ModelError
from simcore.formats.decoding import decode
from simcore.formats.files import is_same_file, replacing
from simcore.model import limits

MODEL = Path(__file__).parent / "files" / "format_1.yaml"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs modes and links")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_model_reads_alike_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "m.yaml"
    path.write_text(MODEL.read_text("utf-8"), encoding, newline=line_end)
    assert simcore.load(path) == simcore.load(MODEL)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00", "f: this is not a text file"),
        (b"a\nb\x81", "f:2: this is not text in UTF-8 or Windows-1252"),
        ("a\nНасос".encode("cp1251"), "f:2: this is not text in UTF-8 or"),
        ("Détecteur à air\n".encode() + b"\xe9", "f:2: this is not text in UTF-8 or"),
        ("a\nb".encode("utf-16")[:-1], "f:2: this is not text in UTF-16"),
    ],
)
def test_what_is_no_text_is_refused(content, message):
    with pytest.raises(ModelError, match=message):
        decode(content, "f")


def test_western_text_is_not_taken_for_another_encoding():
    text = "«\xa0Été\xa0» Größe Þýðing hääyö"
    assert decode(text.encode("cp1252"), "f") == text


def test_what_cannot_be_read_is_named(tmp_path, monkeypatch):
    (tmp_path / "pumps.yaml").touch()
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    for path, message in [
        (tmp_path / "pumps.yaml", "pumps.yaml: the file is empty"),
        (tmp_path / "pump.yaml", "pump.yaml: no such file. Did you mean 'pumps.yaml'"),
        (tmp_path, "this is a folder"),
        (MODEL, "larger than the limit"),
        (None, "expected the path of a file"),
    ]:
        with pytest.raises(ModelError, match=message):
            simcore.load(path)


@pytest.mark.parametrize(
    ("trouble", "raised"),
    [(OSError(errno.ENOSPC, "full"), ModelError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, trouble, raised):
    path = tmp_path / "out.csv"
    path.write_text("old")

    def write_half():
        with replacing(path) as draft:
            draft.write_text("ne")
            raise trouble

    with pytest.raises(raised):
        write_half()
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "message"), [(".", "is a folder"), ("no/out", "is no folder")])
def test_a_place_that_cannot_be_written_is_named(tmp_path, name, message):
    with pytest.raises(ModelError, match=message), replacing(tmp_path / name):
        pass


@posix_only
def test_a_new_file_gets_ordinary_permissions(tmp_path):
    (tmp_path / "ordinary").touch()
    with replacing(tmp_path / "new") as draft:
        draft.write_text("new")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "ordinary").stat().st_mode


@posix_only
def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    private, link = tmp_path / "private", tmp_path / "link"
    private.touch(0o600)
    link.symlink_to(private)
    with replacing(link) as draft:
        draft.write_text("new")
    assert private.read_text() == "new"
    assert private.stat().st_mode & 0o777 == 0o600


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, held_open):
    held_open["m.yaml"] = 3
    simcore.save(simcore.load(MODEL), path := tmp_path / "m.yaml")
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_stays_open_gets_its_content_beside_it(tmp_path, held_open):
    held_open["m.yaml"], system = math.inf, simcore.load(MODEL)
    for name in ("m.yaml", "m-1.yaml"):
        (tmp_path / name).write_text("old")
    with pytest.warns(simcore.ModelWarning, match=r"open in another program.*m-2\.yaml"):
        simcore.save(system, tmp_path / "m.yaml")
    assert simcore.load(tmp_path / "m-2.yaml") == system
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()].count("old") == 2
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("platform", "same"), [("win32", True), ("darwin", True), ("linux", False)]
)
def test_case_tells_new_files_apart_only_where_the_system_does(
    tmp_path, monkeypatch, platform, same
):
    monkeypatch.setattr("sys.platform", platform)
    assert is_same_file(tmp_path / "Night.nc", tmp_path / "night.nc") == same


@pytest.mark.parametrize("suffix", [".dft", ".xml"])
def test_a_code_fence_round_a_tree_is_named(tmp_path, suffix):
    (path := tmp_path / f"tree{suffix}").write_text("\n```text\ntoplevel A;\n```\n")
    with pytest.raises(ModelError, match=f"{suffix}:2: ``` is a Markdown code fence"):
        simcore.load(path)
