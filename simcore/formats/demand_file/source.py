"""Finding a demand's file, and remembering it so that a change can name another column."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.formats.demand_file.entry import DemandFile
from simcore.formats.files import as_path, file_error, is_same_file
from simcore.model.changes import changed, read_path, write_path
from simcore.model.demand import Demand
from simcore.model.errors import KeyPath, ModelError, Problem, error_at
from simcore.model.system import System
from simcore.model.units import DEFAULT_UNIT, converting, has_unit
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


def folders_of(model: Path) -> list[Path]:
    """Where a model's own files are. For a link, that is beside its target, or else beside it."""
    return [Path(os.path.realpath(model)).parent] * model.is_symlink() + [model.parent]


def place_of_demand(path: KeyPath) -> KeyPath:
    """The path of the demand, the model's or a phase's, that this one leads into. Else empty."""
    place = path[:3] if path[:1] == ("phases",) else path[:1]
    return place if place[-1:] == ("demand",) and len(place) != 2 else ()


def files_of(system: System) -> list[Path]:
    """The files that its demands were read from."""
    return [source.path for one in _demands(system).values() if (source := _source_of(one))]


def warnings_on_files(system: System) -> Iterator[Problem]:
    """What was doubtful in the files that its demands were read from."""
    for place, demand in _demands(system).items():
        yield from _warnings(demand, place, system.time_unit)


def with_files_read(
    fields: dict[str, Any], folders: Sequence[Path]
) -> tuple[dict[str, Any], list[Problem]]:
    """The keys of a model file with values in place of each demand's file, and the warnings."""
    warnings: list[Problem] = []
    implied: dict[str, Any] = {}

    def read(holder: Any, *path: str) -> Any:
        if not (isinstance(holder, dict) and _names_a_file(holder.get("demand"))):
            return holder
        place, time_unit = (*path, "demand"), fields.get("time_unit")
        demand = _read(holder["demand"], place, folders, time_unit, fields.get("flow_unit"))
        if has_unit(holder["demand"].get("step")):
            implied["time_unit"] = time_unit = time_unit or DEFAULT_UNIT
        warnings.extend(_warnings(demand, place, time_unit))
        return {**holder, "demand": demand}

    whole = dict(read(fields))
    if isinstance(phases := fields.get("phases"), dict):
        whole["phases"] = {name: read(one, "phases", name) for name, one in phases.items()}
    return whole | implied, warnings


def changed_with_files(
    system: System, changes: Mapping[str, Any], folders: Sequence[Path] = ()
) -> tuple[System, list[Problem]]:
    """As ``changed``. A file that a change names is in the working folder, or in ``folders``."""
    others, demands, warnings = dict(changes), _demands(system), list[Problem]()
    time_unit, flow_unit = (changes.get(k, getattr(system, k)) for k in ("time_unit", "flow_unit"))
    paths = {text: read_path(text) for text in changes}
    restepped: dict[KeyPath, _Source] = {}
    for place in dict.fromkeys(filter(None, map(place_of_demand, paths.values()))):
        whole = next((text for text, path in paths.items() if path == place), None)
        by_key = {
            str(path[-1]): text
            for text, path in paths.items()
            if path[:-1] == place and path[-1] in DemandFile.model_fields
        }
        old = demands.get(place) if whole is None else None
        is_file = whole is not None and _names_a_file(changes[whole])
        if by_key.keys() <= {"step"} and not is_file:
            if by_key and (source := _source_of(old)):
                restepped[place] = source
            continue
        if whole is not None and not is_file:
            raise error_at(place, "is set twice")
        keys = _keys_of(old) if whole is None else dict(others.pop(whole))
        keys |= {key: others.pop(text) for key, text in by_key.items()}
        demand = _read(keys, place, [Path(), *folders], time_unit, flow_unit)
        others[write_path(place)] = demand
        warnings += _warnings(demand, place, time_unit)
    result = changed(system, others)
    for place, source in restepped.items():
        if (new := _demands(result).get(place)) and new.step:
            vars(new)[_SOURCE] = source
            warnings += _check_step(source, new.step, place, time_unit)
    return result, warnings


def _names_a_file(demand: object) -> bool:
    return isinstance(demand, Mapping) and not demand.keys().isdisjoint({"file", "column"})


def _demands(system: System) -> dict[KeyPath, Demand]:
    """Those that change, by their paths."""
    given: dict[KeyPath, object] = {("demand",): system.demand}
    given |= {("phases", name, "demand"): one.demand for name, one in (system.phases or {}).items()}
    return {place: one for place, one in given.items() if isinstance(one, Demand)}


def _source_of(demand: Demand | None) -> _Source | None:
    return vars(demand).get(_SOURCE) if demand else None


def _keys_of(demand: Demand | None) -> dict[str, Any]:
    """Those that would read it again."""
    source = _source_of(demand)
    keys = {**given_fields(source.entry), "file": str(source.path)} if source else {}
    return keys | ({"step": demand.step} if demand and demand.step else {})


def _read(
    fields: Mapping[str, Any],
    place: KeyPath,
    folders: Sequence[Path],
    time_unit: object,
    flow_unit: object,
) -> Demand:
    """The first folder is tried first."""
    from simcore.formats.demand_file.values import read_values

    with converting(time_unit) as conversion:
        entry = _checked(fields, place)
    time_unit = conversion.unit if conversion.count else time_unit
    try:
        path, *others = _found(entry.file, folders)
        values, spacing, doubts = read_values(path, entry, str(time_unit or ""), flow_unit or "")
        demand = Demand(values=tuple(values), step=entry.step)
    except ModelError as error:
        raise ModelError(*(_of_the_file(one, place) for one in error.problems)) from None
    doubts += [Problem(f"is read, and not {other}", place=str(path)) for other in others]
    vars(demand)[_SOURCE] = _Source(entry, path.absolute(), spacing, tuple(doubts))
    return demand


def _checked(fields: Mapping[str, Any], place: KeyPath) -> DemandFile:
    named = {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value
        for key, value in with_text_keys(fields).items()
    }
    try:
        return DemandFile(**named)
    except ModelError as error:
        raise ModelError(*(problem.under(*place) for problem in error.problems)) from None


def _found(name: str, folders: Sequence[Path]) -> list[Path]:
    """The different files that the name can mean. If there is none, where it was looked for."""
    tried = [folder / as_path(name.replace("\\", "/")) for folder in folders]
    # Not pathlib's tests, which raise on a name that is too long.
    first, *others = [path for path in tried if os.path.exists(path)] or tried[:1]  # noqa: PTH110
    if os.path.exists(first) and not (first.is_file() or first.is_dir()):  # noqa: PTH110
        raise file_error(first, "not an ordinary file")  # a pipe would wait for ever
    return [first, *(other for other in others if not is_same_file(first, other))]


def _warnings(demand: Demand, place: KeyPath, time_unit: object) -> Iterator[Problem]:
    if (source := _source_of(demand)) and demand.step:
        yield from (_of_the_file(doubt, place) for doubt in source.doubts)
        yield from _check_step(source, demand.step, place, time_unit)


def _of_the_file(problem: Problem, place: KeyPath) -> Problem:
    """Its own file and row go into the cause, which leaves the place for the model's line."""
    return Problem(str(problem), place, key="file")


def _check_step(source: _Source, step: float, place: KeyPath, unit: object) -> Iterator[Problem]:
    if source.spacing and (cause := source.spacing.disagreement(step, str(unit or ""))):
        yield Problem(f"{source.entry.file}: {cause}", (*place, "step"))
