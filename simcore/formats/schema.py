"""The JSON Schema of the model file, read off the model's classes."""

import ast
import inspect
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic.fields import FieldInfo

from simcore.formats.demand_file.entry import DemandFile
from simcore.formats.model_file import FORMAT_VERSION
from simcore.model.component import NEEDS, Component, Mode
from simcore.model.crews import Crew, read_crew
from simcore.model.demand import Demand, read_demand
from simcore.model.expected import VARIABLES, Measured, read_answer, read_variable
from simcore.model.fault_tree import GATES, Dependency, Not, read_event
from simcore.model.laws import LAWS, Exponential, Scipy, read_duration, read_life
from simcore.model.maintenance import PREVENTIVE_NEEDS, LastRun, Preventive, read_restoration
from simcore.model.phases import read_phase_demand
from simcore.model.scalars import read_name, read_rate, read_text, read_time
from simcore.model.short_forms import SHORT_FORMS
from simcore.model.shutdowns import Shutdown
from simcore.model.structure import BLOCKS, read_item, read_one_item
from simcore.model.system import System
from simcore.model.value import Keyed, Value

Schema = dict[str, Any]

_TYPES = {float: "number", int: "integer", bool: "boolean", str: "string"}
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
# An editor takes the name 007 for a number, and the name true for a truth value.
_TEXT = ["string", "number", "boolean"]
_WITH_UNIT = {"type": ["number", "string"], "pattern": r"^[-+]?[\d._]+([eE][-+]?\d+)?\s*[a-zA-Z/]"}
_ONE_OR_SEVERAL: dict[type[Value], str] = {Dependency: "fails", Shutdown: "of"}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _list_or_item(array: Schema) -> Schema:
    return {"if": {"type": "array"}, "then": array, "else": array["items"]}


_READERS: dict[Callable[[Any], Any], Schema] = {
    read_text: {"type": _TEXT},
    read_name: _ref("name"),
    read_life: _ref("law"),
    read_duration: _ref("duration"),
    read_item: _ref("item"),
    read_one_item: _list_or_item(
        {"type": "array", "items": _ref("item"), "minItems": 1, "maxItems": 1}
    ),
    read_crew: _ref("crew"),
    read_phase_demand: {"if": {"const": 0}, "else": _ref("demand")},
    read_event: _ref("event"),
    read_restoration: _ref("restoration"),
    read_demand: _ref("demand"),
    read_answer: _ref("answer"),
    read_variable: {"enum": list(VARIABLES)},
}


def model_schema() -> Schema:
    """The schema, for editors. Only ``load`` checks what needs the whole model, such as names."""
    system = _object(System)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "simcore model",
        **system,
        "properties": {
            "simcore": {"description": "The version of the file format.", "const": FORMAT_VERSION},
            "$schema": {"description": "Where an editor finds this schema.", "type": "string"},
            **system["properties"],
        },
        "required": ["simcore", *system["required"]],
        "$defs": {
            "name": {"type": _TEXT, "pattern": r"\S"},
            "law": _keyed(LAWS),
            "duration": _scalar_or(_ref("law"), _WITH_UNIT | {"minimum": 0}),
            "item": _scalar_or(_keyed(BLOCKS), _ref("name")),
            "event": _scalar_or(_keyed(GATES), _ref("name")),
            "crew": _scalar_or(_object(Crew), {"type": "integer", "minimum": 1}),
            "restoration": _scalar_or(
                _object(LastRun), {"type": "number", "minimum": 0, "maximum": 1}
            ),
            "demand": _scalar_or(
                {
                    "if": {"required": ["file"]},
                    "then": _object(DemandFile),
                    "else": _object(Demand),
                },
                {"type": "number", "exclusiveMinimum": 0},
            ),
            "answer": _scalar_or(_object(Measured), {"type": "number"}),
        },
    }


def _scalar_or(mapping: Schema, scalar: Schema) -> Schema:
    # Unlike anyOf, this lets a validator report what is wrong inside the mapping.
    return {"if": {"type": "object"}, "then": mapping, "else": scalar}


def _keyed(family: Mapping[str, type[Keyed]]) -> Schema:
    return {
        "type": "object",
        "properties": {key: _body(member) for key, member in family.items()},
        "additionalProperties": False,
        "minProperties": 1,
        "maxProperties": 1,
    }


def _body(kind: type[Keyed]) -> Schema:
    whole = _object(kind)
    if kind.listed_field is not None:
        return _scalar_or(whole, whole["properties"][kind.listed_field])
    if kind.bare_field is None:
        return whole
    bare = whole["properties"][kind.bare_field]
    if kind is Not:
        bare = _list_or_item({**bare, "maxItems": 1})
    return {**bare, "description": whole["description"]}


