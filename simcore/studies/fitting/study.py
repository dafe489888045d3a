"""Fit a law to each machine of a log."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from analytic.fitting import LAWS, LawFit, fit_law, rank_laws, trend
from simcore.formats.logs import Log, ReadingOptions, read_logs
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError, ModelWarning
from simcore.model.laws import read_life
from simcore.studies.fitting.result import Fit

_CAUSES = {"fatigue": (1.5, 2.5), "wear or corrosion": (3.0, 4.0)}
_NEAR_ONE = (2 / 3, 1.5)


@spelt_out
def fit(
    data: Any,
    *,
    law: str = "weibull",
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    ranks: str | None = None,
    regress: str | None = None,
    **reading: Unpack[ReadingOptions],
) -> Fit | dict[str, Fit]:
    """Fit a law to a file, a DataFrame, an array or a list. ``law="best"`` ranks them all.

    Several machines give a dict by machine. One that cannot be fitted is left out, with a warning.
    """
    logs = read_logs(data, options=reading)
    fits = fit_each(
        logs,
        law=law,
        method=method,
        fixed=fixed,
        confidence=confidence,
        ranks=ranks,
        regress=regress,
    )
    return fits[0] if len(logs) == 1 else {str(one.machine): one for one in fits}


def fit_each(logs: Sequence[Log], *, law: str, regress: str | None, **options: Any) -> list[Fit]:
    """The fits of the machines that have one. It is an error if none has."""
    if law not in (*LAWS, "best"):
        raise ModelError(f"law must be one of {', '.join(LAWS)} or best, got {law!r}")
    if not isinstance(options["fixed"], Mapping | None):
        raise ModelError("fixed must map parameters to values, such as {'shape': 3}")
    if regress is not None:
        if options["method"] == "mle":
            raise ModelError("regress applies only to method 'rank'")
        options["regress"] = regress
    fits, refusals = [], []
    for log in logs:
        try:
            fits.append(_fit_log(log, law, options))
        except (ValueError, ModelError) as error:
            refusals.append(f"{log.machine}: {error}" if log.machine else str(error))
    if not fits:
        raise ModelError("\n".join(refusals))
    for refusal in refusals:
        warnings.warn(f"no fit for {refusal}", ModelWarning, stacklevel=4)
    return fits


def _fit_log(log: Log, law: str, options: dict[str, Any]) -> Fit:
    lives = log.low, log.high, log.count
    ranking = rank_laws(*lives, **options) if law == "best" else []
    best = ranking[0] if ranking else fit_law(*lives, law=law, **options)
    return Fit(
        law=read_life({best.name.removesuffix("3"): best.parameters}),
        name=best.name,
        method=best.method,
        parameters=best.parameters,
        intervals=best.intervals,
        confidence=options["confidence"],
        mtbf=best.mean,
        sd=best.sd,
        b10=best.b10,
        log_likelihood=best.log_likelihood,
        aicc=best.aicc,
        goodness=best.goodness,
        suggestion=_shape_suggestion(best),
        warnings=best.warnings + _trend_warnings(log),
        machine=log.machine,
        time_unit=log.time_unit,
        reading=log.reading,
        ranking=tuple(ranking),
        evidence=best,
    )


def _shape_suggestion(fit: LawFit) -> str | None:
    """Only what holds over the whole interval of a Weibull shape."""
    if not fit.name.startswith("weibull") or "shape" not in fit.intervals:
        return None
    low, high = fit.intervals["shape"]
    if high < 1:
        return "The shape is below 1, which suggests early failures."
    if low <= 1:
        if _NEAR_ONE[0] < low and high < _NEAR_ONE[1]:
            return "The shape is near 1, which suggests random failures."
        return "The shape's interval holds 1: random failures cannot be ruled out."
    for cause, (least, most) in _CAUSES.items():
        if least <= low and high <= most:
            return f"The shape is between {least:g} and {most:g}, which suggests {cause}."
    return "The shape is above 1: failures grow likelier with age. Its interval points to no cause."


def _trend_warnings(log: Log) -> tuple[str, ...]:
    failed = np.isfinite(log.high)
    if not log.in_order or failed.sum() < 3 or np.any(log.count != 1):
        return ()
    clock = log.low.cumsum()
    gaps = np.diff(clock[failed] if failed[-1] else np.r_[clock[failed], clock[-1]], prepend=0)
    found = trend(gaps, ends_on_failure=bool(failed[-1]))
    if found.p_value >= 0.05:
        return ()
    steps = np.diff(log.low)
    is_sorted = log.shape != "dates" and (np.all(steps >= 0) or np.all(steps <= 0))
    return (
        f"The times show a trend: failures come {'faster' if found.statistic > 0 else 'slower'} "
        f"as time goes on (Laplace test, p = {found.p_value:.2g}), so one law may not describe "
        f"them all.{' If the list was sorted, this means nothing.' if is_sorted else ''}",
    )
