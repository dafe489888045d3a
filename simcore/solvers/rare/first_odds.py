"""A first guess at the odds of the rare kernel's menus, from the survey of its components."""

from collections.abc import Iterator

import numpy as np

from simcore.solvers.rare import quest as records
from simcore.solvers.rare.lowering import BIN_EDGES, STEP_MENUS
from simcore.solvers.rare.quest import Quest
from simcore.solvers.rare.rough_chances import RoughChances
from simcore.solvers.sampling.quantile_tables import Floats


def first_odds(quest: Quest, rough: RoughChances) -> Iterator[tuple[int, Floats, Floats]]:
    """Each menu's start, its first odds, and the odds by which it is explored."""
    plant, chances = quest.plant, rough.chances
    for gate in range(len(plant.components), len(plant.nodes)):
        odds = rough.odds_of_inputs(gate)
        yield plant.fans.array["first_input"][gate], odds, np.ones(len(odds))
    if len(links := plant.links.array):
        yield quest.link_menu, chances[links["node"]], np.ones(len(links))
    for group in plant.groups.array[quest.fallible_groups.array]:
        sizes = np.ones(group["unit_count"] - group["need"] + 1)
        yield quest.marks.array["size_menu"][group["node"]], sizes, sizes
    if len(entangled := quest.entangled.array):
        yield quest.prelude_menu, chances[entangled], np.ones(len(entangled))
    counts = np.arange(records.MOST_PRELUDES + 1, dtype=np.float64)
    for number in range(records.COUNT_MENUS):
        yield (
            quest.prelude_count_menu + number * len(counts),
            np.power(0.4, counts),
            np.ones(len(counts)),
        )
    yield quest.overrun_menu, np.array([0.9, 0.1]), np.ones(2)

    widths = np.diff(BIN_EDGES)
    everywhere = 0.7 * widths + 0.3 / len(widths)
    for number in range(STEP_MENUS):
        step, others_left = divmod(number, records.MOST_STEPS_LEFT)
        # The next failure is the first of all those that must still fit in the window.
        first_of_many = -np.diff((1 - BIN_EDGES) ** (others_left + 1))
        times = first_of_many if step > records.FIRST_STEP else (widths + first_of_many) / 2
        yield quest.time_menus + number * len(widths), times, everywhere
        yield quest.repair_menus + number * len(widths), widths, everywhere
