"""What a reader of a result must be told beside the numbers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from simcore.engine.totals import Totals
from simcore.model import laws, limits
from simcore.model.chance import has_chance, laws_of
from simcore.model.forcing import obstacle_to_forcing
from simcore.model.graph import Graph, Priority, Spares, activators
from simcore.model.remembering import remembered
from simcore.model.scipy_law import Scipy
from simcore.model.system import System, doubts_about, graph_of
from simcore.results.variables import Estimate

_FEW_FAILURES = 30
_RARE = 0.01
_NOTICEABLE = 1e-6
_MOST_OF_A_KIND = 5


@remembered
def notes_on_model(system: System) -> tuple[str, ...]:
    doubts = [f"{doubt}." for doubt in doubts_about(system)]
    shifts = [
        f"{place}: {shift}"
        for place, law in laws_of(system)
        for cause in laws.causes_of(law)
        if (shift := _shift_of_mean(cause))
    ]
    # A reader of another format leaves what it assumed in the description.
    lines = (system.description or "").splitlines()
    assumed = [line.removeprefix("Note: ") for line in lines if line.startswith("Note: ")]
    return (
        *_shortened(assumed),
        *_shortened(doubts),
        *_shortened(shifts),
        *_conventions(graph_of(system)),
    )


def notes_on_run(
    system: System, totals: Totals, estimates: Mapping[str, Estimate], *, carried_on: bool
) -> Iterator[str]:
    failed = int(totals.tally.curve.array["first_failures"].sum())
    if not failed:
        yield (
            f"No system failure was seen in {totals.histories:,} histories. The intervals show "
            "what so many cannot rule out, and ratios over failures are unknown."
        )
    elif failed < min(_FEW_FAILURES, totals.histories):
        yield f"Only {failed} of the histories saw a system failure, so the errors are rough."
    is_rare = failed < min(_FEW_FAILURES, totals.histories * _RARE)
    if is_rare and has_chance(system) and obstacle_to_forcing(system) is None:
        yield 'For failures this rare, pass method="rare" (--method rare).'
    mttf = estimates["mttf"][0]
    if np.isinf(mttf):
        yield "mttf is infinite: the system may never fail."
    elif np.isnan(mttf) and carried_on:
        yield (
            f"mttf is unknown: a history ran {limits.EVENTS_IN_A_HISTORY:,} events past the "
            "mission with no system failure. The system may never fail."
        )
    elif np.isnan(mttf):
        yield (
            "mttf is unknown: some histories had not failed by the end of the mission. Pass "
            "until_failure=True (--until-failure) to carry them on."
        )


def _conventions(graph: Graph) -> Iterator[str]:
    """The points on which tools for dynamic trees disagree, where the model meets them."""
    spares = {node: gate for node, gate in graph.numbered_gates() if isinstance(gate, Spares)}
    if not spares.keys().isdisjoint(activators(graph)):
        yield (
            "Spare gates are nested, and tools differ there. Here an inner gate claims spares "
            "even while it is not in use, and they stay dormant until it is."
        )
    holders = Counter(node for gate in spares.values() for node in gate.inputs)
    contested = [n for n, gate in spares.items() if any(holders[used] > 1 for used in gate.inputs)]
    ordered = [node for node, gate in graph.numbered_gates() if isinstance(gate, Priority)]
    restricted = [node for restriction in graph.restrictions for node in restriction.inputs]
    sensitive = graph.below(*contested, *ordered, *restricted)
    dependents = [node for trigger in graph.triggers for node in trigger.fails]
    if sum(node in sensitive for node in dependents) > 1:
        yield (
            "The order of dependents may matter, and tools differ there. Here they fail one at "
            "a time, in the order of the file."
        )


def _shortened(notes: list[str]) -> list[str]:
    if len(notes) <= _MOST_OF_A_KIND:
        return notes
    return [*notes[:_MOST_OF_A_KIND], f"The same holds for {len(notes) - _MOST_OF_A_KIND} more."]


def _shift_of_mean(law: laws.SingleLaw) -> str | None:
    """A sentence for a law whose mean, as simulated, is not the textbook's."""
    match law:
        case laws.Normal():
            z = min(law.mean / law.sd, 40.0)
            shift = law.sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / special.ndtr(z)
            if shift > _NOTICEABLE * law.mean:
                return (
                    "the normal law is conditioned on being positive, so its mean is "
                    f"{law.mean + shift:.7g}, not {law.mean:.7g}."
                )
        case laws.Weibull() if law.location < 0:
            with np.errstate(over="ignore"):
                hazard = float(np.power(-law.location / law.scale, law.shape))
            unshifted = law.scale * special.gamma(1 + 1 / law.shape)
            return (
                f"{-100 * np.expm1(-hazard):.3g}% of draws are below zero and count as zero, so "
                f"the mean is {unshifted * special.gammaincc(1 / law.shape, hazard):.7g}, "
                f"not {unshifted + law.location:.7g}."
            )
        case Scipy() if (below := law.frozen().cdf(0)) > _NOTICEABLE:
            return (
                f"{100 * below:.3g}% of draws are below zero and count as zero, raising the mean."
            )
    return None
