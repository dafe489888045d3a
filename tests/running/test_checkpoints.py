"""A run that goes on from a checkpoint is the run that was never stopped."""

import errno
import math
import os
import signal
import subprocess
import sys
import time

import pytest
import xarray as xr
from scipy import stats

import simcore
from simcore.formats.checkpoint import CheckpointFile
from simcore.formats.files import remove_drafts
from simcore.running import checkpoints, planning, progress
from simcore.solvers import compiled_model
from simcore.solvers.compiled_model import CompiledModel
from tests.support import system_of

PUMP = {
    "count": 2,
    "life": {"weibull": {"shape": 1.5, "scale": 300}},
    "repair": {"exponential": {"mean": 10}},
    "crew": "fitters",
    "costs": {"repair": 7},
}
PLANT = {"mission": 1000, "crews": {"fitters": 1}, "structure": {"parallel": ["Pump"]}}


def plant(**changes):
    return system_of(components={"Pump": PUMP | changes}, **PLANT)


def simulate(system=None, **options):
    return simcore.simulate(system or plant(), **{"seed": 1, "times": 3} | options)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.nc"


@pytest.fixture(scope="module")
def thousand(tmp_path_factory):
    path = tmp_path_factory.mktemp("checkpoint") / "run.nc"
    simulate(histories=1000, checkpoint=path)
    return path.read_bytes()


@pytest.fixture
def saved(path, thousand):
    path.write_bytes(thousand)
    return path


@pytest.fixture
def after_chunks(monkeypatch):
    """Has something happen once, when the next run has merged so many chunks."""

    def arrange(count, happen):
        countdown = iter(range(count - 1, -1, -1))
        monkeypatch.setattr(
            progress.ProgressBar, "show", lambda *_: next(countdown, 1) == 0 and happen()
        )

    return arrange


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def assert_refused(path, message, *arguments, **options):
    before = path.read_bytes()
    with pytest.raises(simcore.ModelError, match=message):
        simulate(*arguments, checkpoint=path, **{"histories": 2000} | options)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_killed_run_ends_with_the_same_bits(path, tmp_path):
    simcore.save(plant(), model := tmp_path / "plant.yaml")
    flags = ["--histories", "1e12", "--times", "3", "--threads", "1", "--checkpoint", path]
    with subprocess.Popen([sys.executable, "-m", "simcore", "run", model, *flags]) as process:
        try:
            while not path.exists():
                assert process.poll() is None
                time.sleep(0.02)
        finally:
            process.kill()
    partial = simcore.load_result(path)
    seed, done = partial.attrs["seed"], partial.attrs["histories"]
    assert partial.attrs["partial"]
    xr.testing.assert_equal(
        partial.drop_vars("mttf"), simulate(histories=done, seed=seed).drop_vars("mttf")
    )
    resumed = simulate(histories=done + 60_000, seed=None, checkpoint=path)
    xr.testing.assert_identical(resumed, simulate(histories=done + 60_000, seed=seed))


@pytest.mark.parametrize("goal", [{"histories": 250_003}, {"precision": 0.002}])
def test_an_interrupted_run_goes_on_from_where_it_was(path, after_chunks, monkeypatch, goal):
    whole = simulate(**goal)
    after_chunks(2, ctrl_c)
    with pytest.raises(KeyboardInterrupt) as stopped:
        simulate(checkpoint=path, **goal)
    xr.testing.assert_identical(simcore.load_result(path), stopped.value.partial)

    starts, run = [], CompiledModel.run

    def watched(self, job, histories):
        starts.append(histories.start)
        return run(self, job, histories)

    monkeypatch.setattr(CompiledModel, "run", watched)
    xr.testing.assert_identical(simulate(checkpoint=path, threads=3, **goal), whole)
    # The one at zero is the sample that checks the random streams.
    assert sorted(starts)[:2] == [0, stopped.value.partial.attrs["histories"]]
    if "precision" in goal:
        xr.testing.assert_identical(simulate(checkpoint=path, **goal), whole)
    xr.testing.assert_identical(simcore.load_result(path), whole)


