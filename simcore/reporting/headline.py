"""The answer of a study in its own terms: a few figures, for the terminal and the report alike."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import xarray as xr

from simcore.model.demand import Demand
from simcore.model.flow import design_flows
from simcore.model.system import System, graph_of
from simcore.model.units import hours_in
from simcore.reporting import safety
from simcore.reporting.digits import Estimate, as_percent, exactly, grouped
from simcore.reporting.durations import Basis, in_years
from simcore.reporting.result_tables import (
    Table,
    at_the_end,
    estimate_of,
    interval_title,
    mission_of,
    unit_of,
)
from simcore.results.provenance import is_exact

Question = Literal["safety", "adequacy", "production", "availability", "reliability", "on demand"]
"""What a study asks. Adequacy is a power system's ability to meet its load."""

SMALL = 1e-4
"""Below this, a row of nines says less than its complement does."""

_POWER = re.compile(r"[kMGT]?(W|We|VA)")
_EXCEEDED = {"P10": 0.9, "P50": 0.5, "P90": 0.1}


@dataclass(frozen=True)
class Figure:
    """Its numbers are text, with the digits that their errors support, or empty."""

    label: str
    unit: str
    value: str
    interval: str
    exact: str
    """The exact value that stands beside a simulated one."""
    meaning: str
    estimate: Estimate | None = None
    """With every digit, and as a share where the text is a percentage. None for words."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Scale:
    """What turns a variable into the figure that is quoted."""

    factor: float = 1.0
    unit: str = ""
    is_percent: bool = False

    def apply(self, estimate: Estimate) -> Estimate:
        return Estimate(*(self.factor * n for n in (estimate.value, estimate.low, estimate.high)))

    def write(self, number: str) -> str:
        return as_percent(number) if self.is_percent else grouped(number)


_PLAIN, _PERCENT = Scale(), Scale(is_percent=True)


def headline(
    result: xr.Dataset, system: System | None, exact: xr.Dataset | None = None
) -> list[Figure]:
    """The figures that answer the study's question, the main one first.

    ``result`` is from ``simulate`` or ``exact``. ``system`` is its model, if it stores one.
    """
    reader = _Reader(result, xr.Dataset() if exact is None else exact, Basis.of(result))
    figures = [*_ANSWERS[question_of(result, system)](reader), *_of_cost(reader)]
    return [figure for figure in figures if figure]


def headline_table(figures: Sequence[Figure], result: xr.Dataset) -> Table:
    """With no column that would be empty."""
    header = ["", "exact", "", ""]
    if not is_exact(result):
        header = ["", "estimate", interval_title(result), "exact"]
    rows = [[one.title, one.value, one.interval, one.exact] for one in figures]
    kept = [at for at in range(len(header)) if at < 2 or any(row[at] for row in rows)]
    return Table(
        [header[at] for at in kept],
        [[row[at] for at in kept] for row in rows],
        {one.title: one.meaning for one in figures},
    )


def question_of(result: xr.Dataset, system: System | None) -> Question:
    if safety.pfd_variable(result):
        return "safety"
    if "production_availability" in result:
        return (
            "adequacy"
            if system and result.attrs["mission"] and _serves_load(system)
            else "production"
        )
    if not result.attrs["mission"]:
        return "on demand"
    return "availability" if is_maintained(result, [system]) else "reliability"


def is_maintained(result: xr.Dataset, models: Sequence[System | None]) -> bool:
    """Whether the system can come back up, which makes availability the question."""
    systems = [system for system in models if system]
    components = (part.component for system in systems for part in graph_of(system).parts)
    if any(one.repair or one.preventive or one.inspection for one in components):
        return True
    if any(system.shutdowns for system in systems):
        return True
    # A later phase may need less, but a failure in an earlier one has lost the mission.
    if systems and all(system.phases for system in systems):
        return False
    if "availability" not in result or "reliability" not in result:
        return len(systems) < len(models)
    recovered = result["availability"] - result["reliability"]
    return bool((recovered.sel(stat="value") > 1e-9).any())


def _serves_load(system: System) -> bool:
    """A power station sells all that it can make. A power system has a load, and a reserve."""
    if system.demand is None or not _POWER.fullmatch(system.flow_unit or ""):
        return False
    graph = graph_of(system)
    return isinstance(system.demand, Demand) or system.demand < design_flows(graph)[graph.top]


def time_scale(result: xr.Dataset, times: float = 1.0) -> Scale:
    """From a time in a mission to that in a year, in hours, if the mission has years."""
    basis, unit = Basis.of(result), result.attrs["time_unit"]
    if basis.words == "in a year" and (hours := hours_in(unit)):
        return Scale(times * float(hours) / basis.count, "h")
    return Scale(times, unit)


def amount_scale(result: xr.Dataset) -> Scale:
    """From production in a mission to that in a year, if the mission has years."""
    unit = re.sub(r"^([kMGT]?W)·h$", r"\1h", unit_of(result["lost_production"]))
    return Scale(1 / Basis.of(result).count, unit)


def days_scale(result: xr.Dataset) -> Scale | None:
    """From a share of the mission to days in a year, if the mission has years."""
    hours = time_scale(result, result.attrs["mission"])
    return Scale(hours.factor / 24, "days") if Basis.of(result).words == "in a year" else None


@dataclass(frozen=True)
class _Reader:
    result: xr.Dataset
    exact: xr.Dataset
    basis: Basis

    def value(self, name: str) -> float:
        return estimate_of(at_the_end(self.result[name])).value if name in self.result else math.nan

    def figure(
        self, label: str, name: str, meaning: str, scale: Scale = _PLAIN, **point: float
    ) -> Figure | None:
        """None if the result does not know it."""
        if name not in self.result:
            return None
        estimate = scale.apply(estimate_of(at_the_end(self.result[name].sel(point))))
        if math.isnan(estimate.value):
            return None
        if is_exact(self.result):
            return Figure(
                label, scale.unit, _known(self.result, name, scale), "", "", meaning, estimate
            )
        interval = estimate.interval(scale.write)
        value, known = scale.write(str(estimate)), _known(self.exact, name, scale)
        return Figure(label, scale.unit, value, interval, known, meaning, estimate)

    def count(self, label: str, meaning: str) -> Figure | None:
        scale = Scale(1 / self.basis.count)
        return self.figure(f"{label} {self.basis.words}", "failures", meaning, scale)

    def with_share_lost(self) -> "_Reader":
        """With the complement of production availability, which no result holds."""

        def extended(result: xr.Dataset) -> xr.Dataset:
            if "production_availability" not in result:
                return result
            share = result["production_availability"]
            lost = (1 - share).assign_coords(stat=["value", "se", "high", "low"])
            return result.assign(share_lost=lost.assign_attrs(share.attrs))

        return replace(self, result=extended(self.result), exact=extended(self.exact))

    @property
    def down_time(self) -> Scale:
        return time_scale(self.result, self.result.attrs["mission"])


def _known(exact: xr.Dataset, name: str, scale: Scale) -> str:
    value = estimate_of(at_the_end(exact[name])).value if name in exact else math.nan
    if math.isnan(value):
        return ""
    return scale.write(exactly(scale.factor * value, exact[name].attrs["tolerance"]))


_Figures = Iterator[Figure | None]


def _of_safety(read: _Reader) -> _Figures:
    name = str(safety.pfd_variable(read.result))
    yield read.figure(safety.PFD, name, "mean probability of failure on demand")
    pfd = estimate_of(at_the_end(read.result[name]))
    known = ""
    if _known(read.exact, name, _PLAIN):
        known = safety.band(estimate_of(at_the_end(read.exact[name])).value)
    band, spanned = safety.settled_band(pfd), safety.bands_spanned(pfd)
    yield Figure(safety.BAND, "", band, spanned, known, safety.MEANINGS[safety.BAND])


def _of_adequacy(read: _Reader) -> _Figures:
    words = read.basis.words
    short = "loss of load expectation: the time in which the load is not met"
    yield read.figure(f"LOLE {words}", "mean_unavailability", short, read.down_time)
    if "lost_production" in read.result:
        unserved = "expected energy not served"
        yield read.figure(f"EENS {words}", "lost_production", unserved, amount_scale(read.result))
    yield read.count("shortfalls", "loss of load frequency: the times that the load is not met")
    unit = Scale(unit=read.result.attrs["time_unit"])
    yield read.figure("length of a shortfall", "mdt", "on average", unit)


def _of_production(read: _Reader) -> _Figures:
    result, words = read.result, read.basis.words
    delivered = "the amount delivered over the amount demanded"
    yield read.figure("production availability", "production_availability", delivered, _PERCENT)
    if not result.attrs["mission"]:
        yield read.figure("probability of a shortfall", "unavailability", "of any size")
        return
    for label, level in _EXCEEDED.items():
        reached = f"reached or passed in {label[1:]}% of missions"
        yield read.figure(label, "production_quantile", reached, _PERCENT, quantile=level)
    if days := days_scale(result):
        label, lost = f"days lost {words}", "the production lost, as days of all that is demanded"
        yield read.with_share_lost().figure(label, "share_lost", lost, replace(days, unit=""))
    if "lost_production" in result and ((amount := amount_scale(result)).unit or not days):
        lost = "the amount demanded and not delivered"
        yield read.figure(f"lost production {words}", "lost_production", lost, amount)
    yield read.count("stops", "unplanned falls of the output below the demand, full or partial")


def _of_availability(read: _Reader) -> _Figures:
    if 0 < read.value("mean_unavailability") < SMALL:
        yield read.figure(
            "mean unavailability", "mean_unavailability", "share of the time spent down"
        )
    else:
        yield read.figure(
            "mean availability", "mean_availability", "share of the time spent up", _PERCENT
        )
    if not read.value("long_run_unavailability") < SMALL:
        settled = "once the start no longer matters"
        yield read.figure("long-run availability", "long_run_availability", settled, _PERCENT)
    label = f"down time {read.basis.words}"
    yield read.figure(label, "mean_unavailability", "planned stops included", read.down_time)
    yield read.count("stops", "failures of the system, planned stops apart")
    unit = Scale(unit=read.result.attrs["time_unit"])
    yield read.figure("length of a stop", "mdt", "on average", unit)
    if not read.value("failures") >= 1:
        yield _survival(read)


def _of_reliability(read: _Reader) -> _Figures:
    yield _survival(read)
    unit = read.result.attrs["time_unit"]
    scale, year = Scale(unit=unit), in_years(1.0, unit)
    if year and year * read.value("mttf") >= 2:
        scale = Scale(year, "years")
    yield read.figure("MTTF", "mttf", "mean time to the first failure of the system", scale)


def _survival(read: _Reader) -> Figure | None:
    mission = mission_of(read.result)
    if read.value("unreliability") < SMALL:
        label = f"probability of failure in {mission}"
        return read.figure(label, "unreliability", "that the system fails at least once")
    meaning = "probability that the system does not fail"
    return read.figure(f"reliability over {mission}", "reliability", meaning, _PERCENT)


def _of_one_demand(read: _Reader) -> _Figures:
    yield read.figure("probability of failure", "unavailability", "that the system is failed")
    if not read.value("unavailability") < SMALL:
        yield read.figure("reliability", "availability", "probability that it works", _PERCENT)


def _of_cost(read: _Reader) -> _Figures:
    scale = Scale(1 / read.basis.count)
    yield read.figure(f"cost {read.basis.words}", "cost", "all that the model prices", scale)


_ANSWERS = {
    "safety": _of_safety,
    "adequacy": _of_adequacy,
    "production": _of_production,
    "availability": _of_availability,
    "reliability": _of_reliability,
    "on demand": _of_one_demand,
}
