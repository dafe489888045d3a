"""Reading a result back from its netCDF file, or from a checkpoint."""

import io
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
import xarray as xr

from simcore.formats import checkpoint, seal
from simcore.formats.files import FilePath, as_path
from simcore.formats.results import RESULT_FORMAT, stored_names


def load_result(path: FilePath) -> xr.Dataset:
    """Read a result that was saved as netCDF, or the result so far of a checkpoint.

    Raises:
        ModelError: The file is missing, damaged, of a newer format, or not a result.
    """
    path = as_path(path)
    content = checkpoint.content_of(path)
    is_sealed = checkpoint.is_sealed(content, path)
    # A result with no seal is from an early release, or was saved again by another program.
    seal.is_sealed(content, path, "result", RESULT_FORMAT)
    if not content.startswith(checkpoint.NETCDF_START):
        raise seal.refusal(path, "not a netCDF result (--output FILE.nc), and not a checkpoint")
    try:
        result, has_sums = _parse(content)
    except Exception:  # HDF5 and xarray raise all kinds on a broken file.
        raise seal.refusal(path, "the file is damaged or cut short") from None
    if has_sums and not is_sealed:
        raise seal.refusal(path, "the checkpoint is damaged: its checksum is missing")
    result.attrs = {name: _plain(value) for name, value in result.attrs.items()}
    _check_format(result.attrs, path)
    return result


def _parse(content: bytes) -> tuple[xr.Dataset, bool]:
    with h5netcdf.File(io.BytesIO(content), "r") as file:
        has_sums = checkpoint.GROUP in file.groups
    # A unit such as "days" is a label, and must not turn numbers into durations.
    buffer: Any = io.BytesIO(content)
    result = xr.load_dataset(buffer, engine="h5netcdf", decode_times=False, decode_timedelta=False)
    paths = {stored: path for path, stored in stored_names(result).items()}
    return result.rename(paths).drop_encoding(), has_sums


def _check_format(attrs: dict[Any, Any], path: Path) -> None:
    # Early releases saved a log's indicators with no version.
    version = attrs.get("format_version", 1 if "reading" in attrs else None)
    if not isinstance(version, int) or "notes" not in attrs:
        raise seal.refusal(path, "a netCDF file, but not a result of simcore")
    seal.check_version(version, path, "result", RESULT_FORMAT)


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.generic) else value
