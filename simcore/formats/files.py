"""Reading and writing whole files, with the operating system's errors in plain words."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.model import limits
from simcore.model.errors import ModelError, Problem, did_you_mean

FilePath = str | os.PathLike[str]


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ModelError(f"expected the path of a file, got {type(path).__name__}")
    name = os.fsdecode(path)
    if not name or "\0" in name or "\n" in name:
        raise ModelError(f"expected the path of a file, got {name[:60]!r}")
    with suppress(RuntimeError):  # ~name, where there is no such user
        return Path(name).expanduser()
    return Path(name)


def read_bytes(path: Path, *, limit: int | None = None) -> bytes:
    limit = limit or limits.FILE_BYTES
    try:
        if path.is_dir():
            raise file_error(path, "this is a folder, not a file")
        with path.open("rb") as file:
            # A pipe has no size to ask for beforehand.
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise file_error(path, f"no such file.{_near_miss(path)}") from None
    except OSError as error:
        raise file_error(path, f"cannot be read: {_reason(error)}") from None
    if len(content) > limit:
        raise file_error(path, f"larger than the limit of {limit // 10**6} MB")
    return content


def write_bytes(path: FilePath, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """An empty file to write, which takes the place of ``path`` only if all goes well."""
    path = as_path(path)
    try:
        _check_replaceable(path)
        target = Path(os.path.realpath(path))  # a link goes on pointing to its file
        draft = target.with_name(f".simcore-{os.urandom(6).hex()}{path.suffix[:20]}")
        draft.touch(exist_ok=False)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise file_error(path, f"cannot be written: {_reason(error)}") from None


class _DryRunError(Exception):
    """Abandons a write that was begun only to see whether it could be."""


def check_writable(path: Path) -> None:
    """Refuse a file that could not be written, before any time is spent on its content."""
    with suppress(_DryRunError), replacing(path):
        raise _DryRunError


def _check_replaceable(path: Path) -> None:
    if path.is_dir():
        raise file_error(path, "this is a folder, not a file")
    if not path.parent.is_dir():
        raise file_error(path, f"cannot be written: there is no folder {path.parent}")
    # Renaming would get round a read-only file's protection, and would remove a device or a pipe.
    if path.exists() and not path.is_file():
        raise file_error(path, "cannot be written: not an ordinary file")
    if path.exists() and not os.access(path, os.W_OK):
        raise file_error(path, "cannot be written: the file is read-only")


def _near_miss(path: Path) -> str:
    with suppress(OSError):
        return did_you_mean(path.name, (entry.name for entry in path.parent.iterdir()))
    return ""


def _reason(error: OSError) -> str:
    return os.strerror(error.errno).lower() if error.errno else str(error)


def file_error(path: Path, cause: str) -> ModelError:
    return ModelError(Problem(cause, place=str(path)))
