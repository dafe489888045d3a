"""The cache of compiled kernels on disk: its key, its checksums, and loading from it."""

import hashlib
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, types
from numba.core.compiler_lock import global_compiler_lock

_PACKAGE = Path(__file__).parents[1]
# Parsing every file would add a tenth of a second to each start.
_IMPORT = re.compile(r"^ *(?:from|import) +simcore\b([\w.]*)(?: +import +(\([^)]*|.*))?", re.M)
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def source_key(path: Path) -> str:
    """A hash of all that the code compiled from this file can depend on.

    A kernel takes in the steps, records and constants of other files, where Numba would not see a
    change. Whatever it takes in, it must import, directly or through other files.
    """
    digests = sorted(_read_source(source)[0] for source in sources_of(path))
    settings = f"bounds checked: {numba.config.BOUNDSCHECK}".encode()
    return hashlib.sha256(b"".join([settings, *digests])).hexdigest()[:12]


def sources_of(path: Path) -> set[Path]:
    """This file, and every file of simcore that it imports, directly or not."""
    found, unread = {path}, [path]
    while unread:
        new = _read_source(unread.pop())[1] - found
        found |= new
        unread += new
    return found


@cache
def _read_source(path: Path) -> tuple[bytes, frozenset[Path]]:
    """A file's hash, and the files of simcore that it imports."""
    text, imported = path.read_bytes(), []
    for module, names in _IMPORT.findall(text.decode()):
        place = _PACKAGE.joinpath(*module.split("."))
        imported.append(_file_of(place))
        if place.is_dir():
            imported += [_file_of(place / name) for name in re.findall(r"\w+", names)]
    return hashlib.sha256(text).digest(), frozenset(filter(None, imported))


@cache
def _file_of(module: Path) -> Path | None:
    return next(filter(Path.is_file, (module.with_suffix(".py"), module / "__init__.py")), None)


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each file ends in a checksum, which pickle ignores. A damaged one counts as missing.

    Numba itself would run whatever machine code it finds there.
    """

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())

    def _load_index(self) -> Any:
        return super()._load_index() if _is_intact(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_intact(self._data_path(name)) else None


def _is_intact(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(content[:-_CHECKSUM_SIZE]).digest() == content[-_CHECKSUM_SIZE:]


def enable_cache(kernel: Any) -> None:
    # Numba tries the install folder, then the user's cache. With neither, we compile each time.
    with suppress(RuntimeError):
        kernel.enable_caching()
        kernel._cache._cache_file.__class__ = _CheckedFiles


def load(kernel: Any, announce_compile: Callable[[], None]) -> None:
    """Load an entry that takes addresses. ``announce_compile`` is called if it is not cached."""
    arguments = (types.int64,) * kernel.py_func.__code__.co_argcount
    with global_compiler_lock:
        if kernel.signatures:
            return
        if cached := _read_cache(kernel, arguments):
            kernel.add_overload(cached)
            return
        announce_compile()
        try:
            kernel.compile(arguments)
        except OSError:
            # The cache is written last, and a full disk need not stop a run.
            if not kernel.signatures:
                raise


def _read_cache(kernel: Any, arguments: Any) -> Any:
    # Numba's own loader first imports its whole compiler, which takes half a second.
    try:
        return kernel._cache._load_overload(arguments, kernel.targetctx)
    except Exception:
        # No cache, or one that this process cannot read, which would stop the compiler too.
        kernel._cache.flush()
        return None
