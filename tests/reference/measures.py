"""The result variables, worked out from timelines."""

from typing import NamedTuple

import numpy as np

from tests.reference.history import is_by
from tests.reference.plant import Plant

RATIOS = {
    "mtbf": ("up_time", "failures"),
    "mdt": ("down_time", "failures"),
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
    found |= {name: _ratio(samples[a], samples[b]) for name, (a, b) in RATIOS.items()}
    return {name: estimate for name, estimate in found.items() if estimate.value.size}


def mean_of(sample):
    """The mean over the last axis, which is the histories."""
    unusual = ~np.isclose(sample, np.median(sample, axis=-1, keepdims=True))
    return Estimate(sample.mean(-1), sample.std(-1) / sample.shape[-1] ** 0.5, unusual.sum(-1))


def _ratio(above, below):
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
    failed = np.array([_count_by(downs, time) > 0 for time in times])
    down = np.array([_count_by(downs, time) > _count_by(ups, time) for time in times])
    return {
        "reliability": ~failed,
        "unreliability": failed,
        "availability": ~down,
        "unavailability": down,
        "mean_availability": 1 - down_time / mission,
        "mean_unavailability": down_time / mission,
        "failures": len(downs),
        "up_time": mission - down_time,
        "down_time": down_time,
    }


def _component_totals(rows, plant, mission):
    parts = plant.parts
    failures = {part: _times(rows, part.name, "failed") for part in parts}
    culprits = list(_culprits(rows, plant))
    return {
        "component_failures": [len(failures[part]) for part in parts],
        "component_unavailability": [
            _time_between(failures[part], _times(rows, part.name, "repaired"), mission) / mission
            for part in parts
        ],
        "failures_set_off": [culprits.count(part.name) for part in parts],
    }


def _culprits(rows, plant):
    """The components whose failure took the system down, once for each time."""
    timeless = {part.name for part in plant.parts if part.component.life is None}
    settled = [row.name for row in rows if row.event == "failed" and row.name in timeless]
    latest = plant.culprit_at_start(settled)
    for row in rows:
        if row.event in ("failed", "repaired") and row.name not in settled:
            latest = row.name if row.event == "failed" else None
        elif row.event == "system down":
            yield latest


def _crew_totals(rows, parts, crews, mission):
    totals = {"crew_utilisation": [], "time_waited": [], "jobs": []}
    for crew, size in crews.items():
        names = [part.name for part in parts if part.component.crew == crew]
        at_work = sum(
            _time_between(
                _times(rows, name, "repair started"), _times(rows, name, "repaired"), mission
            )
            for name in names
        )
        waits = [wait for name in names for wait in _waits(rows, name)]
        totals["crew_utilisation"].append(at_work / size / mission)
        totals["time_waited"].append(sum(waits))
        totals["jobs"].append(len(waits))
    return totals


def _waits(rows, name):
    called = None
    for row in rows:
        if row.name == name and row.event in ("failed", "delay ended"):
            called = row.time
        elif row.name == name and row.event == "repair started":
            yield row.time - called


def _times(rows, name, event):
    return [row.time for row in rows if row.event == event and row.name == name]


def _count_by(times, deadline):
    return sum(is_by(time, deadline) for time in times)


def _time_between(starts, ends, mission):
    """The length of some spells, the last of which may still be open at the mission's end."""
    return sum(end - start for start, end in zip(starts, [*ends, mission], strict=False))
