"""Correct or prevent: the best age at which to replace a part."""

from analytic import replacement
from analytic.effort import OutOfReach
from simcore.model.errors import ModelError
from simcore.model.laws import Law, read_life
from simcore.solvers.exact.translation import analytic_law


def best_replacement(
    law: Law, *, planned_cost: float, failure_cost: float
) -> replacement.Replacement:
    """The replacement age of least cost per unit of time, which is infinite for "run to failure".

    ``failure_cost`` is the whole cost of a replacement after a failure, the part included.
    """
    try:
        return replacement.best_replacement(
            analytic_law(read_life(law)), planned_cost=planned_cost, failure_cost=failure_cost
        )
    except ModelError:
        raise
    except (ValueError, OutOfReach) as error:
        raise ModelError(f"cannot find a replacement age: {error}") from None