def test_a_finished_run_gives_its_result_again(saved):
    xr.testing.assert_identical(
        simcore.load_result(saved), simulate(histories=1000, checkpoint=saved)
    )


def test_more_histories_extend_a_run_also_past_where_lives_are_carried_on(saved):
    knows_mttf = []
    for histories in (3001, 40_003):
        extended = simulate(histories=histories, checkpoint=saved)
        xr.testing.assert_identical(extended, simulate(histories=histories))
        knows_mttf.append(bool(extended.mttf.notnull().all()))
    assert knows_mttf == [True, False]


def test_a_run_without_repair_is_extended(path):
    system = plant(repair=None, crew=None, costs=None)
    assert simulate(system, histories=1_000_001, checkpoint=path).attrs["kernel"] == "lifetime"
    extended = simulate(system, histories=1_500_003, checkpoint=path)
    xr.testing.assert_identical(extended, simulate(system, histories=1_500_003))


def test_a_finer_precision_extends_a_run_and_a_coarser_one_loses_nothing(path):
    simulate(precision=0.006, checkpoint=path)
    finer = simulate(precision=0.003, checkpoint=path)
    xr.testing.assert_identical(finer, simulate(precision=0.003))
    xr.testing.assert_equal(simulate(precision=0.1, checkpoint=path), finer)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"system": plant(count=3)}, "another model"),
        ({"seed": 2}, "has seed=1, not 2"),
        ({"mission": 500}, "has mission=1000.0, not 500"),
        ({"times": [0, 400]}, "other times"),
        ({"until_failure": True}, "until_failure"),
        ({"histories": 999}, "holds 1,000 histories"),
    ],
)
def test_another_run_is_refused(saved, options, message):
    assert_refused(saved, message, **options)


def test_another_version_of_the_streams_is_refused(saved, monkeypatch):
    monkeypatch.setattr(checkpoints, "STREAMS_VERSION", checkpoints.STREAMS_VERSION + 1)
    assert_refused(saved, "random streams")
    assert simcore.load_result(saved).attrs["histories"] == 1000


def test_a_checkpoint_that_ends_inside_a_chunk_is_resumed(path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(planning, "EVENTS_IN_A_CHUNK", 30_000)
        simulate(histories=30_000, checkpoint=path)
    resumed = simulate(histories=50_000, checkpoint=path)
    xr.testing.assert_allclose(resumed, simulate(histories=50_000), rtol=1e-9)
    assert "earlier version" not in resumed.attrs.get("notes", "")


def test_a_checkpoint_of_the_first_release_is_resumed_with_a_note(path):
    simulate(histories=200_000, checkpoint=path)
    file = CheckpointFile(path, print)
    saved = file.read()
    saved.header["run"]["streams"] = [2, 40_000, "a hash of the bits"]
    saved.arrays["costs"] = saved.arrays["costs"][:-3]
    file.write(simcore.load_result(path), saved)
    for histories in 250_000, 300_000:
        resumed = simulate(histories=histories, checkpoint=path)
        assert "histories are from the checkpoint of an earlier version" in resumed.notes
    xr.testing.assert_equal(resumed, simulate(histories=300_000))


def test_other_streams_are_noticed_without_a_new_version(saved, monkeypatch):
    key_for = compiled_model.key_for
    monkeypatch.setattr(
        compiled_model, "key_for", lambda word, seed: key_for(word, seed and seed + 1)
    )
    assert_refused(saved, "random streams")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda good: b"", "empty"),
        (lambda good: b"simcore: 1\n", "not a checkpoint"),
        (lambda good: good[: len(good) // 2], "cut short"),
        (lambda good: good[:-1], "damaged"),
        (lambda good: good[:5000] + bytes([good[5000] ^ 1]) + good[5001:], "damaged"),
        (lambda good: good.replace(b"checkpoint 1 sha", b"checkpoint 2 sha"), "Upgrade simcore"),
    ],
)
def test_a_spoilt_file_is_refused(path, thousand, spoil, message):
    path.write_bytes(spoil(thousand))
    assert_refused(path, message)
    with pytest.raises(simcore.ModelError, match=path.name):
        simcore.load_result(path)


