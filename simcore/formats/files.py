"""Reading and writing whole files, with the operating system's errors in plain words."""

import os
import shutil
import sys
import time
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from simcore.model import limits
from simcore.model.errors import ModelError, ModelWarning, Problem, did_you_mean

FilePath = str | os.PathLike[str]

# A virus scanner, an indexer or a backup lets go of a file within a moment.
_RETRY_PAUSES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8)
_DRAFTS = ".simcore-" + "[0-9a-f]" * 12 + "*"
_SECONDS_UNTIL_ABANDONED = 3600


class NotReplacedWarning(ModelError, ModelWarning):  # noqa: N818
    """A file could not be replaced, so its new content has another name.

    Python programs go on after it. The command line raises it, for its exit status.
    """


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ModelError(f"expected the path of a file, got {type(path).__name__}")
    name = os.fsdecode(path)
    if not name or "\0" in name or "\n" in name:
        raise ModelError(f"expected the path of a file, got {name[:60]!r}")
    with suppress(RuntimeError):  # ~name, where there is no such user
        return Path(name).expanduser()
    return Path(name)


def is_same_file(first: FilePath, second: FilePath) -> bool:
    """Also of files that are still to be written."""
    with suppress(OSError):
        return as_path(first).samefile(as_path(second))
    names = [os.path.realpath(as_path(path)) for path in (first, second)]
    ignores_case = sys.platform in ("win32", "darwin")
    return len({name.casefold() if ignores_case else name for name in names}) == 1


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
    """An empty file to write, which takes the place of ``path`` only if all goes well.

    Windows refuses to replace a file that is open elsewhere. The new one is then kept beside it.
    """
    with drafting(as_path(path)) as draft:
        yield draft.path
        try:
            draft.move_to(draft.target)
        except OSError as refusal:
            cause = f"{not_replaced(refusal)} The new file is {draft.keep_beside()}"
            warnings.warn(NotReplacedWarning(Problem(cause, place=str(path))), stacklevel=3)


@dataclass(frozen=True)
class Draft:
    """A hidden file in the folder of the one that it is to replace."""

    path: Path
    target: Path

    def move_to(self, place: Path, *, retry: bool = True) -> None:
        with suppress(OSError):  # There may be no such file, or no modes on this disk.
            shutil.copymode(place, self.path)
        for pause in _RETRY_PAUSES if retry else ():
            try:
                self.path.replace(place)
                return
            except PermissionError:
                time.sleep(pause)
        self.path.replace(place)

    def keep_beside(self) -> Path:
        """Copy it to the first free name, such as out-1.csv. It may itself be held open."""
        stem, suffix = self.target.stem, self.target.suffix
        names = (self.target.with_name(f"{stem}-{number}{suffix}") for number in count(1))
        free = next(name for name in names if not os.path.lexists(name))
        with self.path.open("rb") as content, free.open("xb") as copy:
            with suppress(OSError):
                shutil.copymode(self.path, free)
            shutil.copyfileobj(content, copy)
        return free


@contextmanager
def drafting(path: Path) -> Iterator[Draft]:
    """An empty draft of ``path``, which is removed unless it has been moved."""
    try:
        _check_replaceable(path)
        target = Path(os.path.realpath(path))  # a link goes on pointing to its file
        draft = target.with_name(f"{_draft_prefix(target)}{os.urandom(6).hex()}{path.suffix[:20]}")
        draft.touch(exist_ok=False)
        try:
            yield Draft(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise file_error(path, f"cannot be written: {_reason(error)}") from None


def remove_drafts(path: Path) -> None:
    """Remove what a kill left in its folder: its own drafts, and old ones of other files."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(_DRAFTS):
        with suppress(OSError):
            is_old = time.time() - draft.stat().st_mtime > _SECONDS_UNTIL_ABANDONED
            if is_old or draft.name.startswith(_draft_prefix(target)):
                draft.unlink()


def _draft_prefix(target: Path) -> str:
    """A checksum stands for the name, which may already be as long as a name can be."""
    return f".simcore-{zlib.crc32(os.fsencode(target.name)):08x}"


def not_replaced(refusal: OSError) -> str:
    return f"cannot be replaced ({_reason(refusal)}). It may be open in another program."


def check_writable(path: Path) -> None:
    """Refuse a file that could not be written, before any time is spent on its content."""
    with drafting(as_path(path)):
        pass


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
