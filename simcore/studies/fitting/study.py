"""Fit a law to each machine or failure mode of a log, or one process to all its machines."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from analytic.arguments import Floats, positive, single
from analytic.fitting import LAWS, LawFit, fit_law, fit_power_law, rank_laws
from analytic.fitting.rounding import ROUNDINGS, as_intervals, grid_step
from simcore.formats.logs import Log, ReadingOptions, read_logs, shared_reading, warnings_on
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError, ModelWarning
from simcore.model.laws import read_life
from simcore.model.units import converted, has_unit
from simcore.studies.fitting.diagnosis import IF_SORTED, suggestion, tie_warnings, trend_warnings
from simcore.studies.fitting.result import Fit

_MOST_MODES = 100
_NO_MODE = "(no mode)"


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
    by_mode: bool = False,
    rounded: str | None = None,
    step: float | str | None = None,
    **reading: Unpack[ReadingOptions],
) -> Fit | dict[str, Fit]:
    """Fit a life law to a failure log.

    Args:
        data: The path of a log, a DataFrame, a dict of lists, or an array or a list of lives.
        law: "weibull", "weibull3", "exponential", "lognormal", "normal" or "gamma". "best" tries
            them and ranks them. "power" fits one power-law process to all the machines.
        method: "mle" for maximum likelihood, or "rank" for rank regression.
        fixed: Parameters to hold at a known value, such as ``{"shape": 3}``.
        confidence: The level of the intervals.
        ranks: "median", "mean" or "raw". By default it depends on the number of units.
        regress: Whether rank regression is on "y", the default, or on "x".
        by_mode: Fit a law to each failure mode, with the other modes' failures as suspensions.
        rounded: "up", "nearest" or "down", if the times of failure were rounded that way. Each
            is then fitted as an interval.
        step: The step to which they were rounded. By default it is found from the tied times.

    The other arguments say how to read the log, as they do for ``indicators``.

    Returns:
        A ``Fit``, whose ``law`` can be a component's ``life``. Several machines give a dict of
        them by machine, and ``by_mode`` gives one by failure mode. A machine or a mode with too
        little data is left out, with a warning.

    Raises:
        ModelError: The log cannot be read or fitted, or an option is wrong.

    Example:
        The MTBF of an exponential law is the mean of the lives:

        >>> fitted = simcore.fit([120, 310, 450, 720], law="exponential")
        >>> round(fitted.mtbf)
        400
        >>> pump = simcore.Component(life=fitted.law, repair=8)
    """
    _check_options(law, method, fixed, ranks, regress, rounded, step)
    logs = read_logs(data, options=reading, repairable=law == "power")
    for warning in warnings_on(logs):
        warnings.warn(warning, ModelWarning, stacklevel=3)
    if by_mode and all(log.modes is None for log in logs):
        raise ModelError("no column gives the failure modes. Pass --column mode=HEADER")
    options: dict[str, Any] = {"fixed": fixed, "confidence": confidence}
    jobs: dict[str, Callable[[], Fit]] = {}
    if law == "power":
        for mode in _modes(logs) if by_mode else [None]:
            jobs[mode or ""] = partial(_fit_process, logs, mode, options)
    else:
        options |= {"method": method, "ranks": ranks, "regress": regress or "y"}
        for log in logs:
            for mode in _modes([log]) if by_mode else [None]:
                names = (log.machine if len(logs) > 1 or not mode else None, mode)
                job = partial(_fit_lives, log, mode, law, rounded, step, options)
                jobs["/".join(filter(None, names))] = job
    fits = _run(jobs)
    return fits if by_mode or len(jobs) > 1 else fits.popitem()[1]


def _check_options(
    law: str,
    method: str,
    fixed: object,
    ranks: str | None,
    regress: str | None,
    rounded: str | None,
    step: float | str | None,
) -> None:
    if law not in (*LAWS, "power", "best"):
        raise ModelError(f"law must be one of {', '.join(LAWS)}, power or best, got {law!r}")
    if not isinstance(fixed, Mapping | None):
        raise ModelError("fixed must map parameters to values, such as {'shape': 3}")
    if regress is not None and method == "mle":
        raise ModelError("regress applies only to method 'rank'")
    if rounded not in (None, *ROUNDINGS):
        raise ModelError(f"rounded must be one of {', '.join(ROUNDINGS)}, got {rounded!r}")
    if step is not None and rounded is None:
        raise ModelError("step applies only to rounded times: add --rounded up, nearest or down")
    given = {f"method {method!r}": method != "mle", "ranks": ranks, "rounded": rounded}
    if law == "power" and (others := [name for name, value in given.items() if value]):
        raise ModelError(f"{others[0]} does not apply to the power-law process")


def _run(jobs: Mapping[str, Callable[[], Fit]]) -> dict[str, Fit]:
    """The fits that can be made. It is an error if none can."""
    fits, refusals = {}, []
    for name, job in jobs.items():
        try:
            fits[name] = job()
        except (ValueError, ModelError) as error:
            refusals.append(f"{name}: {error}" if name else str(error))
    if not fits:
        raise ModelError("\n".join(refusals))
    for refusal in refusals:
        warnings.warn(f"no fit for {refusal}", ModelWarning, stacklevel=4)
    return fits


def _fit_lives(
    log: Log,
    mode: str | None,
    law: str,
    rounded: str | None,
    step: float | str | None,
    options: dict[str, Any],
) -> Fit:
    diagnoses = trend_warnings(log)
    if rounded:
        log = _with_intervals(log, rounded, step)
    else:
        diagnoses += tie_warnings(log)
    notes = _mode_notes([log], mode)
    lives, entry = (*_ends_of(log, mode), log.count), 0 if log.entry is None else log.entry
    ranking = rank_laws(*lives, entry=entry, **options) if law == "best" else []
    best = ranking[0] if ranking else fit_law(*lives, entry=entry, law=law, **options)
    found = _result(best, [log], mode, options["confidence"], (*log.reading, *notes))
    # A trend or heavy ties move the shape, which then says nothing of the cause.
    misleading = any(IF_SORTED not in text for text in diagnoses)
    return replace(
        found,
        warnings=(*found.warnings, *diagnoses),
        suggestion=None if misleading else found.suggestion,
        ranking=tuple(ranking),
    )


def _fit_process(logs: Sequence[Log], mode: str | None, options: dict[str, Any]) -> Fit:
    runs = [_runs(log) for log in logs]
    entry, age = (np.concatenate(ages) for ages in zip(*runs, strict=True))
    failed = np.concatenate([np.isfinite(_ends_of(log, mode)[1]) for log in logs])
    machine = np.repeat(np.arange(len(logs)), [log.low.size for log in logs])
    high = np.where(failed, age, np.inf)
    process = fit_power_law(age, high, entry=entry, machine=machine, **options)
    reading = [*logs[0].reading]
    if len(logs) > 1:
        pooled = f"{len(logs):,} machines were taken to share one process."
        reading = [pooled, *shared_reading(logs)]
    if all(log.entry is None for log in logs):
        reading.append("A machine's age is its running time since observation began.")
    return _result(process, logs, mode, options["confidence"], (*reading, *_mode_notes(logs, mode)))


def _result(
    found: LawFit, logs: Sequence[Log], mode: str | None, confidence: float, reading: Sequence[str]
) -> Fit:
    key = "weibull" if found.name in ("weibull3", "power") else found.name
    unresolved = warnings_on(logs)
    return Fit(
        law=read_life({key: {k: x for k, x in found.parameters.items() if k != "lambda"}}),
        name=found.name,
        method=found.method,
        parameters=found.parameters,
        intervals=found.intervals,
        confidence=confidence,
        mtbf=found.mean,
        sd=found.sd,
        b10=found.b10,
        log_likelihood=found.log_likelihood,
        aicc=found.aicc,
        goodness=found.goodness,
        suggestion=suggestion(found),
        warnings=unresolved + found.warnings,
        machine=logs[0].machine if len(logs) == 1 else None,
        mode=mode,
        time_unit=logs[0].time_unit,
        reading=tuple(reading),
        may_be_misread=bool(unresolved),
        ranking=(),
        evidence=found,
    )


def _runs(log: Log) -> tuple[Floats, Floats]:
    """The ages of a repairable machine at the start and the end of each of its runs."""
    if np.any((log.low < log.high) & np.isfinite(log.high)):
        raise ValueError("the power-law process needs the age at each failure, not an interval")
    if np.all(log.count == 1):
        entry = np.zeros_like(log.low) if log.entry is None else log.entry
        if np.all(np.sort(entry)[1:] >= np.sort(log.low)[:-1]):
            return entry, log.low
        if log.in_order or not (entry.any() or np.isinf(log.high[:-1]).any()):
            ages = np.cumsum(np.r_[0, log.low])
            return ages[:-1] + entry, ages[1:]
    column = "--column cumulative=HEADER, and " if log.entry is None else ""
    raise ValueError(
        "the power-law process needs each machine's failures in order, and these rows read as "
        f"lives of separate units. If they are ages of repaired machines, pass {column}"
        "--column machine=HEADER if there are several"
    )


def _labels(log: Log) -> Any:
    modes = np.full(log.low.size, None) if log.modes is None else log.modes
    return np.where(modes.astype(bool), modes, _NO_MODE)


def _modes(logs: Sequence[Log]) -> list[str | None]:
    """In order of appearance. A log with no failure still gets its one refusal."""
    failed = (_labels(log)[np.isfinite(log.high) & (log.count > 0)] for log in logs)
    modes = list(dict.fromkeys(mode for labels in failed for mode in labels))
    if len(modes) > _MOST_MODES:
        raise ModelError(f"the log has {len(modes):,} failure modes, and the most is {_MOST_MODES}")
    return modes or [None]


def _ends_of(log: Log, mode: str | None) -> tuple[Floats, Floats]:
    """``low`` and ``high``, with the failures of any other mode as suspensions."""
    if mode is None:
        return log.low, log.high
    other = np.isfinite(log.high) & (_labels(log) != mode)
    return np.where(other, (log.low + log.high) / 2, log.low), np.where(other, np.inf, log.high)


def _mode_notes(logs: Sequence[Log], mode: str | None) -> tuple[str, ...]:
    if mode is None:
        several = any(log.modes is not None for log in logs)
        return ("All failure modes were taken together. --by-mode fits each.",) * several
    grouped = any(np.any((log.low < log.high) & np.isfinite(log.high)) for log in logs)
    where = ", at the middle of their interval" if grouped else ""
    return (f"For each mode, the failures of the others count as suspensions{where}.",)


def _with_intervals(log: Log, rounded: str, step: float | str | None) -> Log:
    if not np.any(log.low == log.high):
        raise ValueError("rounded does not apply: no failure has an exact time")
    if step is None and (step := grid_step(log.low, log.high, log.count)) is None:
        raise ValueError("the times show no grid: pass --step, the step that they were rounded to")
    if has_unit(step):
        if log.time_unit is None:
            raise ValueError(
                f"the log's times have no unit to convert '{step}' to: pass --time-unit"
            )
        step = float(converted(str(step), 1, log.time_unit))
    step = single(positive, "step", step)
    low, high = as_intervals(log.low, log.high, step, rounded)
    way = "to the nearest" if rounded == "nearest" else rounded
    note = f"Each failure was taken for an interval of {step:.6g}, rounded {way}."
    return replace(log, low=low, high=high, reading=(*log.reading, note))
