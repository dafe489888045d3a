"""The XML of a file that is written: identifiers, formulas for gates, and expressions for laws."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations
from xml.etree.ElementTree import Element

from simcore.formats.open_psa.built_ins import require
from simcore.model.component import Component
from simcore.model.graph import Connection, Node, Parity, StandbyGroup, Vote
from simcore.model.laws import Exponential, Fixed, Law, Weibull
from simcore.model.maintenance import NO_TIME, Inspection, takes_time

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# The letters that every edition of XML allows in a name: Latin, Greek, Cyrillic, kana and Han.
_LETTERS = "A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΆΈ-ΊΌΎ-ΡΣ-ώЁ-ЌЎ-яё-ќぁ-ゔァ-ヺ一-龥_"
_IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(-[{_LETTERS}0-9]+)*")
_WORD = re.compile(f"[{_LETTERS}0-9]+")
LEAST_RATE = 1e-30

Reference = tuple[str, str]
"""The kind of an event, and its name."""


def tag(kind: str, *children: Element, **attributes: object) -> Element:
    element = Element(kind, {key: _legal(str(value)) for key, value in attributes.items()})
    element.extend(children)
    return element


def label(text: str | None) -> list[Element]:
    """The label with this text, if there is any."""
    element = Element("label")
    element.text = _legal(text or "").strip()
    return [element] if element.text else []


def numbers(*values: float) -> list[Element]:
    return [tag("float", value=float(value)) for value in values]


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


class Identifiers:
    """Distinct names that the format allows. One of ``wanted`` that it allows stays as it is."""

    def __init__(self, wanted: Iterable[str]) -> None:
        self._given = {name: name for name in wanted if _IDENTIFIER.fullmatch(name)}
        self._taken = set(self._given)
        self._repeats: dict[str, int] = {}

    def of(self, name: str) -> str:
        if name not in self._given:
            self._given[name] = self.fresh(name)
        return self._given[name]

    def fresh(self, like: str) -> str:
        stem = "-".join(_WORD.findall(unicodedata.normalize("NFKC", like)))
        name = stem = stem if _IDENTIFIER.fullmatch(stem) else f"_{stem}"
        while name in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}-{self._repeats[stem]}"
        self._taken.add(name)
        return name


@dataclass
class GateWriter:
    """The gates of a graph as formulas, in the plain forms that every tool accepts."""

    identifiers: Identifiers
    definitions: list[Element] = field(default_factory=list)

    def add(self, name: str, gate: Node, inputs: list[Reference]) -> Reference:
        """Raises a ValueError that says what the format lacks."""
        match gate:
            case Vote():
                formula = self.vote(name, gate.failed, inputs)
            case Parity():
                formula = self._parity(name, gate.odd, inputs)
            case Connection():
                formula = self._cut(name, gate, inputs)
            case StandbyGroup(dormancy=1):
                formula = self.vote(name, gate.as_vote().failed, inputs)
            case _:
                raise ValueError("standby, unless it is hot")
        return self.define(name, formula)

    def define(self, name: str, formula: Element) -> Reference:
        self.definitions.append(tag("define-gate", formula, name=name))
        return "gate", name

    def vote(self, name: str, failed: int, inputs: list[Reference]) -> Element:
        if 1 < failed < len(inputs):
            return tag("atleast", *self._distinct(name, inputs), min=failed)
        elements = [_element(event) for event in dict.fromkeys(inputs)]
        return tag("or" if failed == 1 else "and", *elements) if elements[1:] else elements[0]

    def _parity(self, name: str, odd: bool, inputs: list[Reference]) -> Element:
        event, *rest = inputs
        for other in rest[:-1]:
            event = self._helper(name, tag("xor", *self._distinct(name, [event, other])))
        formula = tag("xor", *self._distinct(name, [event, rest[-1]])) if rest else _element(event)
        return formula if odd else tag("not", formula)

    def _cut(self, name: str, network: Connection, links: list[Reference]) -> Element:
        """Takes out one junction after another, and links its neighbours to each other instead."""
        cut: dict[int, dict[int, Reference]] = defaultdict(dict)
        first = len(self.definitions)

        def link(start: int, end: int, failed: Reference) -> None:
            if end in cut[start]:
                failed = self._helper(name, self.vote(name, 2, [cut[start][end], failed]))
            cut[start][end] = cut[end][start] = failed

        for ends, failed in zip(network.ends, links, strict=True):
            link(*ends, failed)
        while inner := [junction for junction in cut if junction not in (0, network.sink)]:
            junction = min(inner, key=lambda junction: len(cut[junction]))
            around = cut.pop(junction)
            for neighbour in around:
                del cut[neighbour][junction]
            for start, end in combinations(around, 2):
                either = self.vote(name, 1, [around[start], around[end]])
                link(start, end, self._helper(name, either))
        # Dead ends leave gates that nothing reads, and those would be taken for top events.
        formula = _element(cut[0][network.sink])
        self.definitions[first:] = _read_by(formula, self.definitions[first:])
        return formula

    def _distinct(self, name: str, inputs: list[Reference]) -> list[Element]:
        """No formula may list an event twice, so a repeat goes through a gate of its own."""
        seen: dict[Reference, None] = {}
        for event in inputs:
            seen[self._helper(name, _element(event)) if event in seen else event] = None
        return [_element(event) for event in seen]

    def _helper(self, name: str, formula: Element) -> Reference:
        return self.define(self.identifiers.fresh(name), formula)


def _element(event: Reference) -> Element:
    return tag(event[0], name=event[1])


def _read_by(formula: Element, gates: list[Element]) -> list[Element]:
    """Those that a formula depends on, of gates that each come after their inputs."""
    needed = {formula.get("name")}
    for gate in reversed(gates):
        if gate.get("name") in needed:
            needed.update(element.get("name") for element in gate.iter())
    return [gate for gate in gates if gate.get("name") in needed]


def expression_for(component: Component) -> Element:
    """Raises a ValueError that says what the format lacks."""
    life, repair = component.life, component.repair
    if life is None:
        return numbers(component.fixed_probabilities[0])[0]
    require(component.logistic_delay in (None, NO_TIME), "logistic delay")
    if isinstance(life, Weibull) and not (repair or component.failed_at_start):
        require(life.location >= 0, "Weibull life with a negative location")
        if not takes_time(component.inspection):
            return _over_time("Weibull", life.scale, life.shape, life.location)
    beside = " with repair, inspection or failed_at_start" if isinstance(life, Weibull) else ""
    rate = _rate(life, f"{life.key} life{beside}")
    if needs_least_rate(component):
        rate = LEAST_RATE
    elif rate == 0:
        return _over_time("exponential", 0)
    if component.inspection is not None:
        require(not component.failed_at_start, "inspection with failed_at_start")
        return _periodic_test(rate, repair, component.inspection)
    if repair is None and not component.failed_at_start:
        return _over_time("exponential", rate)
    return _over_time("GLM", component.failed_at_start, rate, _repair_rate(repair))


def needs_least_rate(component: Component) -> bool:
    """Whether it never fails in service, and yet can be down."""
    never_fails = isinstance(component.life, Exponential) and component.life.rate == 0
    return never_fails and bool(component.failed_at_start or takes_time(component.inspection))


def _periodic_test(rate: float, repair: Law | None, inspection: Inspection) -> Element:
    calendar = (inspection.every, inspection.start)
    if not takes_time(inspection):
        repair_rate = () if repair == NO_TIME else (_repair_rate(repair),)
        return _over_time("periodic-test", rate, *repair_rate, *calendar)
    duration = inspection.duration
    if not isinstance(duration, Fixed) or duration.value > inspection.every:
        raise ValueError("inspection whose duration is random, or longer than its period")
    # It does not age, is out of service, is never harmed, and shows every failure.
    test = (0, duration.value, 0, 1, 0)
    return _over_time("periodic-test", rate, 0, _repair_rate(repair), *calendar, *test)


def _repair_rate(repair: Law | None) -> float:
    return 0.0 if repair is None else _rate(repair, f"{repair.key} repair, only exponential")


def _rate(law: Law, what: str) -> float:
    if isinstance(law, Exponential):
        return law.rate or 1 / law.scale
    if isinstance(law, Weibull) and (law.shape, law.location) == (1, 0):
        return 1 / law.scale
    raise ValueError(what)


def _over_time(kind: str, *arguments: float) -> Element:
    return tag(kind, *numbers(*arguments), tag("system-mission-time"))
