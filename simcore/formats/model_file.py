"""The model file: from its text to a System, and back."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from simcore.formats.document import as_document
from simcore.formats.emit import as_json, as_yaml
from simcore.formats.yaml_tree import Tree, read_tree
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.scalars import describe, is_number
from simcore.model.system import System, build_quietly, warnings_about
from simcore.model.value import cached

FORMAT_VERSION = 1


@cached
def dump_model(system: System) -> str:
    """The text of a system's model file."""
    with _collector_paused():
        return as_yaml(_versioned(system))


def dump_json(system: System) -> str:
    return as_json(_versioned(system)) + "\n"


def _versioned(system: System) -> dict[str, Any]:
    return {"simcore": FORMAT_VERSION, **as_document(system)}


def read_model(text: str, source: str) -> tuple[System, list[Problem]]:
    """The system in a model file's text, and the doubts about it. Messages name ``source``."""
    with _collector_paused():
        return _built(read_tree(text, source))


def _built(tree: Tree) -> tuple[System, list[Problem]]:
    try:
        fields = _fields(tree.root)
        if isinstance(components := fields.get("components"), dict):
            fields["components"] = _with_twins_shared(components)
        system = build_quietly(fields)
    except ModelError as error:
        raise ModelError(*_in_file_order(error, tree)) from None
    return system, [tree.locate(doubt) for doubt in warnings_about(system)]


def _with_twins_shared(entries: dict[str, Any]) -> dict[str, Any]:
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


def _fields(root: Any) -> dict[str, Any]:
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
def _collector_paused() -> Iterator[None]:
    """A large file makes millions of objects and no garbage: looking for some doubles the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
