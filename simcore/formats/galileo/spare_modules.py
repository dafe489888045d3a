"""Which events of a Galileo file can be dormant, and where tools disagree about it.

Storm cuts a tree into modules at the inputs of its spare gates, and activates each as a whole.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from simcore.formats.galileo.parser import EVENT, SIDE_EFFECTS, Element
from simcore.model.errors import Problem, listing

Name = TypeVar("Name", bound=Hashable)


def reached(start: Iterable[Name], edges: Mapping[Name, Iterable[Name]]) -> set[Name]:
    found = set(start)
    unvisited = list(found)
    while unvisited:
        new = set(edges.get(unvisited.pop(), ())) - found
        found |= new
        unvisited += new
    return found


def module_links(
    inputs: Mapping[Name, Sequence[Name]], spare_gates: Container[Name]
) -> dict[Name, list[Name]]:
    """A module is all that is joined, upwards or downwards, by gates other than spare gates."""
    links = defaultdict(list)
    for gate, children in inputs.items():
        for child in () if gate in spare_gates else children:
            links[gate].append(child)
            links[child].append(gate)
    return links


class SpareModules:
    def __init__(self, elements: Mapping[str, Element], inputs: Mapping[str, list[str]], top: str):
        self._elements, self._top = elements, top
        self._spare_gates = {n: inputs[n] for n, e in elements.items() if e.kind == "spare_gate"}
        beside = [name for name, element in elements.items() if element.kind in SIDE_EFFECTS]
        live = reached([top, *self._spare_gates, *beside], inputs).difference(beside)
        self._all_inputs = {name: inputs[name] for name in inputs.keys() - beside}
        self._inputs = {name: children for name, children in inputs.items() if name in live}
        self._links = module_links(self._inputs, self._spare_gates) if self._spare_gates else {}
        self._spared = self._below(child for held in self._spare_gates.values() for child in held)
        self._top_module = reached([top], self._links)
        self.dormant = self._spared - self._top_module
        """What ages at its dorm while it is not in use."""

    def warnings(self) -> Iterator[Problem]:
        spares = (
            child
            for gate, children in self._spare_gates.items()
            if self._elements[gate].spelling != "hsp"
            for child in children[1:]
        )
        waiting = self._below(spares) & self.dormant
        yield from self._about(
            [name for name, dorm in self._dorms(waiting).items() if dorm is None],
            "no dorm=, so a waiting spare ages as fast as one in use, as in Storm. DFTCalc's "
            "default is 0. Write dorm=0 for a cold spare, or dorm=1 for a hot one",
        )

    def notes(self) -> Iterator[Problem]:
        yield from self._about(
            self._slowed(self._spared & self._top_module),
            "in use from the start, whatever dorm= says, as in Storm: the top also reaches that "
            "spare, or a part of it, without a spare gate",
        )
        yield from self._about(
            list(dict.fromkeys(self._against_spelling())),
            "dorm= decides how fast a waiting spare ages, and not csp or hsp, as in Storm",
        )
        yield from self._about(
            list(dict.fromkeys(self._read_from_outside())),
            "also read by a gate beside its spare gate. Storm takes all that this gate reads for "
            "part of the spare and may never activate it, so its answer can differ. Here only "
            "what lies under a spare that is not in use is dormant",
        )

    def _against_spelling(self) -> Iterator[str]:
        for spelling, expected in (("csp", (0, None)), ("hsp", (1,))):
            gates = (g for g in self._spare_gates if self._elements[g].spelling == spelling)
            spares = self._below(child for gate in gates for child in self._inputs[gate][1:])
            dorms = self._dorms(spares & self.dormant)
            yield from (name for name, dorm in dorms.items() if dorm not in expected)

    def _read_from_outside(self) -> Iterator[str]:
        """Storm's modules also grow through gates that nothing uses."""
        links = module_links(self._all_inputs, self._spare_gates) if self._spare_gates else {}
        for gate, children in self._spare_gates.items():
            for name in children:
                module, below = reached([name], links), self._below([name])
                outside = module - below
                holds_more = gate in outside or self._top in below
                differs = outside if name in self.dormant else holds_more
                if differs and self._slowed(reached(module, self._all_inputs)):
                    yield name

    def _below(self, names: Iterable[str]) -> set[str]:
        return reached(names, self._inputs)

    def _dorms(self, names: set[str]) -> dict[str, float | None]:
        """Of the events with a life among these, in the order of the file."""
        events = (self._elements[name] for name in names)
        return {
            event.name.as_name(): event.settings.get("dormancy")
            for event in sorted(events, key=lambda event: (event.name.line, event.name.text))
            if event.kind == EVENT and "life" in event.settings
        }

    def _slowed(self, names: set[str]) -> list[str]:
        return [name for name, dorm in self._dorms(names).items() if dorm not in (None, 1)]

    def _about(self, names: list[str], cause: str) -> Iterator[Problem]:
        if names:
            yield Problem(f"{listing(names)}: {cause}", place=self._elements[names[0]].name.place)
