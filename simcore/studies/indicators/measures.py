"""The indicators of one machine."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytic import repair
from analytic.arguments import Floats
from analytic.indicators import rates, survival
from analytic.indicators.rates import Estimate
from simcore.formats.logs import Log

Measures = Iterator[tuple[str, Estimate | Floats]]


def with_population(log: Log, units: int, replaced: bool) -> Log:
    """Counts for each period, of a population that is not just those that failed."""
    if not _has_own_periods(log) or log.entry is not None:
        raise ValueError("units applies only to a log of counts for each period")
    edges = _periods(log)
    survivors = units - log.count.sum()
    if replaced:
        return replace(log, up_time=units * (edges[-1] - edges[0]), ends_on_failure=False)
    if survivors < 0:
        raise ValueError(
            f"the log counts {log.count.sum():.0f} lives, more than the {units} units. "
            "If failed units went back into service, add --replaced (replaced=True)"
        )
    low, high = np.append(log.low, edges[-1]), np.append(log.high, np.inf)
    count = np.append(log.count, survivors)
    # These units are known only from the start of the first period.
    lives = np.where(np.isfinite(high), (low + high) / 2, low) - edges[0]
    all_failed = log.ends_on_failure and not survivors
    return replace(
        log, low=low, high=high, count=count, up_time=lives @ count, ends_on_failure=all_failed
    )


def summary(log: Log, confidence: float) -> Measures:
    if not log.up_time > 0:
        advice = ". Pass --start and --end for the observed period" if log.shape == "dates" else ""
        raise ValueError(f"the log has no running time, so it gives no MTBF{advice}")
    seen, ended = (log.up_time, log.failures, confidence), log.ends_on_failure
    mtbf = rates.mean_time(*seen, ends_on_event=ended)
    yield "failures", Estimate(log.failures)
    yield "up_time", Estimate(log.up_time)
    yield "mtbf", mtbf
    yield "mtbf_lower_bound", Estimate(rates.lower_bound(*seen, ends_on_event=ended))
    yield "failure_rate", rates.rate(mtbf)
    yield from _down_times(log, confidence)
    if kinds := log.stops_by_kind:
        maintenance = kinds.get("failure", 0) + kinds.get("maintenance", 0)
        intrinsic = repair.intrinsic_availability(
            log.up_time, maintenance, kinds.get("changeover", 0)
        )
        operational = repair.operational_availability(log.up_time, 0, sum(kinds.values()))
        yield "intrinsic_availability", Estimate(float(intrinsic))
        yield "operational_availability", Estimate(float(operational))


def _down_times(log: Log, confidence: float) -> Measures:
    repairs, outages = _known(log.repairs), _known(log.outages)
    # Where the log has only one of the two, it stands for both.
    repairs, outages = repairs if repairs.size else outages, outages if outages.size else repairs
    if not (repairs.size and log.failures):
        if log.shape == "dates" and not log.failures:
            yield "availability", Estimate(1.0)
        return
    mttr, mdt = (
        rates.mean_time(float(times.sum()), times.size, confidence, ends_on_event=True)
        for times in (repairs, outages)
    )
    yield from (("mttr", mttr), ("mdt", mdt), ("repair_rate", rates.rate(mttr)))
    seen = (log.up_time / log.failures, mdt.value, log.failures, outages.size)
    yield "availability", rates.availability(*seen, confidence, ends_on_event=log.ends_on_failure)


def life_table(log: Log, classes: str | int | None, kept_in_service: int | None) -> Measures:
    if not _has_own_periods(log):
        longest = np.where(np.isfinite(log.high), log.high, log.low).max()
        edges = survival.even_classes(longest, log.failures, "sqrt" if classes is None else classes)
    elif classes is None:
        edges = _periods(log)
    else:
        raise ValueError("classes does not apply: this log has its own periods")
    table = survival.life_table(log.low, log.high, log.count, edges, log.entry)
    yield from (("period_start", edges[:-1]), ("period_end", edges[1:]))
    yield "period_failures", table.failures
    if kept_in_service:
        table = replace(table, in_service=np.full_like(table.failures, kept_in_service))
    else:
        for name in ("at_risk", "failure_share", "reliability", "conditional_failure", "hazard"):
            yield name, getattr(table, name)
        yield "unreliability", 1 - table.reliability
    yield "hazard_with_replacement", table.hazard_with_replacement


def kaplan_meier(log: Log, confidence: float) -> Measures:
    if log.failures and not _has_own_periods(log):
        curve = survival.kaplan_meier(log.low, log.high, log.count, confidence, log.entry)
        yield from zip(("failure_time", "kaplan_meier"), curve, strict=True)


def notes(log: Log) -> Iterator[str]:
    if not log.failures:
        yield "No failure was seen, so the MTBF has only a lower bound."
    if log.shape == "periods":
        yield "The MTBF takes each life that ended in a period to have ended at its centre."
    if log.shape == "periods" and not _has_own_periods(log):
        yield "The life table and the Kaplan-Meier curve are Turnbull's estimate for intervals."
    if log.entry is not None and log.entry.any():
        yield "The up time counts each life from its entry."
        if (first := log.entry.min()) > 0:
            yield f"No unit was watched before age {first:g}, so R is for those that reach it."
    if bool(_known(log.repairs).size) != bool(_known(log.outages).size):
        yield "The log does not tell time at work from whole down time, so MTTR and MDT are equal."


def _has_own_periods(log: Log) -> bool:
    """Whether the failures are counted in periods that do not overlap."""
    if log.shape != "periods":
        return False
    edges, failed = _periods(log), np.isfinite(log.high)
    spans = np.searchsorted(edges, log.high[failed]) - np.searchsorted(edges, log.low[failed])
    return bool((spans <= 1).all() and (spans[log.low[failed] > 0] == 1).all())


def _periods(log: Log) -> Floats:
    grouped = np.isfinite(log.high)
    edges = np.union1d(log.low[grouped], log.high[grouped])
    return edges if edges.size else np.array([0, log.low.max()])


def _known(times: Floats | None) -> Floats:
    return np.empty(0) if times is None else times[~np.isnan(times)]
