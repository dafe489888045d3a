"""Indicators as a Dataset, with their names and units."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analytic.arguments import Floats
from analytic.indicators.rates import Estimate

Measured = Mapping[str, Estimate | Floats]

_STATS = list(Estimate._fields)
# For each dimension, its variables' long names and units. "t" is the log's unit of time.
_VARIABLES = {
    None: {
        "failures": ("failures", "1"),
        "up_time": ("up time", "t"),
        "mtbf": ("MTBF", "t"),
        "mtbf_lower_bound": ("MTBF, one-sided lower bound", "t"),
        "failure_rate": ("failure rate", "1/t"),
        "mttr": ("MTTR", "t"),
        "mdt": ("MDT", "t"),
        "repair_rate": ("repair rate", "1/t"),
        "availability": ("availability", "1"),
        "intrinsic_availability": ("intrinsic availability", "1"),
        "operational_availability": ("operational availability", "1"),
    },
    "period": {
        "period_start": ("start of the period", "t"),
        "period_end": ("end of the period", "t"),
        "period_failures": ("failures in the period", "1"),
        "at_risk": ("units at risk", "1"),
        "failure_share": ("share of all units that fail in the period, f", "1"),
        "reliability": ("reliability at the end of the period, R", "1"),
        "unreliability": ("unreliability at the end of the period, F", "1"),
        "conditional_failure": ("share of the units at risk that fail, Z", "1"),
        "hazard": ("hazard without replacement", "1/t"),
        "hazard_with_replacement": ("hazard with replacement", "1/t"),
    },
    "step": {
        "failure_time": ("age at failure", "t"),
        "kaplan_meier": ("Kaplan-Meier reliability", "1"),
    },
}


def dataset(machines: Sequence[str], measured: Sequence[Measured], time_unit: str) -> xr.Dataset:
    """What a machine lacks beside the others is NaN."""
    units = {"1": "1", "t": time_unit, "1/t": f"1/{time_unit}" if time_unit else ""}
    result = xr.Dataset(coords={"machine": list(machines), "stat": _STATS})
    for dimension, variables in _VARIABLES.items():
        for name, (long_name, unit) in variables.items():
            if any(name in each for each in measured):
                values = _stacked([each.get(name, Estimate(np.nan)) for each in measured])
                attrs = {"long_name": long_name, "units": units[unit]}
                if dimension is None:
                    result[name] = (("machine", "stat"), values[:, 0], attrs)
                else:
                    result[name] = (("machine", dimension, "stat"), values, attrs)
                    result.coords[dimension] = pd.RangeIndex(1, values.shape[1] + 1)
    return result if len(machines) > 1 else result.squeeze("machine", drop=True)


def _stacked(measures: Sequence[Estimate | Floats]) -> Floats:
    """A measure is one estimate, a row of values, or a row for each statistic."""
    blocks = [np.atleast_2d(m) if isinstance(m, Estimate) else np.atleast_2d(m).T for m in measures]
    if len(blocks) == 1 and blocks[0].shape[1] == len(_STATS):
        return np.asarray(blocks[0][None], float)  # a long curve is not copied
    values = np.full((len(blocks), max(map(len, blocks)), len(_STATS)), np.nan)
    for target, block in zip(values, blocks, strict=True):
        target[: block.shape[0], : block.shape[1]] = block
    return values
