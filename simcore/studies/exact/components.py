"""The behaviour of a component that depends on no other."""

from dataclasses import replace

import numpy as np

from analytic.convolution import Lifetime
from analytic.laws import Law
from analytic.quadrature import graded_marks, integrate
from analytic.renewal import Alternating
from simcore.model import laws
from simcore.model.component import Component
from simcore.studies.exact.behaviour import EXACT, ON_A_GRID, Behaviour, Floats
from simcore.studies.exact.translation import analytic_law

OWN = ""
"""The name under which a lone component's details stand. Equal components share a behaviour."""

_LATEST = np.array([1e300])


def component_behaviour(component: Component, mission: float) -> Behaviour:
    if component.life is None:
        return _chance(*component.fixed_probabilities)
    if component.repair is None:
        return _unrepaired(analytic_law(component.life), mission)
    outage = [law for law in (component.logistic_delay, component.repair) if law is not None]
    process = Alternating(analytic_law(component.life), [*map(analytic_law, outage)], mission)
    is_closed = len(outage) == 1 and all(
        isinstance(law, laws.Exponential) for law in (component.life, *outage)
    )
    behaviour = Behaviour(
        method="closed form" if is_closed else "renewal equation",
        tolerance=EXACT if is_closed else ON_A_GRID,
        state=process.state,
        intensity=process.intensity,
        long_run=process.long_run,
        jumps=process.failure_atoms(),
        breakpoints=process.breakpoints(),
    )
    return _with_own(behaviour, process.failures(), process.downtime() / mission)


def lasting(method: str, tolerance: float, life: Lifetime) -> Behaviour:
    """The behaviour of anything whose failure is final."""

    def state(times: Floats) -> tuple[Floats, Floats]:
        return np.asarray(life.unreliability(times)), np.asarray(life.reliability(times))

    def long_run() -> tuple[float, float]:
        down, up = state(_LATEST)
        return down[0], up[0]

    times, chances = life.atoms()
    return Behaviour(
        method,
        tolerance,
        state,
        intensity=lambda times: np.asarray(life.density(times)),
        long_run=long_run,
        jumps=(times[times > 0], chances[times > 0]),
        breakpoints=life.breakpoints(),
    )


def _unrepaired(life: Law, mission: float) -> Behaviour:
    behaviour = lasting("closed form", EXACT, life)
    marks = graded_marks(mission, life.breakpoints())
    downtime = integrate(lambda times: behaviour.state(times)[0][None], marks, EXACT / 20)[0]
    return _with_own(behaviour, float(life.unreliability(mission)), downtime / mission)


def _chance(failed: float, working: float) -> Behaviour:
    behaviour = Behaviour(
        "fixed probability",
        EXACT,
        state=lambda times: (np.full(len(times), failed), np.full(len(times), working)),
        intensity=np.zeros_like,
        long_run=lambda: (failed, working),
    )
    return _with_own(behaviour, failed, failed)


def _with_own(behaviour: Behaviour, failures: float, unavailability: float) -> Behaviour:
    details = {
        "component_failures": {OWN: failures},
        "component_unavailability": {OWN: unavailability},
    }
    return replace(behaviour, details=details)
