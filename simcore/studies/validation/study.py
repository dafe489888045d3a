"""``validate``. Its simulations are sized by counted work, so that a seed repeats them."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

import simcore
from analytic.effort import time_limit
from simcore.model.calendars import calendars_of
from simcore.model.errors import TrustWarning
from simcore.model.system import System
from simcore.results.intervals import Floats
from simcore.running import options
from simcore.running.exact_check import without_exact_check
from simcore.studies.exact import NoExactMethod
from simcore.studies.simulation import simulate
from simcore.studies.validation.bounds import Bounds, ValidationRun
from simcore.studies.validation.references import (
    Formula,
    Reference,
    exact_references,
    expected_references,
    formula_references,
)
from simcore.studies.validation.verdict import (
    Comparison,
    conclude,
    tabulate,
    with_exact,
    with_simulation,
)

# Half of the 1 in 1,000 that is promised, since the bounds on means are not exact.
_FALSE_ALARMS = 5e-4
_SECONDS_FOR_EXACT = 60

_EVENTS = 2e8  # a few seconds
_MOST_HISTORIES = 1_000_000
_FEWEST_HISTORIES = 1_000
_PILOT_HISTORIES = 100
_FEWEST_LIVES = 100


def validate(
    system: System,
    *,
    formulas: Mapping[str, Formula] | None = None,
    mission: float | str | None = None,
    histories: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    until_failure: bool = False,
) -> xr.Dataset:
    """Compare a simulation with exact values, the model's ``expected`` and your formulas.

    A right model fails less than once in 1,000, however many points are compared.

    Args:
        system: A model from ``load``, or one built in Python.
        formulas: For each variable, a function of time, or its value at the mission's end.
        mission: The length of a history, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.
        histories: By default a million, or fewer where that would take over a few seconds.
        seed: Fixes the result. By default a fresh one, recorded in ``attrs``.
        threads: By default, one for each core. They do not change the result.
        times: The times at which curves are compared. Give a number of evenly spaced points (101
            by default), or a list such as ``[100, "30 d", "1 y"]``.
        until_failure: Carry every history on to its first failure, whatever that costs.

    Returns:
        A Dataset with the scalar ``passed``, and each ``gap`` along the dimension ``comparison``.

    Raises:
        ModelError: An option or a formula cannot be used.

    Example:
        The time to the first failure of one unit is its mean life:

        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> bool(simcore.validate(plant, formulas={"mttf": 990}, histories=10_000, seed=1).passed)
        True
        >>> bool(simcore.validate(plant, formulas={"mttf": 1500}, histories=10_000, seed=1).passed)
        False
    """
    system = options.read_system(system, mission, times)
    mission, seed = options.read_mission(system, mission), options.read_seed(seed)
    grid = options.read_times(times, mission, system.time_unit)
    claims, notes = expected_references(system, mission)
    claims += formula_references(formulas, grid)
    exact = _exact(system, mission, grid, notes)

    # Bonferroni's share. A claim is tested twice, and a ratio rests on two intervals.
    risk = _FALSE_ALARMS / max(sum(len(each.points) for each in [*exact, *claims * 4]), 1)
    request: dict[str, Any] = {
        "mission": mission,
        "histories": _affordable_histories(system, mission) if histories is None else histories,
        "seed": seed,
        "threads": threads,
        "times": grid,
        "confidence": 1 - risk,
        "until_failure": until_failure,
    }
    result = _simulate(system, **request)
    bounds = {
        each.quantity: ValidationRun(system, result).bounds(each.quantity)
        for each in exact + claims
    }
    if any(claim.quantity == "mttf" for claim in claims) and not (bounds["mttf"] or until_failure):
        bounds["mttf"] = _carried_on(system, result, request, notes)

    comparisons, unchecked = _compare(exact, claims, bounds, -float(special.ndtri(risk / 2)))
    table = tabulate(comparisons, result)
    table.attrs = result.attrs | {"notes": _notes(notes, result, bounds)}
    return conclude(table, unchecked)


def _simulate(system: System, **request: Any) -> xr.Dataset:
    """The verdict takes the place of the run's own check against exact values, and its warning."""
    with without_exact_check(), warnings.catch_warnings():
        warnings.simplefilter("ignore", TrustWarning)
        return simulate(system, **request)


