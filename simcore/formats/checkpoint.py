"""The checkpoint file: a saved result, plus a netCDF group with the raw sums.

The result does not depend on the group, so it still opens when the kernels' tallies change.
"""

import io
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from simcore.formats import netcdf
from simcore.formats.files import (
    Draft,
    check_writable,
    drafting,
    file_error,
    not_replaced,
    remove_drafts,
)


@dataclass(frozen=True)
class Checkpoint:
    """What a run needs in order to resume."""

    header: dict[str, Any]
    arrays: dict[str, NDArray[np.float64]]


class CheckpointFile:
    def __init__(self, path: Path, tell: Callable[[str], None]) -> None:
        self.path, self._tell = path, tell
        self._last_end: bytes | None = None
        self._stand_in: Path | None = None

    @property
    def latest(self) -> Path:
        """Where the last write went: to another file, while this one cannot be replaced."""
        return self._stand_in or self.path

    def prepare_folder(self) -> None:
        check_writable(self.path)
        remove_drafts(self.path)

    def read(self) -> Checkpoint | None:
        """None if there is no file yet."""
        if not os.path.exists(self.path):  # noqa: PTH110 (Path.exists raises on a closed folder)
            return None
        if not self.path.is_file():
            raise file_error(self.path, "a checkpoint must be an ordinary file, and this is not")
        content = netcdf.read_content(self.path)
        if not netcdf.is_sealed(content, self.path, "checkpoint"):
            raise file_error(
                self.path,
                f"{_what_else(content)}. It is left as it is: name another file, or delete it",
            )
        self._last_end = content[-netcdf.LONGEST_SEAL :]
        import h5netcdf

        with h5netcdf.File(io.BytesIO(content), "r") as file:
            group = file[netcdf.CHECKPOINT_GROUP]
            arrays = {name: values[...] for name, values in group.variables.items()}
            return Checkpoint(json.loads(group.attrs["header"]), arrays)

    def has_changed(self) -> bool:
        """Whether someone else has written it since it was last read or written here."""
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - netcdf.LONGEST_SEAL, 0))
            return file.read() != self._last_end
        return False

    def write(self, result: xr.Dataset, checkpoint: Checkpoint) -> None:
        """Whatever happens meanwhile, the file is either the old checkpoint or the new."""
        content = netcdf.sealed(_with_group(netcdf.as_bytes(result), checkpoint), "checkpoint")
        with drafting(self.path) as draft:
            with draft.path.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            try:
                # The run waits for retries, so it makes none for a file that stays open.
                draft.move_to(draft.target, retry=self._stand_in is None)
            except OSError as refusal:
                # Another copy of the run removes drafts as it starts, and goes on to write its own.
                if draft.path.exists():
                    self._keep_elsewhere(draft, refusal)
            else:
                self._last_end = content[-netcdf.LONGEST_SEAL :]
                if self._stand_in:
                    self._tell(f"the run is saved to {self.path} again.")
                    _remove(self._stand_in)
                    self._stand_in = None
        _sync_folder(draft.target.parent)

    def _keep_elsewhere(self, draft: Draft, refusal: OSError) -> None:
        if earlier := self._stand_in:
            with suppress(OSError):
                draft.move_to(earlier, retry=False)
                return
            _remove(earlier)
        self._stand_in = draft.keep_beside()
        if self._stand_in != earlier:
            self._tell(
                f"{self.path} {not_replaced(refusal)} Until it can be, the run is saved to "
                f"{self._stand_in}, which also serves as a checkpoint."
            )


def _remove(path: Path) -> None:
    with suppress(OSError):  # It may be open elsewhere too.
        path.unlink()


def _with_group(content: bytes, checkpoint: Checkpoint) -> bytes:
    import h5netcdf

    buffer = io.BytesIO(content)
    with h5netcdf.File(buffer, "a") as file:
        group = file.create_group(netcdf.CHECKPOINT_GROUP)
        group.attrs["header"] = json.dumps(checkpoint.header)
        for name, values in checkpoint.arrays.items():
            group.dimensions[f"{name}_at"] = len(values)
            group.create_variable(name, (f"{name}_at",), data=values, compression="gzip")
    return buffer.getvalue()


def _what_else(content: bytes) -> str:
    if not content:
        return "the file is empty, so it is not a checkpoint"
    if netcdf.SIGNATURE.startswith(content[: len(netcdf.SIGNATURE)]):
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
