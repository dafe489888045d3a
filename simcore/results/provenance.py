"""What a result records about how it was made, so that it can be made again."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from typing import Any

import xarray as xr

from simcore.formats.model_file import dump_model, read_model
from simcore.formats.netcdf import RESULT_FORMAT
from simcore.model.errors import ModelError
from simcore.model.system import System
from simcore.results.notes import notes_on_model


def provenance(system: System, mission: float | None, notes: Iterable[str]) -> dict[str, Any]:
    """Attributes for a Dataset. All are text or numbers, which is what netCDF can hold."""
    notes = [*notes, *notes_on_model(system)]
    try:
        model = dump_model(system)
    except ModelError:
        model = ""
        notes.append("The model is not stored in this result: it has a law of your own.")
    return {
        "format_version": RESULT_FORMAT,
        "name": system.name or "",
        "mission": mission or 0.0,
        "time_unit": system.time_unit or "",
        "versions": _versions(),
        "model": model,
        "notes": "\n".join(notes),
    }


def system_of_result(result: xr.Dataset, key: str = "model") -> System | None:
    """The model that a result stores, if any. A comparison's keys are ``model_0`` and so on."""
    if not (text := result.attrs.get(key)):
        return None
    system, _ = read_model(text, "the result's model")
    return system


@cache
def _versions() -> str:
    return ", ".join(f"{name} {version(name)}" for name in ("simcore", "numba", "numpy", "scipy"))
