"""A checkpoint: a saved result, a group with the raw sums, and a seal after the netCDF's end.

The result needs nothing of the group, so it opens whatever becomes of the kernels' tallies.
"""

import io
import json
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from simcore.formats import seal
from simcore.formats.files import check_writable, read_bytes, replacing
from simcore.formats.results import as_netcdf
from simcore.model import limits

FORMAT_VERSION = 1
GROUP = "checkpoint"
NETCDF_START = b"\x89HDF\r\n\x1a\n"

_MOST_BYTES = 2_000_000_000
_KIND = "checkpoint"


@dataclass(frozen=True)
class Checkpoint:
    """What a run needs in order to go on."""

    header: dict[str, Any]
    arrays: dict[str, NDArray[np.float64]]


class CheckpointFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._last_end: bytes | None = None

    def check_writable(self) -> None:
        check_writable(self.path)

    def read(self) -> Checkpoint | None:
        """None if there is no file yet."""
        if not os.path.exists(self.path):  # noqa: PTH110 (Path.exists raises on a closed folder)
            return None
        if not self.path.is_file():
            raise seal.refusal(self.path, "a checkpoint must be an ordinary file, and this is not")
        content = content_of(self.path)
        if not is_sealed(content, self.path):
            raise seal.refusal(
                self.path,
                f"{_what_else(content)}. It is left as it is: name another file, or delete it",
            )
        self._last_end = content[-seal.LONGEST_SEAL :]
        import h5netcdf

        with h5netcdf.File(io.BytesIO(content), "r") as file:
            group = file[GROUP]
            arrays = {name: values[...] for name, values in group.variables.items()}
            return Checkpoint(json.loads(group.attrs["header"]), arrays)

    def has_changed(self) -> bool:
        """Whether someone else has written it since it was last read or written here."""
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - seal.LONGEST_SEAL, 0))
            return file.read() != self._last_end
        return False

    def write(self, result: xr.Dataset, checkpoint: Checkpoint) -> None:
        """Whatever happens meanwhile, the file is either the old checkpoint or the new."""
        content = seal.sealed(_with_group(as_netcdf(result), checkpoint), _KIND, FORMAT_VERSION)
        with replacing(self.path) as draft, draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        self._last_end = content[-seal.LONGEST_SEAL :]
        _sync_folder(self.path.resolve().parent)


def content_of(path: Path) -> bytes:
    """A result may be far larger than a model, but a read reserves memory for its whole limit."""
    size = 0
    with suppress(OSError):
        size = path.stat().st_size
    return read_bytes(path, limit=min(size + limits.FILE_BYTES, _MOST_BYTES))


def is_sealed(content: bytes, path: Path) -> bool:
    """Whether this is a checkpoint. One that is damaged or too new is refused."""
    return seal.is_sealed(content, path, _KIND, FORMAT_VERSION)


def _with_group(netcdf: bytes, checkpoint: Checkpoint) -> bytes:
    import h5netcdf

    buffer = io.BytesIO(netcdf)
    with h5netcdf.File(buffer, "a") as file:
        group = file.create_group(GROUP)
        group.attrs["header"] = json.dumps(checkpoint.header)
        for name, values in checkpoint.arrays.items():
            group.dimensions[f"{name}_at"] = len(values)
            group.create_variable(name, (f"{name}_at",), data=values, compression="gzip")
    return buffer.getvalue()


def _what_else(content: bytes) -> str:
    if not content:
        return "the file is empty, so it is not a checkpoint"
    if NETCDF_START.startswith(content[: len(NETCDF_START)]):
        return "a checkpoint that is damaged or cut short, or a netCDF file that is no checkpoint"
    return "the file is not a checkpoint"


def _sync_folder(folder: Path) -> None:
    """Make the new name outlast a power cut, on systems that let a folder be opened."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
