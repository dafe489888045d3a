"""Which solver simulates a model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.model.system import System
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.cycle.lowering import CycleModel
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.lifetime.lowering import LifetimeModel
from simcore.solvers.rare.tuning import RareModel

SOLVERS: dict[str, tuple[type[CompiledModel[Any]], ...]] = {
    "plain": (LifetimeModel, CycleModel, EventModel),
    "rare": (RareModel,),
}
"""For each method, its solvers in order of preference. The last takes a model or raises."""


def compile_model(
    system: System,
    mission: float,
    times: NDArray[np.float64],
    method: str = "plain",
    period_ends: Sequence[float] = (),
) -> CompiledModel[Any]:
    """The model, lowered for the first of the method's solvers that takes it."""
    for solver in SOLVERS[method]:
        if (state := solver.lower(system, mission, times)) is not None:
            return solver(system, mission, times, state, period_ends)
    raise AssertionError(f"the last solver of the {method} method must not pass a model on")
