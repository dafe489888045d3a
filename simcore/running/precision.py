"""Whether a run has reached the precision that was asked for.

As in sequential analysis, each check of the interval is called a look. Looks are taken at counts
of histories that follow from the totals alone, never from a clock, so threads, workers and
checkpoints do not move the stopping point.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from simcore.model.errors import error_at
from simcore.model.features import is_random, needs_mission
from simcore.model.system import demand_of, graph_of
from simcore.results.intervals import at_the_end
from simcore.results.trust import FailedCheck
from simcore.running.experiment import Experiment
from simcore.running.options import TARGETS
from simcore.solvers.totals import Totals

# Looks fall on one geometric grid whatever the precision, so a run that is resumed with a finer
# one stops where a fresh run would. Points that are clearly too early are skipped.
_LOOK_SPACING = 1.05
_SHARE_OF_FORECAST = 0.85
_FORECAST_EXPONENT = 0.8  # the further a forecast reaches, the less of it is trusted
_LONGEST_SKIP = 8
# While only a failed check keeps a run going, nothing forecasts its end.
_GROWTH_WHILE_UNTRUSTED = 1.25
_CHUNKS_WHILE_UNTRUSTED = 1024


@dataclass(frozen=True)
class Look:
    """The target's estimate after some histories."""

    histories: int
    value: float
    precision: float
    """The interval's half-width over the value, or infinity if there is no value yet."""
    has_enough_failures: bool
    failed_checks: list[FailedCheck]


class StoppingRule:
    def __init__(self, experiment: Experiment, precision: float) -> None:
        system = experiment.compiled.system
        self.precision = precision
        self.target = target_of(experiment)
        self.due = 1
        """The next look is after the first chunk that reaches this many histories."""
        self.latest: Look | None = None
        self._experiment, self._is_random = experiment, is_random(system)

    def ends_run(self, totals: Totals) -> bool:
        if totals.histories < self.due:
            return False
        look = self.look(totals)
        if self._is_met(look) or self._is_settled(look) or self._is_given_up(look):
            return True
        growth = _SHARE_OF_FORECAST * (self.forecast(look) / look.histories) ** _FORECAST_EXPONENT
        if look.failed_checks:
            growth = max(growth, _GROWTH_WHILE_UNTRUSTED)
        skip_to = look.histories * min(growth, _LONGEST_SKIP)
        step = math.ceil(math.log(max(skip_to, look.histories + 1), _LOOK_SPACING))
        self.due = math.ceil(_LOOK_SPACING**step)
        return False

    def forecast(self, look: Look) -> float:
        """The histories that the precision will take, if the error keeps falling as 1/√n."""
        shortfall = look.precision / self.precision
        return look.histories * shortfall * shortfall

    def look(self, totals: Totals) -> Look:
        if self.latest is not None and self.latest.histories == totals.histories:
            return self.latest
        estimates, method = self._experiment.estimates(totals), self._experiment.request.method
        if self.target not in estimates:
            choices = ", ".join(name for name in TARGETS if name in estimates)
            raise error_at(("target",), f"this run has no {self.target}. Choose from {choices}")
        value, _, low, high = at_the_end(estimates[self.target])
        is_known = 0 < value < math.inf and not math.isnan(high - low)
        self.latest = Look(
            totals.histories,
            value,
            precision=(high - low) / 2 / value if is_known else math.inf,
            has_enough_failures=method.has_enough_failures(
                self._experiment.compiled, self.target, totals, estimates
            ),
            failed_checks=self._experiment.failed_checks(totals, estimates),
        )
        return self.latest

    def notes(self, look: Look, ending: str) -> Iterator[str]:
        """What to say if the precision was not met. ``ending`` is how the run ended."""
        if self._is_met(look):
            return
        if not self._is_random:
            yield "Nothing in the model is random, so more histories would be the same."
        elif self._is_settled(look):
            yield f"The precision of {percent(self.precision)} was not reached: mttf is not finite."
        elif self._is_given_up(look):
            yield (
                f"The precision of {percent(self.precision)} was not reached: the result is not "
                f"trusted after {look.histories:,} histories, and {_outlook(look)}."
            )
        else:
            yield (
                f"The precision of {percent(self.precision)} was not reached {ending}: "
                f"{self.status(look)}."
            )

    def status(self, look: Look) -> str:
        after = f"after {look.histories:,} histories"
        if math.isinf(look.precision):
            state = "still zero" if look.value == 0 else "not yet known"
            return f"{self.target} is {state} {after}"
        if look.failed_checks:
            return f"the result is not trusted {after}"
        caveat = "" if look.has_enough_failures else ", with too few failures seen to trust that"
        return f"{self.target} is within {percent(look.precision)} {after}{caveat}"

    def _is_met(self, look: Look) -> bool:
        is_sound = look.has_enough_failures and not look.failed_checks
        return is_sound and look.precision <= self.precision

    def _is_given_up(self, look: Look) -> bool:
        """Whether to end a run whose interval is narrow enough, but fails a check."""
        if not look.failed_checks or look.precision > self.precision:
            return False
        request, plan = self._experiment.request, self._experiment.plan
        is_endless = request.history_cap is None and request.max_seconds is None
        return any(check.is_permanent for check in look.failed_checks) or (
            is_endless and look.histories >= _CHUNKS_WHILE_UNTRUSTED * plan.chunk_size
        )

    def _is_settled(self, look: Look) -> bool:
        """Whether more histories would change nothing."""
        return not self._is_random or (self.target == "mttf" and not math.isfinite(look.value))


def _outlook(look: Look) -> str:
    if any(check.is_permanent for check in look.failed_checks):
        return "more would not change that"
    return "may never be. To go on, set a cap with histories= (--histories) or max_seconds="


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.3g}'):g}%"


def target_of(experiment: Experiment) -> str:
    system = experiment.compiled.system
    if experiment.request.target:
        return experiment.request.target
    if demand_of(system) and needs_mission(system):
        return "lost_production"
    is_repaired = any(part.component.repair for part in graph_of(system).parts)
    return "mean_unavailability" if is_repaired else "unreliability"
