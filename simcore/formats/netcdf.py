"""Results as netCDF files, written with a checksum and read back.

HDF5 checks little of what it reads: a damaged file can give it other numbers, or an endless loop.
So a file ends in a seal, a line with its checksum after the netCDF's end, where other readers do
not look. The command line imports this module at its start, so NumPy and HDF5 load on first use.
"""

import hashlib
import io
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from simcore.formats.files import FilePath, as_path, file_error, read_bytes
from simcore.model import limits

if TYPE_CHECKING:
    import xarray as xr

Kind = Literal["result", "checkpoint"]

RESULT_FORMAT = 1
CHECKPOINT_GROUP = "checkpoint"
SIGNATURE = b"\x89HDF\r\n\x1a\n"
LONGEST_SEAL = 128

_FORMATS = {"result": RESULT_FORMAT, "checkpoint": 1}
_MOST_BYTES = 2_000_000_000
_SEAL = re.compile(rb"\nsimcore (checkpoint|result) (\d{1,9}) sha256 ([0-9a-f]{64})\n\Z")


def as_bytes(result: "xr.Dataset") -> bytes:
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
        result.rename(_stored_names(result)).assign_attrs(texts).dump_to_store(
            H5NetCDFStore(file, mode="w")
        )
    return buffer.getvalue()


def _stored_names(result: "xr.Dataset") -> dict[str, str]:
    """A sweep's dimensions are named by paths, and netCDF takes no slash in a name."""
    paths = str(result.attrs.get("parameters", "")).splitlines()
    return {path: path.replace("/", "%2F") for path in paths if "/" in path}


def sealed(content: bytes, kind: Kind, version: int | None = None) -> bytes:
    digest = hashlib.sha256(content).hexdigest()
    return content + f"\nsimcore {kind} {version or _FORMATS[kind]} sha256 {digest}\n".encode()


def is_sealed(content: bytes, path: Path, kind: Kind) -> bool:
    """Whether it has the seal of this kind of file. One that is damaged or too new is refused."""
    seal = _SEAL.search(content[-LONGEST_SEAL:])
    if not seal or seal[1].decode() != kind:
        return False
    _check_version(version := int(seal[2]), path, kind)
    if not version or sealed(content[: -len(seal[0])], kind, version) != content:
        raise file_error(path, f"the {kind} is damaged: its content does not match its checksum")
    return True


def _check_version(version: int, path: Path, kind: Kind) -> None:
    if version > _FORMATS[kind]:
        raise file_error(
            path,
            f"the {kind} is in format {version}, and this simcore reads format {_FORMATS[kind]}. "
            "Upgrade simcore",
        )


def read_content(path: Path) -> bytes:
    """A result may be far larger than a model, but a read reserves memory for its whole limit."""
    size = 0
    with suppress(OSError):
        size = path.stat().st_size
    return read_bytes(path, limit=min(size + limits.FILE_BYTES, _MOST_BYTES))


def load_result(path: FilePath) -> "xr.Dataset":
    """Read a result that was saved as netCDF, or the result so far of a checkpoint.

    Args:
        path: A file from ``--output result.nc``, ``Dataset.to_netcdf`` or ``checkpoint=``.

    Returns:
        The Dataset that was saved.

    Raises:
        ModelError: The file is missing, damaged, of a newer format, or not a result.

    Example:
        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> simcore.exact(plant).to_netcdf("pump.nc")
        >>> simcore.load_result("pump.nc").attrs["mission"]
        8760.0
    """
    path = as_path(path)
    content = read_content(path)
    is_checkpoint = is_sealed(content, path, "checkpoint")
    # A result with no seal is from an early release, or was saved again by another program.
    is_sealed(content, path, "result")
    if not content.startswith(SIGNATURE):
        raise file_error(path, "not a netCDF result (--output FILE.nc), and not a checkpoint")
    try:
        result, has_sums = _parse(content)
    except Exception:  # HDF5 and xarray raise all kinds on a broken file.
        raise file_error(path, "the file is damaged or cut short") from None
    if has_sums and not is_checkpoint:
        raise file_error(path, "the checkpoint is damaged: its checksum is missing")
    result.attrs = {name: _plain(value) for name, value in result.attrs.items()}
    _check_format(result.attrs, path)
    return result


def _parse(content: bytes) -> tuple["xr.Dataset", bool]:
    import h5netcdf
    import xarray as xr

    with h5netcdf.File(io.BytesIO(content), "r") as file:
        has_sums = CHECKPOINT_GROUP in file.groups
    # A unit such as "days" is a label, and must not turn numbers into durations.
    buffer: Any = io.BytesIO(content)
    result = xr.load_dataset(buffer, engine="h5netcdf", decode_times=False, decode_timedelta=False)
    paths = {stored: path for path, stored in _stored_names(result).items()}
    return result.rename(paths).drop_encoding(), has_sums


def _check_format(attrs: dict[Any, Any], path: Path) -> None:
    # Early releases saved a log's indicators with no version.
    version = attrs.get("format_version", 1 if "reading" in attrs else None)
    if not isinstance(version, int) or "notes" not in attrs:
        raise file_error(path, "a netCDF file, but not a result of simcore")
    _check_version(version, path, "result")


def _plain(value: object) -> object:
    import numpy as np

    return value.item() if isinstance(value, np.generic) else value
