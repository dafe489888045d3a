"""How many lives and repair times of each component are drawn ahead."""

import math
from collections.abc import Sequence

from simcore.compiler.lanes import LANES
from simcore.model.graph import Part
from simcore.solvers.event.draw_state import Batch, DrawsAhead
from simcore.solvers.event.state import Component
from simcore.solvers.sampling.draws import SMOOTH, Stream
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.streams import STEP

_MOST_BATCHES = 1024
"""More would not stay in the processor's cache."""


def plan_draws(
    parts: Sequence[Part], components: Sequence[Component], samplers: Samplers, duration: float
) -> list[Batch]:
    """It gives the components their rows of ``draws``."""
    counts = [
        _batches_for(component, samplers, duration) if part.component.repair else 0
        for part, component in zip(parts, components, strict=True)
    ]
    share, batches = _MOST_BATCHES / max(2 * sum(counts), _MOST_BATCHES), list[Batch]()
    for part, component, wanted in zip(parts, components, counts, strict=True):
        if count := int(wanted * share):
            component.repairs = _add_batches(batches, component.repair, count)
            # A life from some age is made from its stream's bits.
            if part.component.restoration == 1 and not part.component.age:
                component.lives = _add_batches(batches, component.life, count)
    return batches


def _batches_for(component: Component, samplers: Samplers, duration: float) -> int:
    life, repair = component.life.law, component.repair.law
    if life.kind != SMOOTH or repair.kind != SMOOTH:
        return 0
    cycle = max(samplers.median(life) + samplers.median(repair), duration / _MOST_BATCHES)
    # One batch costs as much as two single draws. A mean is mostly a little above the median.
    return math.ceil((0.8 * duration / cycle + 1) / LANES) if duration > cycle else 0


def _add_batches(batches: list[Batch], stream: Stream, count: int) -> DrawsAhead:
    first, law = len(batches) * LANES, stream.law
    keys = ((stream.key + int(STEP) * LANES * number) % 2**64 for number in range(count))
    batches += (Batch(key, law.start, law.scale, law.offset) for key in keys)
    return DrawsAhead(first, len(batches) * LANES)
