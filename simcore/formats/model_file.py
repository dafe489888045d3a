"""The model file: from its text to a System, and back. A sweep's labels are lines of it."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from simcore.formats.demand_file import with_files_read
from simcore.formats.yaml_tree import Tree, read_tree
from simcore.formats.yaml_writer import Numbers, OneLine, as_json, as_line, as_yaml
from simcore.model.component import Component
from simcore.model.crews import Crew
from simcore.model.demand import Demand
from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.fault_tree import FaultTree
from simcore.model.features import all_features_of
from simcore.model.laws import Scipy, is_scipy_distribution
from simcore.model.phases import Phase
from simcore.model.scalars import describe, is_number
from simcore.model.structure import Nested
from simcore.model.system import System, build_quietly, warnings_about
from simcore.model.units import converting
from simcore.model.value import Keyed, Value, cached, given_fields

FORMAT_VERSION = 1


@cached
def dump_model(system: System) -> str:
    """The text of a system's model file."""
    with collector_paused():
        return as_yaml(_versioned(system))


def can_be_saved(system: System) -> bool:
    """False if it has a scipy distribution of the user's own."""
    laws = (use.value for use in all_features_of(system).get("laws", ()))
    return all(law.can_be_saved for law in laws if isinstance(law, Scipy))


def dump_json(system: System) -> str:
    return as_json(_versioned(system)) + "\n"


def _versioned(system: System) -> dict[str, Any]:
    return {"simcore": FORMAT_VERSION, **as_document(system)}


def read_model(
    text: str, source: str, folders: Sequence[Path] = ()
) -> tuple[System, list[Problem]]:
    """The system in a model file's text, and the warnings about it. Messages name ``source``.

    A demand's file is looked for in ``folders``. With none, no file is ever read.
    """
    with collector_paused():
        return _built(read_tree(text, source), folders)


def _built(tree: Tree, folders: Sequence[Path]) -> tuple[System, list[Problem]]:
    on_demand: list[Problem] = []
    try:
        fields = _system_fields(tree.root)
        if folders:
            fields, on_demand = with_files_read(fields, folders)
        if isinstance(components := fields.get("components"), dict):
            with converting(fields.get("time_unit"), is_final=False):
                fields["components"] = with_duplicates_shared(components)
        system = build_quietly(fields)
    except ModelError as error:
        raise ModelError(*_in_file_order(error, tree)) from None
    return system, [tree.locate(warning) for warning in (*on_demand, *warnings_about(system))]


def with_duplicates_shared(entries: dict[str, Any]) -> dict[str, Any]:
    """A large plant has few kinds of component, and each kind is checked once."""
    kinds: dict[str, Component] = {}
    components = {}
    for name, entry in entries.items():
        if (written := repr(entry)) not in kinds:
            try:
                kinds[written] = Component(**entry)
            except (ModelError, TypeError):
                return entries  # for the system to report every fault, each in its place
        components[name] = kinds[written]
    return components


def _system_fields(root: Any) -> dict[str, Any]:
    if not isinstance(root, dict):
        raise ModelError(
            f"not a model file, which starts with 'simcore: {FORMAT_VERSION}'. "
            f"Found {describe(root)}"
        )
    if "simcore" not in root:
        raise ModelError(
            f"missing key 'simcore'. Start the file with 'simcore: {FORMAT_VERSION}', "
            "the version of its format"
        )
    _check_version(root["simcore"])
    # Editors find the schema of a JSON file under "$schema".
    return {key: value for key, value in root.items() if key not in ("simcore", "$schema")}


def _check_version(version: Any) -> None:
    if is_number(version) and version == FORMAT_VERSION:
        return
    cause = f"expected the format version, {FORMAT_VERSION}, got {describe(version)}"
    if is_number(version) and version > FORMAT_VERSION and version.is_integer():
        cause = (
            f"the file is in format {version}, and this simcore reads format {FORMAT_VERSION}. "
            "Upgrade simcore"
        )
    raise error_at(("simcore",), cause)


def _in_file_order(error: ModelError, tree: Tree) -> list[Problem]:
    return [tree.locate(problem) for problem in sorted(error.problems, key=tree.line_of)]


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large file makes millions of objects and no garbage: looking for some doubles the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def as_document(system: System) -> dict[str, Any]:
    """A system as the mappings, lists and scalars of its model file."""
    document = _fields(system)
    if system.crews and not any(isinstance(crew, Crew) for crew in system.crews.values()):
        document["crews"] = OneLine(system.crews)
    return document


def _fields(value: Value) -> dict[str, Any]:
    return _entries(given_fields(value))


def _entries(mapping: dict[str, Any]) -> dict[str, Any]:
    entries, by_identity = {}, {}
    for key, value in mapping.items():
        try:
            # Thousands of names can stand for one component.
            if id(value) not in by_identity:
                by_identity[id(value)] = _plain(value)
            entries[key] = by_identity[id(value)]
        except ModelError as error:
            raise ModelError(*(problem.under(key) for problem in error.problems)) from None
    return entries


def _plain(value: Any) -> Any:
    if isinstance(value, (str, float, int, Decimal)):
        return value
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return _entries(value)
    if isinstance(value, Nested):
        return {value.key: _body(value, on_one_line=value.depth == 1)}
    if isinstance(value, Keyed):
        return OneLine({value.key: _body(value, on_one_line=True)})
    if isinstance(value, Demand):
        return _demand(value)
    if isinstance(value, Component | FaultTree):
        return _fields(value)
    if isinstance(value, Phase):
        return _fields(value) | ({"ageing": OneLine(value.ageing)} if value.ageing else {})
    return OneLine(_fields(value))


def _demand(demand: Demand) -> dict[str, Any]:
    fields = given_fields(demand)
    key = "values" if demand.values else "steps"
    listed = Numbers(demand.values or map(list, demand.steps or ()))
    if not listed.is_long:
        return OneLine({**fields, key: listed})
    del fields[key]  # It comes last, where it hides no other key.
    return {**fields, key: listed}


def _body(value: Keyed, on_one_line: bool) -> Any:
    if value.bare_field is not None:
        return _plain(getattr(value, value.bare_field))
    if value.listed_field and list(given_fields(value)) == [value.listed_field]:
        return _plain(getattr(value, value.listed_field))
    if isinstance(value, Scipy) and not value.can_be_saved:
        raise ModelError(
            f"{value.name} is your own scipy distribution. It can be simulated but not saved: a "
            "file holds only the laws that scipy.stats has a name for"
        )
    return OneLine(_fields(value)) if on_one_line else _fields(value)


def as_label(value: object) -> str:
    """A value of a sweep as one line of a model file. It must be one that a model has accepted."""
    entry = _entry(value)
    return entry if isinstance(entry, str) else as_line(entry)


def read_label(label: str) -> Any:
    """The inverse of ``as_label``. A name stays a name, whatever it looks like to YAML."""
    if label == as_line(None):
        return None
    try:
        value = read_tree(f"value: {label}", "a label").root["value"]
    except ModelError:
        return label
    return value if label.startswith(("{", "[")) or is_number(value) else label


def _entry(value: Any) -> Any:
    import numpy as np  # Only sweeps need it, and reading a model must not load it.

    if is_scipy_distribution(value):
        value = Scipy.from_frozen(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _entry(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_entry, value))
    if isinstance(value, Value):
        try:
            return _plain(value)
        except ModelError:  # it holds a law of the user's own
            return repr(value)
    return value if isinstance(value, float | int | None) else str(value)
