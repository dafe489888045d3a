"""One running unit with spares on standby, at constant rates and with no repair."""

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, non_negative, plain, probability, single, whole

_MAX_UNITS = 20


def standby(
    t: ArrayLike,
    rate: ArrayLike,
    *,
    count: int = 2,
    spare_rate: ArrayLike | None = None,
    dormancy: ArrayLike = 0.0,
    switch_success: ArrayLike = 1.0,
    switch_rate: ArrayLike = 0.0,
    unreliability: bool = False,
) -> float | Floats:
    """The reliability of a standby group in which one unit runs, and nothing is repaired.

    Args:
        t: The time, or an array of times.
        rate: The failure rate of the first unit.
        count: The number of units, the first included. At most 20.
        spare_rate: The failure rate of a spare once it runs. By default, ``rate``.
        dormancy: A waiting spare fails at this share of ``spare_rate``.
        switch_success: The probability that a switch-over succeeds.
        switch_rate: The failure rate of the switch, which must work at each switch-over.
        unreliability: Give F(t), so that a small one stays accurate.

    Returns:
        R(t), or F(t) with ``unreliability=True``.

    Example:
        With one cold spare, R(t) = (1 + λt) exp(-λt), which is 2 / e here:

        >>> round(analytic.standby(1000, rate=0.001), 4)
        0.7358
    """
    rates = _transition_rates(rate, count, spare_rate, dormancy, switch_success, switch_rate)
    states = _transitions(rates * non_negative("t", t)[..., np.newaxis, np.newaxis])[..., -1, :]
    total = states[..., 0] if unreliability else states[..., 1:].sum(axis=-1)
    return plain(np.minimum(total, 1.0))


def standby_mttf(
    rate: ArrayLike,
    *,
    count: int = 2,
    spare_rate: ArrayLike | None = None,
    dormancy: ArrayLike = 0.0,
    switch_success: ArrayLike = 1.0,
    switch_rate: ArrayLike = 0.0,
) -> float | Floats:
    """The mean life of the group that `standby` describes."""
    rates = _transition_rates(rate, count, spare_rate, dormancy, switch_success, switch_rate)
    lives = np.zeros(rates.shape[:-1])
    for state in range(1, rates.shape[-1]):
        out = rates[..., state, :]
        onward = (out * np.where(out > 0, lives, 0.0)).sum(axis=-1)
        with np.errstate(divide="ignore"):
            lives[..., state] = (1 + onward) / out.sum(axis=-1)
    return plain(lives[..., -1])


def _transition_rates(
    rate: ArrayLike,
    count: int,
    spare_rate: ArrayLike | None,
    dormancy: ArrayLike,
    switch_success: ArrayLike,
    switch_rate: ArrayLike,
) -> Floats:
    """From state to lower state: 0 is failed, then by spares left, a spare or the first running."""
    units = int(single(whole, "count", count))
    if units > _MAX_UNITS:
        raise ValueError(f"count must be at most {_MAX_UNITS}, got {units}")
    first, spare, ageing, success, switch = np.broadcast_arrays(
        non_negative("rate", rate),
        non_negative("spare_rate", rate if spare_rate is None else spare_rate),
        probability("dormancy", dormancy),
        probability("switch_success", switch_success),
        non_negative("switch_rate", switch_rate),
    )
    rates = np.zeros((*first.shape, 2 * units + 1, 2 * units + 1))
    for alone, running in ((1, spare), (1 + units, first)):
        rates[..., alone, 0] = running
        for left in range(1, units):
            state = alone + left
            rates[..., state, 0] = running * (1 - success)
            rates[..., state, left] += running * success
            rates[..., state, state - 1] += left * ageing * spare
            rates[..., state, alone] += switch  # A dead switch is as good as no spare.
    return rates


def _transitions(flows: Floats) -> Floats:
    """The matrix exponential of a chain that never returns to a state, from rates × time.

    Unlike scipy's expm it adds only positive terms, so the smallest entries keep their digits.
    """
    identity = np.eye(flows.shape[-1])
    _, halvings = np.frexp(flows.sum(axis=-1).max(initial=1.0))
    flows = np.ldexp(flows, -halvings)
    leaving = flows.sum(axis=-1, keepdims=True)
    step = flows + identity * (1 - leaving)
    total = np.broadcast_to(identity, flows.shape)
    for order in range(len(identity) // 2 + 20, 0, -1):
        total = identity + step @ total / order
    total = total / np.e
    for _ in range(halvings):
        leaving = 2 * leaving
        # The diagonal is known, and setting it keeps rounding errors from doubling at each step.
        total = np.where(identity, np.exp(-leaving), total @ total)
    return total
