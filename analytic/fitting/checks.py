"""Requests that no fit can answer."""

import math
from collections.abc import Collection, Mapping

from analytic.arguments import finite, positive, single
from analytic.fitting.families import FAMILIES, POSITIVE, Parameters
from analytic.fitting.sample import Sample


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, got {value!r}")


def read_fixed(law: str, fixed: Mapping[str, float]) -> Parameters:
    if law == "exponential" and set(fixed) == {"mean"}:
        return {"rate": 1 / single(positive, "mean", fixed["mean"])}
    for name in fixed:
        check_choice(f"a fixed parameter of {law}", name, FAMILIES[law].names)
    return {
        name: single(positive if name in POSITIVE else finite, name, value)
        for name, value in fixed.items()
    }


def check_enough(law: str, sample: Sample, fixed: Parameters) -> None:
    times = sample.failed.times
    free = [name for name in FAMILIES[law].names if name not in fixed]
    needed = max(len(free), 2 if "location" in free else 1)
    if times.size < needed:
        found = "all the failures are at the same time" if times.size == 1 else "too little data"
        raise ValueError(
            f"{'there is only one failure' if sample.failures == 1 else found}: {law} needs "
            f"failures at {needed} different times. Fix a parameter, or fit an exponential law"
        )
    if not sample.lives.times.any():
        raise ValueError("all the times are zero, so no law can be fitted")
    if times[0] == 0 and law in ("weibull", "lognormal", "gamma"):
        raise ValueError(
            f"a failure at time 0 is impossible under a {law} law: give its real time, "
            "leave it out, or fit an exponential law"
        )
    if fixed.get("location", -1) >= times[0]:
        raise ValueError(f"location must be below the first failure, {times[0]:g}")
    if free and not sample.exact.times.size:
        latest = max(sample.low.max(), sample.suspended.times.max(initial=0))
        if latest == 0 or (len(free) > 1 and latest <= times[0]):
            raise ValueError(f"too little data: {law} needs failures counted in more periods")


def check_settled(law: str, sample: Sample, parameters: Parameters, log_likelihood: float) -> None:
    """Refuse a search that ran away, to a law of no width or of boundless width."""
    if parameters.get("mean", 0) < 0:
        raise ValueError("a normal law of lives cannot have a mean below zero: try another law")
    finite_numbers = all(map(math.isfinite, (log_likelihood, *parameters.values())))
    if finite_numbers and parameters.get("shape", 1) < 1e9:
        fitted = FAMILIES[law].build(**parameters)
        if 1e-11 * fitted.mean() < fitted.sd() < 1e30 * sample.lives.times.max():
            return
    raise ValueError(f"these data settle no {law} law: fix a parameter, or try another law")
