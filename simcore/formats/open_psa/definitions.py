"""All that a model's files define, and which definition a name means in a scope."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from simcore.formats.by_suffix import OPEN_PSA_SUFFIXES, open_psa_files_in
from simcore.formats.open_psa.includes import expand_includes, included_by
from simcore.formats.open_psa.xml_tree import ROOTS, Element, parse
from simcore.model import limits
from simcore.model.errors import ModelError, Problem, did_you_mean

EVENTS = ("gate", "basic-event", "house-event")
_KINDS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter", "CCF-group")}
_SCOPES = ("define-fault-tree", "define-component")
_WRAPPERS = (*ROOTS, "model-data")
# These read fault trees, or are read only through an element that is itself refused.
_WITHOUT_EFFECT = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
    "define-extern-library",
    "define-extern-function",
)
_WITH_EFFECT = {"define-substitution": "substitutions", "define-alignment": "alignments"}


@dataclass(slots=True, eq=False)
class Definition:
    kind: str
    name: str
    """Its own name if it is public, and its dotted path if not."""
    scope: str
    element: Element
    group: "Definition | None" = None
    """The common-cause group that a basic event is a member of."""


class Definitions:
    """The definitions in a file or a folder of files, and in the files that those include."""

    def __init__(self, path: Path) -> None:
        self.listed: list[Definition] = []
        self.containers: list[Element] = []
        self.left_out: list[Problem] = []
        self._by_name: dict[tuple[str, str], Definition] = {}
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._seen: set[tuple[str, str]] = set()
        files = _files_at(path)
        self._collect([root for file in files for root in self._model_in(file)])
        for group in self.of_kind("CCF-group"):
            self._add_members(group)

    def of_kind(self, kind: str) -> list[Definition]:
        return [definition for definition in self.listed if definition.kind == kind]

    def find(self, name: str, scope: str, kinds: tuple[str, ...]) -> Definition | None:
        """The nearest of these kinds: in the scope, then public, then in the scopes around."""
        for found in self._candidates(name, scope, _family(kinds[0])):
            if found is not None and found.kind in kinds:
                return found
        return None

    def resolve(self, reference: Element, scope: str, kinds: tuple[str, ...]) -> Definition:
        name = reference.required("name")
        if found := self.find(name, scope, kinds):
            return found
        wanted = "event" if kinds[1:] else kinds[0].replace("-", " ")
        if kinds[0] in EVENTS and (other := self.find(name, scope, EVENTS)):
            reference.refuse(f"'{name}' is a {other.kind.replace('-', ' ')}, not a {wanted}")
        known = [definition.name for definition in self.listed if definition.kind in kinds]
        private = [path for path in known if path.endswith(f".{name}")]
        hint = (
            f" '{private[0]}' is private: use that path." if private else did_you_mean(name, known)
        )
        cause = f"undefined {wanted} '{name}'.{hint} If another file defines it, include that file"
        raise ModelError(reference.problem(cause))

    def _candidates(self, name: str, scope: str, family: str) -> Iterator[Definition | None]:
        yield self._by_path.get((family, f"{scope}.{name}"))
        yield self._by_name.get((family, name))
        while scope := scope.rpartition(".")[0]:
            yield self._by_path.get((family, f"{scope}.{name}"))
        yield self._by_path.get((family, name))

    def _model_in(self, file: Path) -> list[Element]:
        roots = self._unread(file, "")
        for root in roots:
            if root.tag not in ROOTS:
                root.refuse(
                    f"not an Open-PSA model, which starts with <opsa-mef>. Found <{root.tag}>"
                )
        return roots

    def _unread(self, file: Path, scope: str) -> list[Element]:
        """A file's root, or nothing if the model has it already."""
        if (key := (os.path.realpath(file), scope)) in self._seen:
            return []
        self._seen.add(key)
        return [parse(file)]

    def _collect(self, roots: list[Element]) -> None:
        waiting = [(root, "", False) for root in reversed(roots)]
        while waiting:
            element, scope, private = waiting.pop()
            inner: list[Element] = []
            if element.tag in _KINDS:
                inner = expand_includes(element)
                self._add(_KINDS[element.tag], element, scope, private)
            elif element.tag == "include":
                inner = self._unread(included_by(element), scope)
            elif element.tag in _SCOPES or element.tag in _WRAPPERS:
                self.containers.append(element)
                inner = element.body
                if element.tag in _SCOPES:
                    scope, private = _inside(element, scope), _is_private(element, private)
            else:
                self._leave_out(element)
            waiting += [(child, scope, private) for child in reversed(inner)]

    def _leave_out(self, element: Element) -> None:
        named = f"<{element.tag}> '{element.attributes.get('name', '')}'".removesuffix(" ''")
        if element.tag in _WITH_EFFECT:
            element.refuse(
                f"{named}: {_WITH_EFFECT[element.tag]} are not modelled, "
                "and leaving one out could change the answer"
            )
        if element.tag not in _WITHOUT_EFFECT:
            hint = did_you_mean(element.tag, [*_KINDS, *_SCOPES, *_WRAPPERS, "include"])
            element.refuse(f"expected a definition, got <{element.tag}>.{hint}")
        what = element.tag.removeprefix("define-").replace("-", " ")
        cause = f"{named} is left out: no {what} is modelled, only the fault tree"
        self.left_out.append(element.problem(cause))

    def _add(self, kind: str, element: Element, scope: str, private: bool) -> Definition:
        name = element.required("name")
        path = f"{scope}.{name}" if scope else name
        definition = Definition(
            kind, path if _is_private(element, private) else name, scope, element
        )
        for table, key in ((self._by_name, definition.name), (self._by_path, path)):
            first = table.setdefault((_family(kind), key), definition)
            if first is not definition:
                element.refuse(f"'{key}' is already defined at {first.element.place}")
        self.listed.append(definition)
        return definition

    def _add_members(self, group: Definition) -> None:
        private = group.name != group.element.required("name")
        for member in part_of(group.element, "members").arguments():
            if member.tag != "basic-event":
                member.refuse(f"a member must be a <basic-event>, got <{member.tag}>")
            name = member.required("name")
            # A group defines its members. Some files also declare them, to give them labels.
            key = ("event", f"{group.scope}.{name}" if private else name)
            event = self._by_name.get(key) or self._add(member.tag, member, group.scope, private)
            if event.group is not None:
                member.refuse(f"'{name}' is already a member of '{event.group.name}'")
            if event.kind != "basic-event" or event.element.body:
                member.refuse(
                    f"'{name}' is already defined at {event.element.place}. "
                    "A member takes its probability from its group"
                )
            event.group = group


def part_of(element: Element, tag: str) -> Element:
    found = [child for child in element.children if child.tag == tag]
    if len(found) != 1:
        element.refuse(f"<{element.tag}> needs one <{tag}>, got {len(found)}")
    return found[0]


def _family(kind: str) -> str:
    return "event" if kind in EVENTS else kind


def _inside(container: Element, scope: str) -> str:
    if scope.count(".") > limits.FILE_NESTING:
        container.refuse(f"components are nested more than {limits.FILE_NESTING} deep")
    return f"{scope}.{container.required('name')}".removeprefix(".")


def _is_private(element: Element, inherited: bool) -> bool:
    role = element.attributes.get("role", "private" if inherited else "public")
    if role not in ("private", "public"):
        element.refuse(f"a role is private or public, got '{role}'")
    return role == "private"


def _files_at(path: Path) -> list[Path]:
    if not os.path.isdir(path):  # noqa: PTH112 - pathlib raises on a name that is too long
        return [path]
    if not (files := open_psa_files_in(path)):
        cause = f"this folder has no Open-PSA files ({', '.join(OPEN_PSA_SUFFIXES)})"
        raise ModelError(Problem(cause, place=str(path)))
    return files
