"""Laws as constant rates. A time of zero has an infinite one."""

import math
from collections.abc import Iterator
from itertools import chain

from simcore.model.component import Component
from simcore.model.graph import StandbyGroup
from simcore.model.laws import Empirical, Exponential, FirstOf, Fixed, Gamma, Law, Weibull
from simcore.solvers.exact.pieces import Piece
from simcore.solvers.exact.translation import plainest_law

INSTANT = math.inf
MOST_STAGES = 100


def rate_of(law: Law | None, absent: float = 0.0) -> float:
    """NaN if the law has no constant rate."""
    match law := law and plainest_law(law):
        case None:
            return absent
        case Exponential():
            return law.rate or 1 / law.scale
        case Weibull(shape=1, location=0) | Gamma(shape=1):
            return 1 / law.scale
        case Fixed(value=0):
            return INSTANT
        case Empirical() if not any(law.values):
            return INSTANT
        case FirstOf():
            return sum(map(rate_of, law.laws))
    return math.nan


def stages_of(law: Law) -> list[float]:
    """The rates of exponential stages that add up to the law: none for zero, NaN if none will."""
    if isinstance(law, Gamma) and law.shape % 1 == 0 and law.shape <= MOST_STAGES:
        return [1 / law.scale] * int(law.shape)
    return [] if (rate := rate_of(law)) == INSTANT else [rate]


def outage_of(component: Component) -> list[Law]:
    return [law for law in (component.logistic_delay, component.repair) if law is not None]


def at_start(component: Component) -> tuple[float, float]:
    """The chances of being failed and of working at time zero, with or without a life."""
    if component.life is None:
        return component.fixed_probabilities
    return component.failed_at_start, 1 - component.failed_at_start


def obstacle(piece: Piece) -> str | None:
    """The first feature that keeps a piece from being a Markov chain."""
    with_memory = (f"{time} is not exponential" for time in _times_with_memory(piece))
    return next(chain(with_memory, _other_obstacles(piece)), None)


def _other_obstacles(piece: Piece) -> Iterator[str]:
    if piece.reads_order:
        yield "it depends on the order of failures"
    struck = {node for trigger in piece.graph.triggers for node in trigger.fails}
    for node, part in enumerate(piece.graph.parts):
        component = part.component
        if component.inspection:
            yield f"{part.name} is inspected"
        if part.presence < 1 or part.hazard_share < 1:
            yield f"{part.name} has a common cause that divides no constant rate"
        if component.failed_at_start and component.repair:
            yield f"{part.name} can be under repair from the start"
        if node in struck and rate_of(component.repair) == INSTANT:
            yield f"{part.name} has a common cause and an instant repair"


def _times_with_memory(piece: Piece) -> Iterator[str]:
    for part in piece.graph.parts:
        component = part.component
        if not math.isfinite(life := rate_of(component.life)):
            yield f"the life of {part.name}"
        can_fail = life or piece.graph.triggers
        if can_fail and math.isnan(rate_of(component.logistic_delay)):
            yield f"the logistic delay of {part.name}"
        if can_fail and math.isnan(rate_of(component.repair)):
            yield f"the repair of {part.name}"
    for name, gate in zip(piece.graph.gate_names, piece.graph.gates, strict=True):
        if isinstance(gate, StandbyGroup) and math.isnan(rate_of(gate.switch_delay)):
            yield f"the switch delay of {name}"
