"""The result variables, worked out from timelines."""

from typing import NamedTuple

import numpy as np

from tests.reference.history import AtStart, KnockOn, is_by
from tests.reference.plant import Plant

_STOPS = ("inspection started", "preventive started")
_JOBS = ("repair started", "preventive started")
_CALLS = ("failed", "failure found", "delay ended", "preventive due", "spare arrived")
RATIOS = {
    "mtbf": ("up_time", "failures"),
    "mdt": ("failed_time", "failures"),
    "component_criticality": ("failures_set_off", "failures"),
    "crew_wait": ("time_waited", "jobs"),
}
MEANS = (
    "reliability",
    "unreliability",
    "availability",
    "unavailability",
    "mean_availability",
    "mean_unavailability",
    "failures",
    "component_failures",
    "component_unavailability",
    "component_outage_time",
    "crew_utilisation",
)


class Estimate(NamedTuple):
    value: np.ndarray
    se: np.ndarray
    evidence: np.ndarray
    """How many histories differ from the usual one. With few, ``se`` says little."""


def estimates(system, timelines, times):
    """Each variable over these timelines. ``times`` ends at the mission's end."""
    plant = Plant(system)
    totals = [
        _system_totals(rows, times)
        | _component_totals(rows, plant, times[-1])
        | _crew_totals(rows, plant.parts, system.crews, times[-1])
        for rows in timelines
    ]
    samples = {name: np.array([total[name] for total in totals], float).T for name in totals[0]}
    found = {name: mean_of(samples[name]) for name in MEANS}
    found |= {name: ratio_of(samples[a], samples[b]) for name, (a, b) in RATIOS.items()}
    if any(map(_has_tie, timelines)):
        del found["component_criticality"], found["component_outage_time"]
    return {name: estimate for name, estimate in found.items() if estimate.value.size}


def _has_tie(rows):
    """Whether an outage has several failures at its instant. No timeline shows who is credited."""
    own = [row.time for row in rows if row.event == "failed" and not isinstance(row, KnockOn)]
    starts = _failures(rows).values()
    return any(sum(is_by(t, start) and is_by(start, t) for t in own) > 1 for start in starts)


def mean_of(sample):
    """The mean over the last axis, which is the histories."""
    unusual = ~np.isclose(sample, np.median(sample, axis=-1, keepdims=True))
    return Estimate(sample.mean(-1), sample.std(-1) / sample.shape[-1] ** 0.5, unusual.sum(-1))


