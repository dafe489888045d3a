"""The files that results are written to."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from simcore.formats.files import replacing
from simcore.formats.results.spreadsheets import result_csv, table_csv, timeline_csv, validation_csv
from simcore.formats.seal import sealed

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

RESULT_FORMAT = 1
RESULT_SUFFIXES = (".nc", ".csv")
REPORT_SUFFIXES = (".html", ".htm")
TIMELINE_SUFFIXES = (".csv",)


def write_result(result: "xr.Dataset", path: Path) -> None:
    """Write netCDF or CSV, as the suffix says."""
    if path.suffix.lower() == ".nc":
        content = sealed(as_netcdf(result), "result", RESULT_FORMAT)
    else:
        content = validation_csv(result) if "comparison" in result.dims else result_csv(result)
    _write(content, path)


def write_timeline(events: "pd.DataFrame", path: Path) -> None:
    _write(timeline_csv(events), path)


def write_table(table: "pd.DataFrame", path: Path) -> None:
    _write(table_csv(table), path)


def as_netcdf(result: "xr.Dataset") -> bytes:
    import h5netcdf
    from xarray.backends import H5NetCDFStore

    # HDF5 text can hold neither a NUL nor half of a surrogate pair, and a model's name can.
    texts = {
        key: text.replace("\0", r"\x00").encode(errors="backslashreplace").decode()
        for key, text in result.attrs.items()
        if isinstance(text, str)
    }
    # In memory, since HDF5 does not recover cleanly from a full disk.
    buffer = io.BytesIO()
    # to_netcdf would ask the scheduler of any default dask client for a lock, and fail.
    with h5netcdf.File(buffer, "w") as file:
        result.rename(stored_names(result)).assign_attrs(texts).dump_to_store(
            H5NetCDFStore(file, mode="w")
        )
    return buffer.getvalue()


def stored_names(result: "xr.Dataset") -> dict[str, str]:
    """A sweep's dimensions are named by paths, and netCDF takes no slash in a name."""
    paths = str(result.attrs.get("parameters", "")).splitlines()
    return {path: path.replace("/", "%2F") for path in paths if "/" in path}


def _write(content: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
