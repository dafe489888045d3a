"""What a command reads: model files, the examples, ``path=value`` settings and the cluster."""

import os
import re
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import simcore
from simcore.formats.files import as_path, is_same_file
from simcore.model.errors import ModelError, placed, warn_of

if TYPE_CHECKING:
    from distributed import Client

    from simcore.model.system import System

_PACKAGE = Path(__file__).resolve().parents[1]
_PATH_THEN_VALUE = re.compile(r"""((?:"[^"]*"|'[^']*'|[^=])+)=(.+)""", re.DOTALL)
_SEPARATOR = re.compile(r",(?![^{\[]*[}\]])")

EXAMPLE_LISTS = {
    "platform": "Offshore platform of 60 tags, with invented figures",
    "template": "Template workbook of an equipment list",
}
"""The titles of the examples that are workbooks."""

_ARRAY_LIBRARIES = ("dask", "pint", "sparse", "cupy")


def load_model(
    file: Path, top: str | None, settings: list[str] | None, output: Path | None = None
) -> "System":
    """``output`` is a file that the command will write, and so must not be one that it reads."""
    suffixes = ("", ".xlsx", ".csv") if file.stem in EXAMPLE_LISTS else ("", ".yaml")
    is_named_like_an_example = file.stem in example_names() and file.suffix in suffixes
    if is_named_like_an_example and not os.path.lexists(as_path(file)):
        raise ModelError(
            f"{file}: no such file. An example has that name; "
            f"to get it: simcore examples {file.stem} --copy ."
        )
    system = simcore.load(file, top=top)
    _check_is_no_input(output, system)
    if not settings:
        return system
    from simcore.formats.demand_file import changed_with_files, folders_of

    changes, place = _read_settings(settings), f"{file} with --set"
    try:
        system, warnings = changed_with_files(system, changes, folders_of(as_path(file)))
    except ModelError as error:
        raise placed(error, place) from None
    warn_of([warning.at(place) for warning in warnings], stacklevel=1)
    _check_is_no_input(output, system)
    return system


def _check_is_no_input(output: Path | None, system: "System") -> None:
    from simcore.formats.demand_file import files_of

    if output is not None and any(is_same_file(output, file) for file in files_of(system)):
        raise ModelError(f"{output}: this is the demand's file. Give the output another name")


def example_folder() -> Path:
    """In the package of a wheel, beside it in a source checkout."""
    shipped = _PACKAGE / "examples"
    return shipped if shipped.is_dir() else _PACKAGE.parent / "models"


def example_files() -> dict[str, Path]:
    """Each example that is a model file, by its name."""
    return {file.stem: file for file in sorted(example_folder().glob("*.yaml"))}


def example_names() -> list[str]:
    return [*example_files(), *EXAMPLE_LISTS]


def files_of_example(model: Path) -> list[Path]:
    """The model, and the file of its demand, which stands beside it."""
    from simcore.formats.yaml_tree import read_tree

    demand = read_tree(model.read_text(encoding="utf-8"), str(model)).root.get("demand")
    has_file = isinstance(demand, dict) and "file" in demand
    return [model, model.with_name(demand["file"])] if has_file else [model]


def _read_settings(settings: list[str]) -> dict[str, Any]:
    """Each value is written as in a model file."""
    return {
        path: _read_value(text, f"--set {path}") for path, text in _split(settings, "--set").items()
    }


def read_choices(settings: list[str]) -> dict[str, list[Any]]:
    """The values are a list, with or without its brackets."""
    choices = {}
    for path, text in _split(settings, "--vary").items():
        # The space tells the reader that 1,2 is no decimal comma.
        listed = text if text.startswith("[") else f"[{_SEPARATOR.sub(', ', text)}]"
        values = _read_value(listed, f"--vary {path}")
        # In a list of a file, null is a name. Here it leaves the key out, as it does under --set.
        choices[path] = [None if value == "null" else value for value in values]
    return choices


def _split(settings: list[str], option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings:
        if not (found := _PATH_THEN_VALUE.fullmatch(setting)):
            raise ModelError(f"{option} {setting}: expected path=value, such as crews.mechanics=2")
        if (path := found[1].strip()) in pairs:
            raise ModelError(f"{option} {path}: is given twice")
        pairs[path] = found[2].strip()
    return pairs


def _read_value(text: str, source: str) -> Any:
    from simcore.formats.yaml_tree import read_tree

    return read_tree(f"value: {text}", source).root["value"]


def hide_array_libraries() -> None:
    """xarray imports any that are installed, only to recognise their arrays. We have none."""
    for name in _ARRAY_LIBRARIES:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]


def client_of(
    scheduler: str | None, threads: int | None
) -> AbstractContextManager["Client | None"]:
    if scheduler is None:
        return nullcontext()
    if threads is not None:
        raise ModelError("a cluster's workers have their own threads. Leave out --threads")
    from simcore.running.cluster.client import connected

    if sys.modules.get("dask") is None:
        sys.modules.pop("dask", None)
    return connected(scheduler)
