"""Which reader and which writer a file's name calls for."""

from collections.abc import Callable
from typing import NamedTuple

from simcore.formats.decoding import decode
from simcore.formats.files import FilePath, as_path, read_bytes, replacing
from simcore.formats.model_file import dump_json, dump_model, read_model
from simcore.model.errors import ModelError, Problem, warn_of
from simcore.model.system import System, with_top


class Format(NamedTuple):
    read: Callable[[str, str], tuple[System, list[Problem]]]
    """From a text and the name of its source to a system and the doubts about it."""
    write: Callable[[System], str]


_MODEL_FILE = Format(read_model, dump_model)
_BY_SUFFIX = {".json": Format(read_model, dump_json)}


def read_system(path: FilePath, top: str | None) -> System:
    path = as_path(path)
    source = str(path)
    read = _BY_SUFFIX.get(path.suffix.lower(), _MODEL_FILE).read
    system, doubts = read(decode(read_bytes(path), source), source)
    if top is None:
        warn_of(doubts, stacklevel=3)
        return system
    # Under another top, things are left unused on purpose.
    try:
        return with_top(system, top)
    except ModelError as error:
        raise ModelError(*(problem.at(source) for problem in error.problems)) from None


def write_system(system: System, path: FilePath) -> None:
    if not isinstance(system, System):
        raise ModelError(f"save takes a System and then a path, got {type(system).__name__} first")
    path = as_path(path)
    text = _BY_SUFFIX.get(path.suffix.lower(), _MODEL_FILE).write(system)
    with replacing(path) as draft:
        draft.write_bytes(text.encode())
