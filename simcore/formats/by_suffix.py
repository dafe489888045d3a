"""Which reader and which writer a file's name calls for."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from simcore.formats.decoding import code_fence, decode
from simcore.formats.files import FilePath, as_path, read_bytes, write_bytes
from simcore.formats.model_file import dump_json, dump_model, read_model
from simcore.model.errors import ModelError, Problem, placed, warn_of
from simcore.model.system import System, with_top

Reader = Callable[[Path, str | None], tuple[System, list[Problem]]]


class Format(NamedTuple):
    read: Reader
    """From a file and the chosen top, if any, to a system and the warnings about it."""
    write: Callable[[System], tuple[str, list[Problem]]]
    """From a system to a text and what it leaves out. A loss that changes an answer is an error."""


_MODEL_FILES = {".yaml": dump_model, ".yml": dump_model, ".json": dump_json}
_PACKAGES = {".xml": "simcore.formats.open_psa", ".dft": "simcore.formats.galileo"}
SUFFIXES = (*_MODEL_FILES, *_PACKAGES)


def read_system(path: FilePath, top: str | None) -> System:
    path = as_path(path)
    # A folder is an Open-PSA model that is spread over its files.
    is_spread = path.is_dir() and any(path.glob("*.xml"))
    system, warnings = _format_of(path / "*.xml" if is_spread else path).read(path, top)
    warn_of(warnings, stacklevel=3)
    return system


def write_system(system: System, path: FilePath) -> None:
    if not isinstance(system, System):
        raise ModelError(f"save takes a System and then a path, got {type(system).__name__} first")
    path = as_path(path)
    try:
        text, left_out = _format_of(path).write(system)
    except ModelError as error:
        raise placed(error, str(path)) from None
    try:
        write_bytes(path, text.encode())
    finally:  # The text may have been kept under another name.
        warn_of([problem.at(str(path)) for problem in left_out], stacklevel=3)


def _format_of(path: Path) -> Format:
    suffix = path.suffix.lower()
    if suffix in _PACKAGES:
        package = import_module(_PACKAGES[suffix])
        return Format(partial(_read_naming_fence, package.read), package.write)
    return Format(_read_model_file, partial(_write_whole, _MODEL_FILES.get(suffix, dump_model)))


def _read_naming_fence(read: Reader, path: Path, top: str | None) -> tuple[System, list[Problem]]:
    try:
        return read(path, top)
    except ModelError as error:
        fence = None
        with suppress(OSError, ModelError):
            if path.is_file():
                fence = code_fence(decode(read_bytes(path), str(path)), str(path))
        raise (ModelError(fence, *error.problems) if fence else error) from None


def _read_model_file(path: Path, top: str | None) -> tuple[System, list[Problem]]:
    system, warnings = read_model(decode(read_bytes(path), str(path)), str(path))
    if top is None:
        return system, warnings
    # Under another top, things are left unused on purpose.
    try:
        return with_top(system, top), []
    except ModelError as error:
        raise placed(error, str(path)) from None


def _write_whole(dump: Callable[[System], str], system: System) -> tuple[str, list[Problem]]:
    return dump(system), []
