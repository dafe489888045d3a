"""Laws as constant rates. A time of zero has an infinite one."""

import math
from collections.abc import Iterator

from simcore.model.graph import StandbyGroup
from simcore.model.laws import Empirical, Exponential, FirstOf, Fixed, Gamma, Law, Weibull
from simcore.studies.exact.pieces import Piece

INSTANT = math.inf


def rate_of(law: Law | None, absent: float = 0.0) -> float:
    """NaN if the law has no constant rate."""
    match law:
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


def obstacle(piece: Piece) -> str | None:
    """The first feature that keeps a piece from being a Markov chain."""
    return next((f"{time} is not exponential" for time in _times_with_memory(piece)), None)


def _times_with_memory(piece: Piece) -> Iterator[str]:
    for part in piece.graph.parts:
        component = part.component
        if not math.isfinite(life := rate_of(component.life)):
            yield f"the life of {part.name}"
        if life and math.isnan(rate_of(component.logistic_delay)):
            yield f"the logistic delay of {part.name}"
        if life and math.isnan(rate_of(component.repair)):
            yield f"the repair of {part.name}"
    for name, gate in zip(piece.graph.gate_names, piece.graph.gates, strict=True):
        if isinstance(gate, StandbyGroup) and math.isnan(rate_of(gate.switch_delay)):
            yield f"the switch delay of {name}"
