"""Imported models whose values depend on the length of the mission in a way that no key can say.

Such a system holds the values for its own mission, and a function that builds it for another.
"""

from collections.abc import Callable

from simcore.model.system import System

# Beside the fields, as a cached property is: copies and pickles keep it, and equality ignores it.
_BUILDER = "_for_mission"


def following_mission(system: System, build: Callable[[float], System]) -> System:
    vars(system)[_BUILDER] = build
    return system


def follows_mission(system: System) -> bool:
    return _BUILDER in vars(system)


def for_mission(system: System, mission: float | None) -> System:
    """The system with the values that hold for this mission."""
    if mission is None or not follows_mission(system):
        return system
    build: Callable[[float], System] = vars(system)[_BUILDER]
    return build(mission)
