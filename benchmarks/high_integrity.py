"""Random models of high-integrity plant, of the kinds that engineers give to the rare method.

Each seed gives one model: one to three subsystems in series, which may share a crew. Rates and
repair times are log-uniform over the ranges usual for such equipment, in hours.
"""

import math
import random
from collections.abc import Callable
from typing import Any

import simcore

Block = Any


class _Plant:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.components: dict[str, dict[str, Any]] = {}
        self.common_causes: dict[str, dict[str, Any]] = {}
        self.has_crew = self.chance(0.4)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def between(self, low: float, high: float) -> float:
        return float(f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.2g}")

    def add(self, name: str, count: int, **keys: Any) -> list[str]:
        name = f"{name}{len(self.components)}"
        self.components[name] = {"count": count, **keys}
        return [f"{name}.{number + 1}" for number in range(count)]

    def repaired(
        self, name: str, count: int, rates: tuple[float, float], hours: tuple[float, float]
    ) -> list[str]:
        """Units with constant rates, which may wait for the crew and share a common cause."""
        life = {"exponential": {"rate": self.between(*rates)}}
        keys: dict[str, Any] = {"repair": {"exponential": {"mean": self.between(*hours)}}}
        if self.has_crew and name != "Grid" and self.chance(0.8):
            keys |= {"crew": "fitters", "priority": int(self.chance(0.2))}
        units = self.add(name, count, life=life, **keys)
        if count > 1 and self.chance(0.2):
            self.common_causes[f"Cause{len(self.components)}"] = {
                "of": units,
                "beta": self.between(0.005, 0.1),
            }
        return units

    def standby(self, units: list[Block], need: int = 1) -> Block:
        success = 1 - self.between(1e-3, 0.05) if self.chance(0.75) else 1.0
        dormancy = self.random.choice([0, 0, 0.05, 0.2])
        keys = {"need": need, "switch_success": success, "dormancy": dormancy}
        return {"standby": {"of": units, "revert": False, **keys}}


def _power(plant: _Plant) -> Block:
    """2N or 3N supply: on each side a grid feed, backed by generators that may not start."""
    sides = 3 if plant.chance(0.15) else 2
    feeds: list[Block] = [*plant.repaired("Grid", sides, (3e-6, 2e-4), (2, 48))]
    if sides == 2 and plant.chance(0.25):
        others = plant.repaired("Feed", sides, (3e-6, 2e-4), (4, 200))
        block = plant.random.choice(["series", "parallel"])
        feeds = [{block: list(pair)} for pair in zip(feeds, others, strict=True)]
    each = 2 if sides == 2 and plant.chance(0.2) else 1
    generators = plant.repaired("Generator", sides * each, (2e-4, 5e-3), (8, 200))
    keys = plant.standby([])["standby"]
    groups = [keys | {"of": [feed, *generators[at::sides]]} for at, feed in enumerate(feeds)]
    return {"parallel": [{"standby": group} for group in groups]}


def _pumps(plant: _Plant) -> Block:
    need, spares = plant.random.choice([(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (3, 2)])
    units = plant.repaired("Pump", need + spares, (1e-5, 3e-4), (4, 72))
    if plant.chance(0.3):
        units = units + plant.repaired("Diesel", 1, (5e-4, 5e-3), (12, 200))
    return plant.standby([*units], need)


def _voting(plant: _Plant) -> Block:
    need, count = plant.random.choice([(1, 2), (1, 3), (2, 3), (2, 4), (3, 5)])
    units = plant.repaired("Channel", count, (1e-7, 5e-5), (1, 48))
    return {"k_of_n": {"need": need, "of": units}}


def _transformers(plant: _Plant) -> Block:
    """Seldom failed, and then for months."""
    return {"parallel": plant.repaired("Transformer", 2, (1e-7, 3e-6), (300, 5000))}


def _resets(plant: _Plant) -> Block:
    """Often failed, and then for seconds."""
    count = plant.random.choice([1, 2])
    return {"parallel": plant.repaired("Controller", count, (1e-4, 3e-3), (1e-3, 0.1))}


def _bridge(plant: _Plant) -> Block:
    lines = plant.repaired("Line", 5, (1e-6, 3e-5), (2, 48))
    links = [
        [*ends, line] for ends, line in zip(["sa", "sb", "ab", "at", "bt"], lines, strict=True)
    ]
    return {"network": {"source": "s", "sink": "t", "links": links}}


def _tested(plant: _Plant) -> Block:
    """Trip channels whose failures stay hidden until a proof test."""
    need, count = plant.random.choice([(1, 2), (1, 3), (2, 4)])
    units = plant.add(
        "Trip",
        count,
        life={"exponential": {"rate": plant.between(2e-8, 2e-6)}},
        repair={"fixed": plant.between(4, 24)},
        inspection={"every": plant.random.choice([730, 2190, 4380])},
    )
    return {"k_of_n": {"need": need, "of": units}}


def _wearing(plant: _Plant) -> Block:
    life = {"weibull": {"shape": plant.between(0.8, 3), "scale": plant.between(4e4, 4e5)}}
    repair = {
        "lognormal": {"mu": math.log(plant.between(4, 100)), "sigma": plant.between(0.4, 1.2)}
    }
    return {"parallel": plant.add("Fan", plant.random.choice([2, 3]), life=life, repair=repair)}


def _unattended(plant: _Plant) -> Block:
    """Cold spares that nobody can repair."""
    life = {"weibull": {"shape": plant.between(1, 4), "scale": plant.between(1e5, 1e6)}}
    return plant.standby([*plant.add("Module", plant.random.choice([2, 3, 4]), life=life)])


_SUBSYSTEMS: dict[Callable[[_Plant], Block], int] = {
    _power: 6,
    _pumps: 3,
    _voting: 3,
    _transformers: 3,
    _resets: 2,
    _bridge: 1,
    _tested: 1,
    _wearing: 1,
    _unattended: 1,
}


def high_integrity_model(seed: int) -> simcore.System:
    plant = _Plant(seed)
    count = plant.random.choice([1, 1, 2, 2, 3])
    kinds = plant.random.choices(list(_SUBSYSTEMS), list(_SUBSYSTEMS.values()), k=count)
    blocks = [kind(plant) for kind in kinds]
    has_jobs = any("crew" in component for component in plant.components.values())
    return simcore.System(
        name=", ".join(kind.__name__.lstrip("_") for kind in kinds),
        mission=plant.random.choice([8760, 8760, 43_800, 87_600]),
        components=plant.components,
        structure={"series": blocks},
        crews={"fitters": plant.random.choice([1, 1, 2, 3])} if has_jobs else {},
        common_causes=plant.common_causes,
    )