def _exact(
    system: System, mission: float | None, grid: Floats, notes: list[str]
) -> list[Reference]:
    try:
        with time_limit(_SECONDS_FOR_EXACT):
            answers = simcore.exact(system, mission=mission, times=grid)
    except NoExactMethod as obstacle:
        notes.append(f"There is {obstacle.cause}.")
        return []
    notes += answers.attrs["notes"].splitlines()
    return list(exact_references(answers))


def _carried_on(
    system: System, result: xr.Dataset, request: dict[str, Any], notes: list[str]
) -> Bounds | None:
    if (lives := _carry_on(system, result, request)) is None:
        return None
    if lives.attrs["histories"] < result.attrs["histories"]:
        notes.append(f"mttf is from {lives.attrs['histories']:,} histories, carried on to failure.")
    return ValidationRun(system, lives).bounds("mttf")


def _compare(
    exact: Sequence[Reference],
    claims: Sequence[Reference],
    bounds: Mapping[str, Bounds | None],
    z: float,
) -> tuple[list[Comparison], list[Reference]]:
    """The comparisons, and the claims that nothing could check."""
    comparisons = [
        with_simulation(each, found, z) for each in exact if (found := bounds[each.quantity])
    ]
    exact_by_name, unchecked = {each.quantity: each for each in exact}, []
    for claim in claims:
        before = len(comparisons)
        if found := bounds[claim.quantity]:
            comparisons.append(with_simulation(claim, found, z))
        if known := exact_by_name.get(claim.quantity):
            comparisons.append(with_exact(claim, known, z))
        if len(comparisons) == before:
            unchecked.append(claim)
    return comparisons, unchecked


def _notes(own: list[str], result: xr.Dataset, bounds: Mapping[str, Bounds | None]) -> str:
    is_mttf_missed = "mttf" in bounds and bounds["mttf"] is None
    of_the_run = [
        note
        for note in result.attrs["notes"].splitlines()
        if is_mttf_missed or not note.startswith("mttf")
    ]
    return "\n".join(dict.fromkeys(own + of_the_run))


def _affordable_histories(system: System, mission: float | None) -> int:
    """A million, which shows a rate that is 2% off, or fewer where histories are long."""
    pilot = _simulate(system, mission=mission, histories=_PILOT_HISTORIES, seed=0)
    # The events of a warm-up are not counted, but take their time.
    events = _events_in_a_history(system, pilot) * (1 + system.warm_up / (mission or 1.0))
    affordable = _EVENTS / (events + pilot.sizes["component"])
    return int(np.clip(float(f"{affordable:.1g}"), _FEWEST_HISTORIES, _MOST_HISTORIES))


def _carry_on(system: System, result: xr.Dataset, request: dict[str, Any]) -> xr.Dataset | None:
    """As many histories as can be taken to their first failure, if that is enough to judge by."""
    failed = float(result["unreliability"].sel(stat="value")[-1])
    affordable = _EVENTS * failed / max(_events_in_a_history(system, result), failed, 1e-300)
    if affordable < _FEWEST_LIVES:
        return None
    histories = int(min(affordable, result.attrs["histories"]))
    request = request | {"histories": histories, "until_failure": True}
    return _simulate(system, **request)


def _events_in_a_history(system: System, result: xr.Dataset) -> float:
    rate = sum(calendar.rate for calendar in calendars_of(system) if not calendar.can_be_idle)
    dates = rate * float(result.attrs["mission"]) if rate else 0.0
    return dates + 2 * float(result["component_failures"].sel(stat="value").sum())
