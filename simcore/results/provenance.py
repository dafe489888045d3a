"""What every result records: its model, the versions used, and notes on the model."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import xarray as xr

from simcore.formats.demand_file import warnings_on_files
from simcore.formats.model_file import can_be_saved, dump_model, read_model
from simcore.formats.netcdf import RESULT_FORMAT
from simcore.model.conventions import conventions_met
from simcore.model.errors import Problem, spell
from simcore.model.features import laws_of
from simcore.model.laws import note_on_mean
from simcore.model.system import (
    System,
    graph_of,
    warnings_about,
    warnings_on_mission,
    warnings_on_reading,
)
from simcore.model.value import cached

_MOST_OF_A_KIND, _MOST_ON_A_FILE = 5, 20


def provenance(system: System, mission: float | None, notes: Iterable[str]) -> dict[str, Any]:
    """Attributes for a Dataset. All are text or numbers, which is what netCDF can hold."""
    return {
        "format_version": RESULT_FORMAT,
        "name": system.name or "",
        "mission": mission or 0.0,
        "time_unit": system.time_unit or "",
        "versions": _versions(),
        "model": model_text(system),
        "notes": "\n".join(with_notes_on_model(system, mission, notes)),
        **({"safety_function": 1} if system.safety_function else {}),
    }


def model_text(system: System) -> str:
    return dump_model(system) if can_be_saved(system) else ""


def with_notes_on_model(system: System, mission: float | None, notes: Iterable[str]) -> list[str]:
    slips = map(_as_note, warnings_on_mission(system, mission))
    notes = [*slips, *notes, *notes_on_model(system)]
    if not can_be_saved(system):
        notes.append("The model is not stored in this result: it has a law of your own.")
    return notes


def is_exact(result: xr.Dataset) -> bool:
    return "methods" in result.attrs


def system_of_result(result: xr.Dataset, key: str = "model") -> System | None:
    """The model that a result stores, if any. A comparison's keys are ``model_0`` and so on."""
    if not (text := result.attrs.get(key)):
        return None
    system, _ = read_model(text, "the result's model")
    return system


@cache
def _versions() -> str:
    found = []
    for name in "simcore", "numba", "numpy", "scipy":
        with suppress(PackageNotFoundError):  # Exact results need no Numba.
            found.append(f"{name} {version(name)}")
    return ", ".join(found)


@cached
def notes_on_model(system: System) -> tuple[str, ...]:
    read = list(map(_as_note, warnings_on_reading(system)))
    warnings = list(map(_as_note, (*warnings_on_files(system), *warnings_about(system))))
    shifts = [
        f"{spell(use.path[:-1])}: {shift}"
        for use in laws_of(system)
        if (shift := note_on_mean(use.value))
    ]
    # A reader of another format leaves what it assumed in the description.
    lines = (system.description or "").splitlines()
    assumed = [line.removeprefix("Note: ") for line in lines if line.startswith("Note: ")]
    return (
        *_shortened(read, _MOST_ON_A_FILE),
        *_shortened(assumed),
        *_shortened(warnings),
        *_shortened(shifts),
        *conventions_met(graph_of(system)),
    )


def _as_note(warning: Problem) -> str:
    return f"{warning}{'.' * (not warning.cause.endswith(('.', '?')))}"


def _shortened(notes: list[str], most: int = _MOST_OF_A_KIND) -> list[str]:
    if len(notes) <= most:
        return notes
    return [*notes[:most], f"The same holds for {len(notes) - most} more."]