def _object(kind: type[Value]) -> Schema:
    hints, fields = get_type_hints(kind, include_extras=True), kind.model_fields
    docstrings = _docstrings_of_fields(kind)
    schema: Schema = {
        "description": _prose((inspect.getdoc(kind) or "").partition("\n\n")[0]),
        "type": "object",
        "properties": {
            name: _property(hints[name], field, docstrings.get(name))
            for name, field in fields.items()
        },
        "additionalProperties": False,
    }
    if required := [name for name, field in fields.items() if field.is_required()]:
        schema["required"] = required
    if kind.forms:
        schema["oneOf"] = [_only(form, kind.forms) for form in kind.forms]
    if key := _ONE_OR_SEVERAL.get(kind):
        names = schema["properties"][key]
        schema["properties"][key] = _list_or_item(names) | {"description": names["description"]}
    if kind is Shutdown:
        schema["anyOf"] = [{"required": ["every"]}, {"required": ["first"]}]
    if kind is Preventive:
        needs = {**PREVENTIVE_NEEDS, "check_every": "warning"}
        schema["dependentRequired"] = {key: [needed] for key, needed in needs.items()}
    if kind is Scipy:
        schema["properties"]["parameters"]["properties"] = {"loc": _WITH_UNIT, "scale": _WITH_UNIT}
    if kind in (Component, Mode):
        schema.pop("required", None)
        for short, (key, parameter) in SHORT_FORMS.items():
            about = {"description": f"The {parameter} of an exponential {key}."}
            schema["properties"][short] = _object(Exponential)["properties"][parameter] | about
        forms = [*(kind.forms or [("life",)]), *((key,) for key in _spellings("life")[1:])]
        schema["oneOf"] = [_only(form, forms) for form in forms]
        schema["not"] = {"required": _spellings("repair")}
    if kind is Component:
        # With modes, a key may serve a mode's own life or repair.
        schema["if"] = {"not": {"required": ["modes"]}}
        schema["then"] = {
            "dependentSchemas": {
                spelt: {"anyOf": [{"required": [one]} for one in _spellings(needed)]}
                for key, needed in NEEDS.items()
                for spelt in _spellings(key)
            }
        }
    return schema


def _spellings(key: str) -> list[str]:
    return [key, *(short for short, (whole, _) in SHORT_FORMS.items() if whole == key)]


def _only(form: tuple[str, ...], forms: Iterable[tuple[str, ...]]) -> Schema:
    others = {key: False for other in forms if other != form for key in other}
    return {"required": list(form), "properties": others}


def _docstrings_of_fields(kind: type[Value]) -> dict[str, str]:
    """pydantic would read them too, but as each class is made, which slows every start."""
    found = {}
    for base in (base for base in reversed(kind.__mro__) if issubclass(base, Value)):
        [definition] = ast.parse(inspect.getsource(base)).body
        assert isinstance(definition, ast.ClassDef)
        for statements in pairwise(definition.body):
            match statements:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = text
    return found


def _property(hint: Any, field: FieldInfo, docstring: str | None) -> Schema:
    schema = _of_type(hint, field.metadata)
    if docstring:
        schema = {**schema, "description": _prose(docstring)}
    if isinstance(field.default, int | float):
        schema = {**schema, "default": field.default}
    return schema


def _of_type(hint: Any, notes: Iterable[Any] = ()) -> Schema:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _of_type(arguments[0], [*arguments[1:], *notes])
    notes = [each for note in notes for each in getattr(note, "metadata", [note])]
    for note in reversed(notes):
        if (reader := getattr(note, "func", None)) in _READERS:
            return dict(_READERS[reader])
    if origin in (Union, UnionType):
        [given] = (argument for argument in arguments if argument is not NoneType)
        return _of_type(given, notes)
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple:
        return _array(arguments) | _limits(notes, {"min_length": "minItems"})
    if origin is dict:
        keys, values = map(_of_type, arguments)
        mapping = {"type": "object", "propertyNames": keys, "additionalProperties": values}
        return mapping | _limits(notes, {"min_length": "minProperties"})
    if any(getattr(note, "func", None) in (read_time, read_rate) for note in notes):
        return _WITH_UNIT | _limits(notes, _BOUNDS)
    if hint in _TYPES:
        return {"type": _TYPES[hint]} | _limits(notes, _BOUNDS)
    return _object(hint)


def _array(items: tuple[Any, ...]) -> Schema:
    if items[-1] is ...:
        return {"type": "array", "items": _of_type(items[0])}
    size = {"minItems": len(items), "maxItems": len(items)}
    return {"type": "array", "prefixItems": [_of_type(item) for item in items], **size}


def _limits(notes: list[Any], keywords: Mapping[str, str]) -> Schema:
    return {
        keyword: getattr(note, name)
        for note in notes
        for name, keyword in keywords.items()
        if hasattr(note, name)
    }


def _prose(docstring: str) -> str:
    return " ".join(docstring.replace("``", "'").split())