def test_a_full_disk_keeps_the_last_good_checkpoint(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(saved, "cannot be written: no space left")


def test_a_path_that_cannot_be_written_fails_before_the_run(tmp_path, monkeypatch):
    monkeypatch.delattr(CompiledModel, "run")
    for path, message in [(tmp_path / "absent" / "run.nc", "no folder"), (tmp_path, "ordinary")]:
        with pytest.raises(simcore.ModelError, match=message):
            simulate(checkpoint=path)


def test_another_run_that_takes_the_path_is_not_overwritten(path, thousand, after_chunks):
    after_chunks(1, lambda: path.write_bytes(thousand))
    with pytest.raises(simcore.ModelError, match="has seed=1, not 2"):
        simulate(seed=2, checkpoint=path)
    assert path.read_bytes() == thousand


def test_a_copy_of_the_run_that_is_further_on_is_not_overwritten(path, thousand, after_chunks):
    after_chunks(1, lambda: path.write_bytes(thousand))
    assert simulate(histories=500, checkpoint=path).attrs["histories"] == 500
    assert path.read_bytes() == thousand


def test_a_law_of_ones_own_is_refused(path):
    class Own(type(stats.expon)):
        pass

    with pytest.raises(simcore.ModelError, match="law of your own"):
        simulate(plant(life=Own(a=0)(scale=100)), checkpoint=path)
    assert not path.exists()


@pytest.fixture
def saving_often(monkeypatch):
    monkeypatch.setattr(checkpoints.Checkpointer, "is_due", lambda _: True)


@pytest.mark.usefixtures("saving_often")
def test_a_checkpoint_that_stays_open_does_not_end_the_run(saved, thousand, held_open, capsys):
    held_open[saved.name] = math.inf
    result, stand_in = simulate(histories=90_000, checkpoint=saved), saved.with_name("run-1.nc")
    xr.testing.assert_identical(result, simulate(histories=90_000))
    assert capsys.readouterr().err.count(f"saved to {stand_in}") == 1
    assert set(saved.parent.iterdir()) == {saved, stand_in}
    assert saved.read_bytes() == thousand
    xr.testing.assert_identical(simulate(histories=90_000, checkpoint=stand_in), result)
    assert "resuming from the 90,000" in capsys.readouterr().err


@pytest.mark.usefixtures("saving_often")
def test_a_checkpoint_that_is_closed_again_takes_the_run_back(path, held_open, capsys):
    held_open[path.name] = 4
    result = simulate(histories=90_000, checkpoint=path)
    assert "run-1.nc" in capsys.readouterr().err
    assert list(path.parent.iterdir()) == [path]
    xr.testing.assert_identical(simcore.load_result(path), result)


def test_a_resumed_run_removes_the_drafts_that_a_kill_left(saved):
    die_writing = (
        "import os, sys; from simcore.formats.files import replacing\n"
        "with replacing(sys.argv[1]), replacing(sys.argv[2]): os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", die_writing, saved, saved.with_name("other.csv")])
    for name in (".simcore-0123456789ab.nc", ".simcore-notes.txt"):
        saved.with_name(name).touch()
        os.utime(saved.with_name(name), (0, 0))
    assert len(list(saved.parent.iterdir())) == 5
    simulate(histories=1000, checkpoint=saved)
    # The fresh draft of another file may still be in use.
    assert sorted(file.suffix for file in saved.parent.iterdir()) == [".csv", ".nc", ".txt"]
    assert simcore.load_result(saved).attrs["histories"] == 1000


def test_a_copy_of_the_run_that_removes_the_draft_does_not_end_it(saved, thousand, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: remove_drafts(saved))
    assert simulate(histories=2000, checkpoint=saved).attrs["histories"] == 2000
    assert [file.read_bytes() for file in saved.parent.iterdir()] == [thousand]
