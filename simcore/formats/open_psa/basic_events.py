"""From Open-PSA events and common-cause groups to components and common causes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from simcore.formats.open_psa.built_ins import Keys
from simcore.formats.open_psa.definitions import Definition, part_of
from simcore.formats.open_psa.expressions import Expressions, Quantity
from simcore.formats.open_psa.xml_tree import Element
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, listing, unknown
from simcore.model.laws import Fixed
from simcore.model.maintenance import Inspection

_FIRST_LEVELS = {"beta-factor": 0, "MGL": 2, "alpha-factor": 1}
_GROUP_PARTS = ("members", "distribution", "factors", "factor")
_OTHER_UNITS = ("years", "years-1", "fit")
DEFAULT_MISSION = 8760.0
# In that mission: enough to be another instant for the simulator, too little to show in 5 digits.
_TEST_DELAY = 1e-5


@dataclass
class Events:
    expressions: Expressions
    reads_before_tests: bool
    """Whether the mission ends just before a test that falls on its end, as other tools have it."""
    is_final: bool
    """If not, another mission may yet be given, so a value that this one makes wrong is let by."""
    follows_mission: bool = False
    """Whether any value would be another for another mission."""
    _too_large: list[Definition] = field(default_factory=list)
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
            return {"failure_probability": self._fixed(value, event, holder, "the probability")}
        if self.reads_before_tests and "inspection" in keys:
            self.follows_mission, mission = True, self.expressions.mission
            with _located(event):
                inspection = Inspection(**keys["inspection"])
            if jumps_at(inspection, mission, is_repair_instant=keys.get("repair") == 0):
                keys["inspection"]["first"] += _TEST_DELAY * mission / DEFAULT_MISSION
                self._postponed.append(event)
        return keys

    def _fixed(self, value: Quantity, owner: Definition, holder: Element, what: str) -> float:
        if value.varies:
            self.follows_mission = True
            self._frozen.append(owner)
        if 0 <= value.number <= 1:
            return value.number
        if self.is_final or not value.varies:
            when = f" at {self.expressions.mission:g} h" * value.varies
            holder.refuse(f"{what} of '{owner.name}' is {value.number:g}{when}, not 0 to 1")
        self._too_large.append(owner)
        return float(value.number > 1)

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
        return self._fixed(value, group, factor, "a factor")

    def notes(self) -> Iterator[Problem]:
        """What a reader of the results must know about the way in which the file was taken."""
        expressions = self.expressions
        if expressions.deviates:
            yield expressions.deviates[0].problem("uncertain parameters are taken at their means")
        for histogram in [each for each in expressions.deviates if each.tag == "histogram"][:1]:
            yield histogram.problem(
                "the second number of a histogram's bin is its value, as in the specification. "
                "SCRAM reads it as a weight, and gives another answer"
            )
        in_other_units = [
            parameter
            for parameter in expressions.parameters
            if parameter.element.attributes.get("unit") in _OTHER_UNITS
        ]
        for affected, note in (
            (self._frozen, "taken as fixed, at the value for the mission's end, since no life, "
             "repair and inspection depend on time in that way. Only results at that end hold"),
            (self._too_large, f"no probability at {expressions.mission:g} h, so another mission "
             "must be given"),
            (self._postponed, "a test that starts or ends with the mission is put off by a moment, "
             "so that the result is the one just before, as in SCRAM"),
            (in_other_units, "used as written, with no conversion of units to hours"),
        ):  # fmt: skip
            if affected:
                names = listing([each.name for each in dict.fromkeys(affected)])
                yield affected[0].element.problem(f"{names}: {note}")

    def notes_on_mission(self) -> Iterator[Problem]:
        """For a copy in a model file, which can no longer follow the mission."""
        if self._frozen or self._postponed:
            yield Problem(f"these values are for a mission of {self.expressions.mission:g} h")


def jumps_at(inspection: Inspection, time: float, *, is_repair_instant: bool) -> bool:
    """Whether a test changes the unavailability at this time, where tools read it before that.

    They do at the end of a test, and at the start of the first.
    """
    duration = inspection.duration.value if isinstance(inspection.duration, Fixed) else 0.0
    if not (duration or is_repair_instant):
        return False
    rounds = max(round((time - inspection.start - duration) / inspection.every), 0)
    jumps = inspection.start, inspection.start + rounds * inspection.every + duration
    return any(math.isclose(jump, time, rel_tol=1e-12) for jump in jumps)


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
