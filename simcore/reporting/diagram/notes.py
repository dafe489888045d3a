"""What the picture cannot show, in sentences to stand under it."""

from collections.abc import Iterator, Sequence

from simcore.model.common_causes import CommonCause
from simcore.model.fault_tree import Dependency
from simcore.model.system import System
from simcore.reporting.diagram.captions import counted, number
from simcore.reporting.diagram.names import Names
from simcore.reporting.diagram.outline import Outline, Rest

_MOST_NAMES = 8
_MOST_OF_A_KIND = 6


def notes_on(system: System, names: Names, outline: Outline) -> Iterator[str]:
    if (tree := system.fault_tree) is not None:
        yield from _first_few("Dependency", [_dependency(one) for one in tree.dependencies])
        in_order = [f"{_listed(one)} can fail only in this order" for one in tree.sequences]
        yield from _first_few("Sequence", in_order)
        apart = [f"only one of {_listed(one)} can be failed" for one in tree.exclusions]
        yield from _first_few("Exclusion", apart)
    causes = [_common_cause(name, cause) for name, cause in system.common_causes.items()]
    yield from _first_few("Common cause", causes)
    aliases = [f"{alias} stands for {name}" for alias, name in names.aliases.items()]
    yield from _first_few("Other name", aliases)
    if unreached := names.unreached():
        yield f"Not drawn: {_listed(unreached)}."
    if any(not isinstance(item, Rest) and item.is_repeated for item in outline.items):
        yield "A black corner marks what is used in several places: one name is one thing."
    if outline.is_folded:
        total = sum(component.count or 1 for component in system.components.values())
        yield f"Grey boxes are folded. The model has {counted(total, 'component')}."


def _dependency(dependency: Dependency) -> str:
    chance = "" if dependency.probability == 1 else f", with p {number(dependency.probability)}"
    return f"a failure of {dependency.trigger} also fails {_listed(dependency.fails)}{chance}"


def _common_cause(name: str, cause: CommonCause) -> str:
    kind = "MGL" if cause.mgl else "α" if cause.alpha else "β"
    factors = [number(factor) for factor in cause.mgl or cause.alpha or (cause.beta or 0,)]
    return f"{name}, of {_listed(cause.of)} ({kind} {_listed(factors)})"


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")


def _first_few(kind: str, sentences: list[str]) -> Iterator[str]:
    yield from (f"{kind}: {sentence}." for sentence in sentences[:_MOST_OF_A_KIND])
    if (more := len(sentences) - _MOST_OF_A_KIND) > 0:
        yield f"{kind}: {more:,} more."
