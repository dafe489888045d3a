"""From basic events, house events and common-cause groups to components and common causes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from simcore.formats.open_psa.built_ins import Keys
from simcore.formats.open_psa.definitions import Definition, part_of
from simcore.formats.open_psa.elements import Element
from simcore.formats.open_psa.expressions import Expressions
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, unknown
from simcore.model.maintenance import Inspection

_FIRST_LEVELS = {"beta-factor": 0, "MGL": 2, "alpha-factor": 1}
_GROUP_PARTS = ("members", "distribution", "factors", "factor")
_OTHER_UNITS = ("years", "years-1", "fit")
# Far enough to be another instant for the simulator, and too little to show in five digits.
_MOMENT = 1e-5


@dataclass
class Events:
    expressions: Expressions
    reads_before_tests: bool
    """Whether the mission ends just before a test that falls on its end, as other tools have it."""
    _frozen: list[Definition] = field(default_factory=list)
    _postponed: list[Definition] = field(default_factory=list)

    def component(self, event: Definition) -> Component:
        element = event.element
        if event.kind == "house-event":
            keys: Keys = {"failure_probability": float(_is_set(element))}
        elif event.group is not None:
            keys = self._keys(
                event, part_of(event.group.element, "distribution"), event.group.scope
            )
        elif not element.body:
            element.refuse(f"the basic event '{event.name}' has no probability")
        else:
            keys = self._keys(event, element, event.scope)
        with _located(event):
            return Component(description=element.label, **keys)

    def _keys(self, event: Definition, holder: Element, scope: str) -> Keys:
        value = self.expressions.value_in(holder, scope)
        if value.law is None or (keys := value.law.keys()) is None:
            if not 0 <= value.number <= 1:
                holder.refuse(f"the probability of '{event.name}' is {value.number:g}, not 0 to 1")
            self._frozen += [event] if value.varies else []
            return {"failure_probability": value.number}
        if self.reads_before_tests and keys.get("repair") == 0:
            with _located(event):
                inspection = Inspection(**keys["inspection"])
            if falls_on(inspection, self.expressions.mission):
                keys["inspection"]["first"] += _MOMENT
                self._postponed.append(event)
        return keys

    def common_cause(self, group: Definition, members: list[str]) -> CommonCause:
        element = group.element
        if (model := element.required("model")) == "phi-factor":
            element.refuse(f"phi-factor groups are not modelled. Use {', '.join(_FIRST_LEVELS)}")
        if model not in _FIRST_LEVELS:
            element.refuse(unknown("common-cause model", model, _FIRST_LEVELS))
        factors = [self._factor(group, factor) for factor in _factors_in(element, model)]
        if model == "beta-factor":
            keys: Keys = {"beta": factors[0]}
        elif model == "MGL":
            keys = {"mgl": factors}
        else:
            # Only the ratios of alpha factors count, and files do not always scale them to 1.
            total = sum(factors) if abs(sum(factors) - 1) > 1e-3 and any(factors) else 1
            keys = {"alpha": [factor / total for factor in factors]}
        with _located(group):
            return CommonCause(of=tuple(members), split="probability", **keys)

    def _factor(self, group: Definition, factor: Element) -> float:
        value = self.expressions.value_in(factor, group.scope)
        if not 0 <= value.number <= 1:
            factor.refuse(f"a factor of '{group.name}' is {value.number:g}, not 0 to 1")
        self._frozen += [group] if value.varies else []
        return value.number

    def notes(self) -> Iterator[Problem]:
        """What a reader of the results must know about the way in which the file was taken."""
        expressions = self.expressions
        if expressions.deviates:
            yield expressions.deviates[0].problem("uncertain parameters are taken at their means")
        in_other_units = [
            parameter
            for parameter in expressions.parameters
            if parameter.element.attributes.get("unit") in _OTHER_UNITS
        ]
        end = f"{expressions.mission:g}"
        for affected, note in (
            (self._frozen, f"taken as fixed, at the value for a mission of {end}, since no life, "
             "repair and inspection depend on time in that way"),
            (self._postponed, f"tested {_MOMENT:g} h late, so that the result at {end} h "
             "is the one just before the test that falls there"),
            (in_other_units, "used as written, with no conversion of units to hours"),
        ):  # fmt: skip
            if affected:
                yield affected[0].element.problem(f"{listing([a.name for a in affected])}: {note}")


def falls_on(inspection: Inspection, time: float) -> bool:
    """Whether one of the inspections starts at this time."""
    rounds = max(round((time - inspection.start) / inspection.every), 0)
    return math.isclose(inspection.start + rounds * inspection.every, time, rel_tol=1e-12)


def listing(names: list[str], shown: int = 5) -> str:
    more = f" and {len(names) - shown:,} more" if names[shown:] else ""
    return ", ".join(f"'{name}'" for name in names[:shown]) + more


def _is_set(house_event: Element) -> bool:
    for constant in house_event.arguments(0, 1):
        if constant.tag not in ("constant", "bool"):
            constant.refuse(f"a house event holds a <constant>, got <{constant.tag}>")
        return constant.truth()
    return False


def _factors_in(group: Element, model: str) -> list[Element]:
    """In the order of their levels. One with no level follows the one before it."""
    listed = []
    for part in group.body:
        if part.tag not in _GROUP_PARTS:
            part.refuse(unknown("part of a group", part.tag, _GROUP_PARTS))
        listed += part.arguments() if part.tag == "factors" else [part] * (part.tag == "factor")
    if not listed or (model == "beta-factor" and listed[1:]):
        group.refuse(f"the {model} model cannot have {len(listed)} factors")
    by_level: dict[int, Element] = {}
    level = first = _FIRST_LEVELS[model]
    for factor in listed:
        if factor.tag != "factor":
            factor.refuse(f"expected <factor>, got <{factor.tag}>")
        if "level" in factor.attributes and model != "beta-factor":
            level = factor.whole_number("level")
        if level in by_level or not first <= level < first + len(listed):
            factor.refuse(f"{model} levels go up from {first} with no gap or repeat, got {level}")
        by_level[level] = factor
        level += 1
    return [by_level[level] for level in sorted(by_level)]


@contextmanager
def _located(definition: Definition) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        place = definition.element.place
        raise ModelError(*(p.under(definition.name).at(place) for p in error.problems)) from None
