"""The best parts of a series to duplicate, within a budget or for a target.

Adding the unit that gains most for its cost, again and again, comes close but can miss when costs
differ. It does bound how far the best design can lie, and a dynamic programme searches that far.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from analytic.arguments import Floats, non_negative, positive, probability, single, whole
from analytic.effort import OutOfReach, check_time

_MAX_ADDED = 100_000
_MAX_DESIGNS = 20_000_000
_ROUNDING = 1 + 1e-12
"""Three units at 0.1 fit a budget of 0.3."""

PerPart = Mapping[Any, float] | Iterable[float]


@dataclass(frozen=True)
class Redundancy:
    """The design that ``best_redundancy`` chose."""

    units: dict[Any, int]
    """Units in parallel for each part, the first included, by its name or its place in the list."""
    cost: float
    """Of the added units."""
    reliability: float
    """Of the whole series."""
    unreliability: float
    """Its complement, computed directly."""


class _Stage(NamedTuple):
    reliability: float
    cost: float
    most: float

    def loss(self, units: int) -> float:
        """-ln R of so many units in parallel. Losses add up along the series."""
        if self.reliability == 1:
            return 0.0
        log_failed = units * math.log1p(-self.reliability)
        if log_failed < -1:
            return -math.log1p(-math.exp(log_failed))
        return -math.log(-math.expm1(log_failed))

    def gain(self, units: int) -> float:
        """What one more unit takes off the loss. It shrinks with each unit."""
        return self.loss(units) - self.loss(units + 1) if units < self.most else 0.0


def best_redundancy(
    parts: PerPart,
    *,
    budget: float | None = None,
    target: float | None = None,
    costs: PerPart | float = 1.0,
    max_units: int | None = None,
) -> Redundancy:
    """The most reliable design within ``budget``, or the cheapest one that reaches ``target``.

    Args:
        parts: The reliabilities of parts in series, by name or in a list. A unit that is added
            works in parallel with its part.
        budget: The most that the added units may cost.
        target: In place of a budget, the reliability to reach.
        costs: The cost of one added unit, for all parts or for each.
        max_units: The most units at any part. 2 allows only doubling.

    Returns:
        A ``Redundancy``, with the number of ``units`` at each part.

    Example:
        One more unit is best spent on the weaker part, for 0.96 × 0.9:

        >>> best = analytic.best_redundancy({"Pump": 0.8, "Valve": 0.9}, budget=1)
        >>> best.units, round(best.reliability, 6)
        ({'Pump': 2, 'Valve': 1}, 0.864)
    """
    if (budget is None) == (target is None):
        raise ValueError("give either budget or target")
    named = _stages(parts, costs, max_units)
    stages = list(named.values())
    if budget is not None:
        units = _within(stages, single(non_negative, "budget", budget) * _ROUNDING)
    else:
        units = _reaching(stages, single(probability, "target", target))
    loss = _loss(stages, units)
    by_name = dict(zip(named, units, strict=True))
    return Redundancy(by_name, _cost(stages, units), math.exp(-loss), abs(math.expm1(-loss)))


def _stages(parts: PerPart, costs: PerPart | float, max_units: int | None) -> dict[Any, _Stage]:
    reliabilities = _by_name(parts) if isinstance(parts, Iterable) else {}
    if not reliabilities:
        raise ValueError("parts must be a list or a dict of one or more reliabilities")
    prices = _by_name(costs) if isinstance(costs, Iterable) else dict.fromkeys(reliabilities, costs)
    if prices.keys() != reliabilities.keys():
        raise ValueError("costs must be one number, or one for each part, named as the parts are")
    most = math.inf if max_units is None else single(whole, "max_units", max_units)
    stages = {}
    for name, given in reliabilities.items():
        reliability = single(probability, f"the reliability of part {name}", given)
        if reliability == 0:
            raise ValueError(f"part {name} never works, so no redundancy can help")
        cost = single(positive, f"the cost of part {name}", prices[name])
        stages[name] = _Stage(reliability, cost, most)
    return stages


def _by_name(values: PerPart) -> dict[Any, float]:
    # A pandas Series has names too, but is no Mapping.
    return dict(values.items() if hasattr(values, "items") else enumerate(values))


def _loss(stages: list[_Stage], units: list[int]) -> float:
    return math.fsum(stage.loss(n) for stage, n in zip(stages, units, strict=True))


def _cost(stages: list[_Stage], units: list[int]) -> float:
    return math.fsum(stage.cost * (n - 1) for stage, n in zip(stages, units, strict=True))


def _within(stages: list[_Stage], budget: float) -> list[int]:
    units, refused = _add_greedily(stages, lambda cost, _: cost > budget)
    if refused is None:
        return units
    designs = _Designs(stages, units, refused)
    return designs.best_within(budget - _cost(stages, units))


def _reaching(stages: list[_Stage], target: float) -> list[int]:
    if target == 1 and any(stage.reliability < 1 for stage in stages):
        raise ValueError("no number of units reaches a target of 1")
    # The target itself is rounded: two units of 0.9 reach 0.99.
    allowed = -math.log(target) * _ROUNDING + 2.0**-53 if target else math.inf
    if _loss(stages, single_units := [1] * len(stages)) <= allowed:
        return single_units
    units, refused = _add_greedily(stages, lambda _, losses: losses.sum() <= allowed)
    loss = _loss(stages, units)
    if refused is None:
        raise ValueError(f"with max_units, the best reliability is {math.exp(-loss):.12g}")
    designs = _Designs(stages, units, refused)
    enough = designs.costs[designs.losses <= (allowed - loss) + 1e-14 * loss].min()
    return designs.best_within(enough + (_ROUNDING - 1) * (_cost(stages, units) + enough))


def _add_greedily(
    stages: list[_Stage], is_past_goal: Callable[[float, Floats], bool]
) -> tuple[list[int], int | None]:
    """The last design short of the goal, and the stage next in turn, if any can still gain."""
    units, cost = [1] * len(stages), 0.0
    losses = np.array([stage.loss(1) for stage in stages])
    queue = sorted((-stage.gain(1) / stage.cost, place) for place, stage in enumerate(stages))
    for _ in range(_MAX_ADDED):
        worth, place = queue[0]
        if worth == 0:
            return units, None
        stage = stages[place]
        cost += stage.cost
        losses[place] = stage.loss(units[place] + 1)
        if is_past_goal(cost, losses):
            return units, place
        units[place] += 1
        heapq.heapreplace(queue, (-stage.gain(units[place]) / stage.cost, place))
    raise OutOfReach(f"the design needs more than {_MAX_ADDED:,} added units")


class _Designs:
    """The designs near the greedy one that no other beats on both cost and loss.

    Priced at what the refused unit gains for its cost, the greedy design has the least
    loss + price × cost at every stage. The best design exceeds that by no more than the refused
    gain. Costs and losses are counted from those of the greedy design.
    """

    def __init__(self, stages: list[_Stage], greedy: list[int], refused: int) -> None:
        gain = stages[refused].gain(greedy[refused])
        self._price, self._slack = gain / stages[refused].cost, gain * (1 + 1e-6)
        self._steps: list[tuple[Floats, Floats]] = []
        self._room = _MAX_DESIGNS
        self.costs: Floats = np.zeros(1)
        self.losses: Floats = np.zeros(1)
        for stage, units in zip(stages, greedy, strict=True):
            check_time()
            self._extend(np.array(self._options(stage, units)))

    def best_within(self, cost: float) -> list[int]:
        design = int(np.flatnonzero(self.costs <= max(cost, self.costs[0]))[-1])
        chosen = []
        for parents, units in reversed(self._steps):
            chosen.append(int(units[design]))
            design = int(parents[design])
        return chosen[::-1]

    def _options(self, stage: _Stage, greedy: int) -> list[tuple[int, float, float]]:
        """The units, cost and loss of each choice that is within the slack."""
        options = [(greedy, 0.0, 0.0)]
        for step in (-1, 1):
            for units in range(greedy + step, _MAX_ADDED + 2 if step > 0 else 0, step):
                cost, loss = (units - greedy) * stage.cost, stage.loss(units) - stage.loss(greedy)
                useless = step > 0 and stage.gain(units - 1) == 0
                if useless or loss + self._price * cost > self._slack:
                    break
                options.append((units, cost, loss))
        return options

    def _extend(self, options: Floats) -> None:
        self._room -= len(options) * len(self.costs)
        if self._room < 0:
            raise OutOfReach(f"there are more than {_MAX_DESIGNS:,} designs to compare")
        costs = np.add.outer(self.costs, options[:, 1]).ravel()
        losses = np.add.outer(self.losses, options[:, 2]).ravel()
        near = np.flatnonzero(losses + self._price * costs <= self._slack)
        near = near[np.lexsort((losses[near], costs[near]))]
        best_cheaper = np.minimum.accumulate(np.concatenate([[math.inf], losses[near][:-1]]))
        kept = near[losses[near] < best_cheaper]
        self.costs, self.losses = costs[kept], losses[kept]
        parents, choices = np.divmod(kept, len(options))
        self._steps.append((parents, options[choices, 0]))
