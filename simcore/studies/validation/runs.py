"""The simulations behind a validation, sized by counted work so that a seed repeats them."""

from typing import Any

import numpy as np
import xarray as xr

from simcore.model.system import System
from simcore.studies.simulation import simulate

_EVENTS = 2e8  # a few seconds
_MOST_HISTORIES = 1_000_000
_FEWEST_HISTORIES = 1_000
_PILOT_HISTORIES = 100
_FEWEST_LIVES = 100


def affordable_histories(system: System, mission: float | None) -> int:
    """A million, which shows a rate that is 2% off, or fewer where histories are long."""
    pilot = simulate(system, mission=mission, histories=_PILOT_HISTORIES, seed=0)
    affordable = _EVENTS / (_events_in_a_history(pilot) + pilot.sizes["component"])
    return int(np.clip(float(f"{affordable:.1g}"), _FEWEST_HISTORIES, _MOST_HISTORIES))


def carry_on(system: System, result: xr.Dataset, options: dict[str, Any]) -> xr.Dataset | None:
    """As many histories as can be taken to their first failure, if that is enough to judge by."""
    failed = float(result["unreliability"].sel(stat="value")[-1])
    affordable = _EVENTS * failed / max(_events_in_a_history(result), failed, 1e-300)
    if affordable < _FEWEST_LIVES:
        return None
    histories = int(min(affordable, result.attrs["histories"]))
    options = options | {"histories": histories, "until_failure": True}
    return simulate(system, **options)


def _events_in_a_history(result: xr.Dataset) -> float:
    return 2 * float(result["component_failures"].sel(stat="value").sum())
