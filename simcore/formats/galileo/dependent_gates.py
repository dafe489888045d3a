"""Dependencies that fail gates, as DFTCalc reads them. In a model, they fail only components."""

from collections.abc import Container, Mapping

from simcore.formats.galileo.parser import EVENT, Element
from simcore.formats.galileo.spare_modules import reached
from simcore.model.errors import Problem, listing

_NEVER_FAILS = {"life": {"exponential": {"rate": 0}}}


def rewrite_dependent_gates(
    elements: dict[str, Element], inputs: dict[str, list[str]], dormant: Container[str]
) -> list[Problem]:
    """Put each such gate under an "or" with its trigger. Returns the notes on that."""
    dependents: dict[str, None] = {}
    stand_ins = []
    for name in [name for name, element in elements.items() if element.kind == "dependencies"]:
        trigger, *fails = inputs[name]
        for gate in [child for child in dict.fromkeys(fails) if elements[child].kind != EVENT]:
            if gate not in dependents:
                dependents[gate] = None
                _put_under_or(gate, elements, inputs)
            fails = [child for child in fails if child != gate]
            # The trigger as an input could make a cycle, or put a spare in use.
            is_entangled = any(n == gate or n in dormant for n in reached([trigger], inputs))
            if elements[name].settings.get("probability", 1) == 1 and not is_entangled:
                inputs[gate].append(trigger)
            else:
                stand_ins.append(event := _unused(f"{gate}/{name}", elements))
                elements[event] = Element(elements[name].name, EVENT, _NEVER_FAILS, ())
                inputs[gate].append(event)
                fails.append(event)
        inputs[name] = [trigger, *fails]
        if not fails:
            del elements[name], inputs[name]
    return [
        Problem(f"{listing(names)}: {cause}")
        for names, cause in (
            ([*dependents], "a gate under a dependency fails with the trigger, as in DFTCalc, and "
             "its inputs do not. Storm refuses such a file"),
            (stand_ins, "an added event, which stands for a gate's failure by a dependency and is "
             "never repaired"),
        )
        if names
    ]  # fmt: skip


def _put_under_or(gate: str, elements: dict[str, Element], inputs: dict[str, list[str]]) -> None:
    own = _unused(f"{gate}/own", elements)
    elements[own], inputs[own] = elements[gate], inputs[gate]
    elements[gate], inputs[gate] = Element(elements[gate].name, "or", {}, ()), [own]


def _unused(name: str, elements: Mapping[str, Element]) -> str:
    while name in elements:
        name += "_"
    return name
