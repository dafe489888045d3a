"""Files of format 1 open in every release. The two in files/ are never written again."""

import hashlib
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import simcore
from simcore.formats.results import write_result
from tests.support import assert_agrees, parse_model

FILES = Path(__file__).parent / "files"
VARIABLES = {
    *("reliability", "unreliability", "availability", "unavailability"),
    *("mean_availability", "mean_unavailability", "failures", "mttf", "mtbf", "mdt"),
    *("component_failures", "component_unavailability", "component_criticality"),
    *("downtime_by_cause", "downtime_quantile", "failures_quantile"),
}


@pytest.mark.parametrize(("name", "partial"), [("result", 0), ("checkpoint", 1)])
def test_format_1_opens_whole(name, partial):
    result = simcore.load_result(path := FILES / f"format_1_{name}.nc")
    assert set(result) == VARIABLES
    assert (result.attrs["seed"], result.attrs["partial"]) == (1, partial)
    assert list(parse_model(result.attrs["model"]).components) == ["Pump"]
    # One unit, which fails at the rate 0.01 and is repaired at the rate 0.1.
    assert_agrees(result.unavailability, -np.expm1(-0.11 * result.time) / 11, max_se=2e-3)
    assert_agrees(result.reliability, np.exp(-0.01 * result.time), max_se=2e-3)
    xr.testing.assert_identical(xr.load_dataset(path, decode_timedelta=False), result)


def test_attributes_come_back_as_plain_values_and_days_as_numbers():
    result = simcore.load_result(FILES / "format_1_result.nc")
    assert {type(value) for value in result.attrs.values()} == {int, float, str}
    assert (result.time.attrs["units"], result.time.values.tolist()) == ("days", [0, 25, 50])


@pytest.mark.parametrize(
    ("attrs", "message"),
    [({}, "not a result of simcore"), ({"format_version": 2, "notes": ""}, "Upgrade simcore")],
)
def test_other_netcdf_is_refused(tmp_path, attrs, message):
    write_result(xr.Dataset({"a": 1}, attrs=attrs), tmp_path / "other.nc")
    with pytest.raises(simcore.ModelError, match=message):
        simcore.load_result(tmp_path / "other.nc")


@pytest.fixture
def saved(tmp_path):
    write_result(simcore.load_result(FILES / "format_1_result.nc"), tmp_path / "saved.nc")
    return tmp_path / "saved.nc"


def test_the_seal_of_format_1_is_read(saved):
    content = (FILES / "format_1_result.nc").read_bytes()
    seal = f"\nsimcore result 1 sha256 {hashlib.sha256(content).hexdigest()}\n"
    saved.write_bytes(content + seal.encode())
    assert set(simcore.load_result(saved)) == VARIABLES


def test_damage_anywhere_in_a_result_is_noticed(saved):
    content = saved.read_bytes()
    for at in range(0, len(content) - 128, 1009):
        saved.write_bytes(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :])
        with pytest.raises(simcore.ModelError, match="damaged"):
            simcore.load_result(saved)


@pytest.mark.parametrize("mode", ["w", "a"])
def test_a_result_that_xarray_has_edited_still_opens(saved, mode):
    edited = xr.load_dataset(saved, decode_timedelta=False)
    edited["failures"] *= 2
    edited.to_netcdf(saved, mode=mode, engine="h5netcdf")
    xr.testing.assert_equal(simcore.load_result(saved), edited)


def test_indicators_carry_a_version_and_open_without_one_too(tmp_path):
    result = simcore.indicators([10.0, 20.0, 60.0])
    assert result.attrs["format_version"] == 1
    for has_version in (True, False):
        if not has_version:
            del result.attrs["format_version"]
        write_result(result, tmp_path / "log.nc")
        xr.testing.assert_identical(simcore.load_result(tmp_path / "log.nc"), result)


def test_a_sweep_over_a_name_with_a_slash_is_saved_and_opened(tmp_path):
    card = simcore.Component(life=simcore.Exponential(mean=50), repair=2)
    system = simcore.System(mission=100, components={"I/O": card}, structure="I/O")
    result = simcore.sweep(system, {"components.I/O.repair": [1, 2]}, histories=100, seed=1)
    write_result(result, tmp_path / "sweep.nc")
    xr.testing.assert_identical(simcore.load_result(tmp_path / "sweep.nc"), result)
