"""Correct or prevent: the best age at which to replace a part."""

from analytic import replacement
from analytic.effort import OutOfReach
from simcore.model.errors import ModelError
from simcore.model.laws import Law, read_life
from simcore.solvers.exact.translation import analytic_law


def best_replacement(
    law: Law, *, planned_cost: float, failure_cost: float
) -> replacement.Replacement:
    """The age at which to replace a part, for the lowest long-run cost per unit of time.

    Args:
        law: The law of the part's life.
        planned_cost: The cost of a replacement before failure.
        failure_cost: The whole cost of a replacement after a failure, the part included.

    Returns:
        A ``Replacement``, with the best ``age``, its ``cost_rate`` and the ``saving``. The age is
        infinite if it is cheapest to run the part to failure.

    Example:
        For a life that is uniform up to 1000 h, these costs have their optimum at half of that:

        >>> law = simcore.Uniform(low=0, high=1000)
        >>> round(simcore.best_replacement(law, planned_cost=1, failure_cost=5).age)
        500
    """
    try:
        return replacement.best_replacement(
            analytic_law(read_life(law)), planned_cost=planned_cost, failure_cost=failure_cost
        )
    except ModelError:
        raise
    except (ValueError, OutOfReach) as error:
        raise ModelError(f"cannot find a replacement age: {error}") from None
