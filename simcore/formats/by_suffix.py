"""Which reader and which writer a file calls for."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from simcore.formats.decoding import code_fence, decode
from simcore.formats.demand_file import folders_of, place_of_demand
from simcore.formats.files import FilePath, as_path, read_bytes, write_bytes
from simcore.formats.model_file import dump_json, dump_model, read_model
from simcore.model.errors import ModelError, Problem, placed, warn_of
from simcore.model.mission_dependence import for_mission
from simcore.model.system import System, mission_of, with_top

Reader = Callable[[Path, str | None], tuple[System, list[Problem]]]


class Format(NamedTuple):
    read: Reader
    """From a file and the chosen top, if any, to a system and the warnings about it."""
    write: Callable[[System], tuple[str | bytes, list[Problem]]]
    """From a system to a file and what it leaves out. A loss that changes an answer is an error."""


_MODEL_FILES = {".yaml": dump_model, ".yml": dump_model, ".json": dump_json}
OPEN_PSA_SUFFIXES = (".xml", ".mef", ".opsa")
_PACKAGES = {
    **dict.fromkeys(OPEN_PSA_SUFFIXES, "simcore.formats.open_psa"),
    ".dft": "simcore.formats.galileo",
}
_LISTS = (".xlsx", ".csv")
_LISTS_ONLY_READ = (".xlsm", ".xlsb", ".xls", ".ods", ".tsv")
SUFFIXES = (*_MODEL_FILES, *_PACKAGES, *_LISTS)
_TRUSTED_SUFFIXES = (*_MODEL_FILES, ".xml", ".dft")
_MODEL_FILE = re.compile(
    r"""^simcore\s*:|^components:\s*$|(?:^|[{,])\s*["']?simcore["']?\s*:\s*\d""", re.MULTILINE
)
_SIGNATURES = {
    ".xml": re.compile(r"\A\s*<[?!\w]"),
    ".dft": re.compile(r'^[ \t]*toplevel[ \t]+("[^"\n]*"|[^\s:;]+)[ \t]*;', re.MULTILINE),
}


def read_system(path: FilePath, top: str | None) -> System:
    path = as_path(path)
    system, warnings = _format_of(_suffix_to_read(path)).read(path, top)
    warn_of(warnings, stacklevel=3)
    return system


def write_system(system: System, path: FilePath) -> None:
    if not isinstance(system, System):
        raise ModelError(f"save takes a System and then a path, got {type(system).__name__} first")
    path, system = as_path(path), for_mission(system, mission_of(system))
    try:
        content, left_out = _format_of(path.suffix.lower()).write(system)
    except ModelError as error:
        raise placed(error, str(path)) from None
    try:
        write_bytes(path, content.encode() if isinstance(content, str) else content)
    finally:  # The text may have been kept under another name.
        warn_of([problem.at(str(path)) for problem in left_out], stacklevel=3)


def open_psa_files_in(folder: Path) -> list[Path]:
    files = (file for file in folder.glob("[!.]*") if file.suffix.lower() in OPEN_PSA_SUFFIXES)
    return sorted(file for file in files if file.is_file())


def _suffix_to_read(path: Path) -> str:
    """Tools give trees many suffixes, so an unusual one yields to what the file holds."""
    # Not pathlib's tests, which raise on a name that is too long.
    is_folder, is_file = os.path.isdir(path), os.path.isfile(path)  # noqa: PTH112, PTH113
    if is_folder and open_psa_files_in(path):
        return ".xml"  # A model that is spread over its files.
    if path.suffix.lower() in _TRUSTED_SUFFIXES or not is_file:
        return path.suffix.lower()
    content = read_bytes(path)
    if content.startswith(b"<?xml") and path.suffix.lower() not in _LISTS_ONLY_READ:
        return ".xml"  # It may declare an encoding that only its own reader knows.
    from simcore.formats.tables.workbooks import WORKBOOK_STARTS, is_markup

    if content.startswith(WORKBOOK_STARTS):
        return ".xlsx"
    text = decode(content, str(path))
    if _MODEL_FILE.search(text):
        return ".yaml"
    found = next((suffix for suffix, mark in _SIGNATURES.items() if mark.search(text)), None)
    if found and (path.suffix.lower() in OPEN_PSA_SUFFIXES or not is_markup(text)):
        return found
    from simcore.formats.equipment import is_list

    is_table = path.suffix.lower() == ".txt" and not re.search(r"^[\w\"']+:\s", text, re.MULTILINE)
    is_table |= path.suffix.lower() in (*_LISTS, *_LISTS_ONLY_READ)
    return ".csv" if is_table or is_list(text) else ".yaml"


def _format_of(suffix: str) -> Format:
    if suffix in _PACKAGES:
        package = import_module(_PACKAGES[suffix])
        return Format(partial(_read_naming_fence, package.read), package.write)
    if suffix in (*_LISTS, *_LISTS_ONLY_READ):
        from simcore.formats import equipment

        return Format(partial(_read_under, equipment.read), partial(equipment.write, suffix=suffix))
    dump = _MODEL_FILES.get(suffix, dump_model)
    return Format(partial(_read_under, _read_model_file), partial(_write_whole, dump))


def _read_naming_fence(read: Reader, path: Path, top: str | None) -> tuple[System, list[Problem]]:
    try:
        return read(path, top)
    except ModelError as error:
        fence = None
        with suppress(OSError, ModelError):
            if path.is_file():
                fence = code_fence(decode(read_bytes(path), str(path)), str(path))
        raise (ModelError(fence, *error.problems) if fence else error) from None


def _read_model_file(path: Path) -> tuple[System, list[Problem]]:
    return read_model(decode(read_bytes(path), str(path)), str(path), folders_of(path))


def _read_under(
    read: Callable[[Path], tuple[System, list[Problem]]], path: Path, top: str | None
) -> tuple[System, list[Problem]]:
    system, warnings = read(path)
    if top is None:
        return system, warnings
    # Under another top, things are left unused on purpose.
    try:
        return with_top(system, top), [w for w in warnings if not w.path or place_of_demand(w.path)]
    except ModelError as error:
        raise placed(error, str(path)) from None


def _write_whole(dump: Callable[[System], str], system: System) -> tuple[str, list[Problem]]:
    return dump(system), []