def ratio_of(above, below):
    """A ratio of totals, with the delta method's error. NaN if nothing was counted."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = np.where(below.any(-1), above.sum(-1) / below.sum(-1), np.nan)
        residual = mean_of(above - value[..., None] * below)
        evidence = np.minimum(residual.evidence, np.count_nonzero(above, axis=-1))
        return Estimate(value, residual.se / below.mean(-1), evidence)


def _system_totals(rows, times):
    mission = times[-1]
    downs, ups = _times(rows, "system", "system down"), _times(rows, "system", "system up")
    down_time = _time_between(downs, ups, mission)
    failures = _failures(rows)
    ends = [ups[outage] for outage in failures if outage < len(ups)]
    failed = np.array([_count_by(failures.values(), time) > 0 for time in times])
    down = np.array([_count_by(downs, time) > _count_by(ups, time) for time in times])
    return {
        "reliability": ~failed,
        "unreliability": failed,
        "availability": ~down,
        "unavailability": down,
        "mean_availability": 1 - down_time / mission,
        "mean_unavailability": down_time / mission,
        "failures": len(failures),
        "up_time": mission - down_time,
        "failed_time": _time_between(failures.values(), ends, mission),
    }


def _failures(rows):
    """When each outage became a failure, by its number, for those that did (rule 13)."""
    failures, outage, is_planned = {}, -1, False
    for row in rows:
        is_planned = _is_planned(row, is_planned)
        outage += row.event == "system down"
        if _is_failure(row, is_planned):
            failures[outage] = row.time
    return failures


def _is_planned(row, before):
    """Whether the event that this row belongs to is the start of planned work."""
    follows_an_event = ("system down", "failure found", "repair started", "out of stock")
    if row.event in follows_an_event or row.event.startswith("switch"):
        return before
    return row.event in _STOPS


def _is_failure(row, is_planned):
    return row.event == "stop became failure" or (row.event == "system down" and not is_planned)


def _component_totals(rows, plant, mission):
    parts = plant.parts
    failures = {part: _times(rows, part.name, "failed") for part in parts}
    culprits = list(_culprits(rows, plant))
    ups = [*_times(rows, "system", "system up"), mission]
    lengths = [ups[outage] - time for outage, time in _failures(rows).items()]
    blamed = list(zip(culprits, lengths, strict=True))
    caused = {part: sum(length for name, length in blamed if name == part.name) for part in parts}
    # A common cause that is over at once shows the down time that it causes.
    shocks = [part for part in parts if part.strikes and part.component.repair]
    down = [caused[p] if p in shocks else _time_out(rows, p.name, mission) for p in parts]
    return {
        "component_failures": [len(failures[part]) for part in parts],
        "component_unavailability": [time / mission for time in down],
        "component_outage_time": [caused[part] for part in parts],
        "failures_set_off": [culprits.count(part.name) for part in parts],
    }


def _time_out(rows, name, mission):
    """How long a component is failed, stopped for planned work, or both."""
    total, failed, stopped = 0.0, False, False
    for row in (row for row in rows if row.name == name):
        was_out = failed or stopped
        failed = {"failed": True, "repaired": False}.get(row.event, failed)
        stopped = row.event in _STOPS or (stopped and row.event not in ("inspected", "renewed"))
        total += ((failed or stopped) - was_out) * (mission - row.time)
    return total


def _culprits(rows, plant):
    """The components whose failure took the system down, once for each time."""
    timeless = {part.name for part in plant.parts if part.component.life is None}
    rows = [row for row in rows if not isinstance(row, KnockOn)]
    settled = [row for row in rows if isinstance(row, AtStart) or row.name in timeless]
    latest = plant.culprit_at_start([row.name for row in settled if row.event == "failed"])
    last_to_fail, is_planned = None, False
    for row in rows:
        is_planned = _is_planned(row, is_planned)
        if row.event == "failed" and all(row is not other for other in settled):
            latest = last_to_fail = row.name
        elif row.event in ("repaired", "inspected", "renewed"):
            latest = None
        elif row.event == "stop became failure":
            yield last_to_fail
        elif row.event == "system down":
            last_to_fail = None
            yield from [] if is_planned else [latest]


def _crew_totals(rows, parts, crews, mission):
    totals = {"crew_utilisation": [], "time_waited": [], "jobs": []}
    for crew, size in crews.items():
        names = [part.name for part in parts if part.component.crew == crew]
        at_work = sum(_time_at_work(rows, name, mission) for name in names)
        waits = [wait for name in names for wait in _waits(rows, name)]
        totals["crew_utilisation"].append(at_work / size / mission)
        totals["time_waited"].append(sum(waits))
        totals["jobs"].append(len(waits))
    return totals


def _time_at_work(rows, name, mission):
    total, at_work = 0.0, False
    for row in (row for row in rows if row.name == name):
        was_at_work = at_work
        at_work = row.event in _JOBS or (at_work and row.event not in ("repaired", "renewed"))
        total += (at_work - was_at_work) * (mission - row.time)
    return total


def _waits(rows, name):
    called, at_work = None, False
    for row in (row for row in rows if row.name == name):
        if row.event in _CALLS:
            called = row.time
        elif row.event in _JOBS or (row.event == "renewed" and not at_work):
            yield row.time - called
        at_work = row.event == "preventive started" or (at_work and row.event != "renewed")


def _times(rows, name, event):
    return [row.time for row in rows if row.event == event and row.name == name]


def _count_by(times, deadline):
    return sum(is_by(time, deadline) for time in times)


def _time_between(starts, ends, mission):
    """The length of some spells, the last of which may still be open at the mission's end."""
    return sum(end - start for start, end in zip(starts, [*ends, mission], strict=False))
