"""Times that are allowed, but probably in the wrong unit."""

from collections.abc import Iterator
from typing import NamedTuple

from simcore.model.component import Component, components_by_mode
from simcore.model.errors import KeyPath, Problem
from simcore.model.laws import Fixed, rough_mean
from simcore.model.value import cached

_MOST_LIVES_IN_A_MISSION = 1e6
_ADVICE = "Check their units"


class _Means(NamedTuple):
    """Those of a component, or of one of its modes. None is for a time that it does not have."""

    path: KeyPath
    life: float | None
    repair: float | None


def slips_in(components: dict[str, Component], unit: str | None) -> Iterator[Problem]:
    """Two times of one component that cannot well both be right."""
    for name, component in components.items():
        for path, (short, short_time), (long, long_time) in _disorders(component):
            cause = (
                f"{short}, {_spelt(short_time, unit)}, is shorter than {long}, "
                f"{_spelt(long_time, unit)}. {_ADVICE}"
            )
            yield Problem(cause, ("components", name, *path))


def slips_of_mission(
    components: dict[str, Component], unit: str | None, mission: float
) -> Iterator[Problem]:
    """One for the longest repair and one for the shortest life: the mission may be at fault."""
    means = [(name, one) for name, component in components.items() for one in _means(component)]
    length = _spelt(mission, unit)
    if repairs := [(one.repair, name, one.path) for name, one in means if one.repair]:
        repair, name, path = max(repairs, key=lambda entry: entry[0])
        if mission < repair:
            cause = f"the mission, {length}, is shorter than its repair, {_spelt(repair, unit)}"
            yield Problem(f"{cause}. {_ADVICE}", ("components", name, *path))
    if lives := [(one.life, name, one.path) for name, one in means if one.life and not one.repair]:
        life, name, path = min(lives, key=lambda entry: entry[0])
        if life * _MOST_LIVES_IN_A_MISSION < mission:
            cause = (
                f"its mean life, {_spelt(life, unit)}, is under a millionth of the mission, "
                f"{length}. {_ADVICE}, and that a rate is not given as a mean"
            )
            yield Problem(cause, ("components", name, *path))


def _parts(component: Component) -> list[tuple[KeyPath, Component]]:
    if not component.modes:
        return [((), component)]
    return [(("modes", name), mode) for name, mode in components_by_mode(component).items()]


@cached
def _means(component: Component) -> list[_Means]:
    # A fixed life is a schedule, such as a batch's, and no statistic that was copied from a table.
    return [
        _Means(path, None, None)
        if part.life is None or isinstance(part.life, Fixed)
        else _Means(path, rough_mean(part.life), rough_mean(part.repair) if part.repair else None)
        for path, part in _parts(component)
    ]


_Time = tuple[str, float]


@cached
def _disorders(component: Component) -> list[tuple[KeyPath, _Time, _Time]]:
    """For each part, the first time that should be longer than another, and is not."""
    found = []
    for (path, part), (_, life, repair) in zip(_parts(component), _means(component), strict=True):
        if life is None:
            continue
        pairs = [("its mean life", life, "its repair", repair)]
        if delay := part.logistic_delay:
            pairs.append(("its mean life", life, "its logistic delay", rough_mean(delay)))
        if test := part.inspection:
            pairs.append(("its test interval", test.every, "its repair", repair))
            pairs.append(("its test interval", test.every, "a test", rough_mean(test.duration)))
        if (work := part.preventive) and (interval := work.age or work.every):
            pairs.append(
                ("its preventive interval", interval, "the work", rough_mean(work.duration))
            )
        for short, short_time, long, long_time in pairs:
            if long_time is not None and short_time < long_time:
                found.append((path, (short, short_time), (long, long_time)))
                break
    return found


def _spelt(time: float, unit: str | None) -> str:
    return f"{time:.6g} {unit or ''}".strip()
