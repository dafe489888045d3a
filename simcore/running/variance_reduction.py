"""Whether a run to a precision takes control variates. Pilot histories decide, and no clock."""

from dataclasses import replace
from typing import Any

from simcore.results import regression
from simcore.results.intervals import at_the_end
from simcore.results.plain import estimate_all
from simcore.results.variables import VARIABLES
from simcore.running.experiment import Experiment
from simcore.running.methods import Controlled
from simcore.running.planning import Plan
from simcore.running.precision import target_of
from simcore.running.threads import interruptibly
from simcore.solvers.compiled_model import CHUNK_GROWTH, CompiledModel, Job, pilot_histories
from simcore.solvers.controls.lowering import lower_controls
from simcore.solvers.totals import Totals

_PILOT_BATCHES = 64
_FAILURES_TO_JUDGE_BY = 200
_LEAST_GAIN = 1.5
"""They make a history take about so many times as long."""


def with_controls_that_pay(experiment: Experiment) -> Experiment:
    request, plain = experiment.request, experiment.compiled
    if request.precision is None or not plain.batch_size:
        return experiment
    estimator = VARIABLES[target_of(experiment)].estimator
    if estimator is None or not regression.is_corrected(estimator.sums, plain.layout):
        return experiment
    places = regression.places_of_totals(plain.layout).tolist()
    if (controls := lower_controls(plain.system, plain.mission, places)) is None:
        return experiment
    controlled = plain.with_controls(controls)
    if not _may_pay(controlled, estimator.sums, experiment.plan):
        return experiment
    return replace(experiment, compiled=controlled, request=replace(request, method=Controlled()))


def reduction_of(experiment: Experiment, totals: Totals) -> dict[str, Any]:
    """The attributes that say what a result used."""
    if (corrected := regression.corrected(totals, experiment.compiled.controls)) is None:
        return {"variance_reduction": "none"}
    ratio = _variance_ratio(experiment.compiled, target_of(experiment), totals, corrected)
    return {"variance_reduction": "control variates", "variance_ratio": ratio}


def _may_pay(controlled: CompiledModel[Any], sums: str, plan: Plan) -> bool:
    """They are given the benefit of the doubt, since they gain most where failures are rare."""
    histories = _PILOT_BATCHES * controlled.batch_size
    if histories > plan.chunk_size // CHUNK_GROWTH:
        return True
    pilot = interruptibly(
        lambda signals: controlled.run(Job(0, signals), pilot_histories(0, histories))
    )
    if pilot is None or pilot.tally.system[0].failures.total < _FAILURES_TO_JUDGE_BY:
        return True
    return regression.promised_gain(pilot, controlled.controls, sums) > _LEAST_GAIN


def _variance_ratio(
    compiled: CompiledModel[Any], target: str, totals: Totals, corrected: Totals
) -> float:
    """The variance of the target's plain estimate, over that of the corrected one."""
    plain, reduced = (
        at_the_end(estimate_all(compiled, one, compiled.mission, confidence=0.95)[target])[1]
        for one in (totals, corrected)
    )
    return (plain / reduced) ** 2 if reduced > 0 else 1.0
