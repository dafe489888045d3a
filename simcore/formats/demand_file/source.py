"""Finding a demand's file, and remembering it so that a change can name another column."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.formats.demand_file.entry import DemandFile
from simcore.formats.files import as_path, file_error, is_same_file
from simcore.model.changes import changed, read_path
from simcore.model.demand import Demand
from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.system import System
from simcore.model.value import given_fields, with_text_keys

if TYPE_CHECKING:
    from simcore.formats.demand_file.times import Spacing

# Beside the fields, as a cached property is: equality ignores it, and nothing saves it.
_SOURCE = "_source"


@dataclass(frozen=True)
class _Source:
    entry: DemandFile
    path: Path
    spacing: "Spacing | None"
    doubts: tuple[Problem, ...]


def names_a_file(demand: object) -> bool:
    return isinstance(demand, Mapping) and not demand.keys().isdisjoint({"file", "column"})


def folders_of(model: Path) -> list[Path]:
    """Where a model's own files are. For a link, that is beside its target, or else beside it."""
    return [Path(os.path.realpath(model)).parent] * model.is_symlink() + [model.parent]


def file_of(system: System) -> Path | None:
    """The file that its demand was read from, if any."""
    source = _source_of(system)
    return source.path if source else None


def warnings_on_file(system: System) -> list[Problem]:
    """What was doubtful in the file that its demand was read from."""
    source, demand = _source_of(system), system.demand
    if not (source and isinstance(demand, Demand) and demand.step):
        return []
    return [*source.doubts, *_check_step(source, demand.step, system.time_unit)]


def read_demand_file(
    fields: Mapping[str, Any], folders: Sequence[Path], time_unit: object, flow_unit: object
) -> tuple[Demand, list[Problem]]:
    """The demand with its values, and the warnings about it. The first folder is tried first."""
    from simcore.formats.demand_file.values import read_values

    entry = _checked(fields)
    try:
        path, *others = _found(entry.file, folders)
        values, spacing, doubts = read_values(path, entry, str(time_unit or ""), flow_unit or "")
        demand = Demand(values=tuple(values), step=entry.step)
    except ModelError as error:
        raise ModelError(*map(_of_the_file, error.problems)) from None
    doubts += [Problem(f"is read, and not {other}", place=str(path)) for other in others]
    source = _Source(entry, path.absolute(), spacing, tuple(map(_of_the_file, doubts)))
    vars(demand)[_SOURCE] = source
    return demand, [*source.doubts, *_check_step(source, entry.step, time_unit)]


def changed_with_files(
    system: System, changes: Mapping[str, Any], folders: Sequence[Path] = ()
) -> tuple[System, list[Problem]]:
    """As ``changed``. A file that a change names is in the working folder, or in ``folders``."""
    others, keys, source = dict(changes), dict[str, Any](), _source_of(system)
    for text in changes:
        path = read_path(text)
        if path == ("demand",) and names_a_file(changes[text]):
            keys, source = {**others.pop(text), **keys}, None
        elif len(path) == 2 and path[0] == "demand" and path[1] in DemandFile.model_fields:
            keys[str(path[1])] = others.pop(text)
    units = [changes.get(key, getattr(system, key)) for key in ("time_unit", "flow_unit")]
    if keys.keys() <= {"step"}:
        result = changed(system, changes)
        if not (keys and source and isinstance(result.demand, Demand) and result.demand.step):
            return result, []
        vars(result.demand)[_SOURCE] = source
        return result, list(_check_step(source, result.demand.step, units[0]))
    if "demand" in others:
        raise error_at(("demand",), "is set twice")
    kept = {**given_fields(source.entry), "file": str(source.path)} if source else {}
    if "demand" not in changes and isinstance(system.demand, Demand) and system.demand.step:
        kept["step"] = system.demand.step
    demand, warnings = read_demand_file(kept | keys, [Path(), *folders], *units)
    return changed(system, {**others, "demand": demand}), warnings


def _source_of(system: System) -> _Source | None:
    return vars(system.demand).get(_SOURCE) if isinstance(system.demand, Demand) else None


def _checked(fields: Mapping[str, Any]) -> DemandFile:
    named = {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value
        for key, value in with_text_keys(fields).items()
    }
    try:
        return DemandFile(**named)
    except ModelError as error:
        raise ModelError(*(problem.under("demand") for problem in error.problems)) from None


def _found(name: str, folders: Sequence[Path]) -> list[Path]:
    """The different files that the name can mean. If there is none, where it was looked for."""
    tried = [folder / as_path(name.replace("\\", "/")) for folder in folders]
    # Not pathlib's tests, which raise on a name that is too long.
    first, *others = [path for path in tried if os.path.exists(path)] or tried[:1]  # noqa: PTH110
    if os.path.exists(first) and not (first.is_file() or first.is_dir()):  # noqa: PTH110
        raise file_error(first, "not an ordinary file")  # a pipe would wait for ever
    return [first, *(other for other in others if not is_same_file(first, other))]


def _of_the_file(problem: Problem) -> Problem:
    """Its own file and row go into the cause, which leaves the place for the model's line."""
    return Problem(str(problem), ("demand",), key="file")


def _check_step(source: _Source, step: float, time_unit: object) -> Iterator[Problem]:
    if source.spacing and (cause := source.spacing.disagreement(step, str(time_unit or ""))):
        yield Problem(f"{source.entry.file}: {cause}", ("demand", "step"))
