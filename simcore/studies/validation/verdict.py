"""References compared with a simulation or an exact value point by point, and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from simcore.results.intervals import Floats
from simcore.results.variables import VARIABLES
from simcore.studies.validation.bounds import Bounds
from simcore.studies.validation.references import Reference, size_of

# An error this many standard errors past the limit is caught about 19 times in 20.
_POWER = 1.645

_LABELS = {
    "quantity": (str, "variable compared"),
    "time": (float, "time, for a point of a curve"),
    "label": (str, "component, mode, block, crew, period or level"),
    "source": (str, "where the reference is from: exact, expected or formula"),
    "against": (str, "where the value is from: simulation or exact"),
}
_NUMBERS = {
    "value": (float, "simulated or exact value"),
    "se": (float, "standard error of value minus reference"),
    "reference": (float, "value that it should have"),
    "gap": (float, "value minus reference, past their rounding, in standard errors"),
    "detectable": (float, "error in the reference that would be caught 19 times in 20"),
    "agrees": (bool, "whether chance and rounding explain the gap"),
}

_NOTHING = (
    "Failed: nothing to compare. The model has no exact method, so give it 'expected' values, "
    "or pass formulas."
)


@dataclass(frozen=True)
class Comparison:
    reference: Reference
    against: str
    columns: dict[str, np.ndarray]


def with_simulation(reference: Reference, bounds: Bounds, z: float) -> Comparison:
    found = bounds.at(reference.points)
    return Comparison(
        reference, "simulation", _compare_points(reference, found, reference.tolerance, z)
    )


def with_exact(reference: Reference, exact: Reference, z: float) -> Comparison:
    values, tolerance = exact.values[reference.points], exact.tolerance[reference.points]
    found = Bounds(values, np.zeros_like(values), values, values)
    return Comparison(
        reference, "exact", _compare_points(reference, found, reference.tolerance + tolerance, z)
    )


def _compare_points(
    reference: Reference, found: Bounds, tolerance: Floats, z: float
) -> dict[str, np.ndarray]:
    target = reference.values
    with np.errstate(all="ignore"):
        # A ratio over no failures has bounds and no value.
        centre = np.where(np.isnan(found.value), found.low, found.value)
        below = np.hypot(_minus(centre, found.low), z * reference.se)
        above = np.hypot(_minus(found.high, centre), z * reference.se)
        excess = _minus(centre, target)
        excess = np.sign(excess) * np.maximum(np.abs(excess) - tolerance, 0.0)
        se = np.hypot(found.se, reference.se)
        # Where all histories were alike, the room that is left stands in for their error.
        unit = np.where(se == 0, np.where(excess > 0, below, above) / z, se)
        return {
            "value": found.value,
            "se": se,
            "reference": target,
            "gap": np.where(excess == 0, 0.0, excess / np.where(unit > 0, unit, np.nan)),
            "detectable": np.maximum(below, above) + tolerance + _POWER * np.nan_to_num(se),
            "agrees": (excess <= below) & (-excess <= above),
        }


def _minus(first: Floats, second: Floats) -> Floats:
    """A difference in which infinity equals itself."""
    return np.where(first == second, 0.0, first - second)


def tabulate(comparisons: Sequence[Comparison], result: xr.Dataset) -> xr.Dataset:
    """One entry along ``comparison`` for each point. ``result`` has the points' labels."""
    rows = [comparison.columns | _labels(comparison, result) for comparison in comparisons]
    columns = {
        name: (
            "comparison",
            np.concatenate([np.empty(0, kind), *(row[name] for row in rows)]),
            {"long_name": meaning},
        )
        for name, (kind, meaning) in (_LABELS | _NUMBERS).items()
    }
    return xr.Dataset(columns).set_coords(list(_LABELS))


def _labels(comparison: Comparison, result: xr.Dataset) -> dict[str, np.ndarray]:
    reference = comparison.reference
    labels = {
        "quantity": reference.quantity,
        "time": np.nan,
        "label": "",
        "source": reference.source,
        "against": comparison.against,
    }
    columns = {name: np.full(len(reference.points), label) for name, label in labels.items()}
    if dimension := VARIABLES[reference.quantity].dimension:
        along = result[dimension].to_numpy()[reference.points]
        columns |= {"time": along} if dimension == "time" else {"label": along.astype(str)}
    return columns


def conclude(table: xr.Dataset, unchecked: Sequence[Reference]) -> xr.Dataset:
    """The table with ``passed``, ``detectable_error``, and both in words."""
    count, agreeing = table.sizes["comparison"], int(table["agrees"].sum())
    passed = 0 < count == agreeing and not unchecked
    error, sentence = _sensitivity(table)
    meaning = "smallest relative error that the simulation would catch 19 times in 20"
    return table.assign(
        passed=((), passed, {"long_name": "every reference was compared, and agrees"}),
        detectable_error=((), error, {"long_name": meaning}),
    ).assign_attrs(verdict=_verdict(table, unchecked), sensitivity=sentence)


def _verdict(table: xr.Dataset, unchecked: Sequence[Reference]) -> str:
    agrees, causes = table["agrees"].to_numpy(), []
    if not agrees.all():
        pairs = zip(*(table[key].values[~agrees] for key in ("quantity", "source")), strict=True)
        names = ", ".join(f"{quantity} ({source})" for quantity, source in dict.fromkeys(pairs))
        causes.append(f"disagreement at {np.sum(~agrees):,} of {agrees.size:,} points, in {names}")
    if unchecked:
        names = ", ".join(f"{each.quantity} ({each.source})" for each in unchecked)
        causes.append(f"neither the simulation nor an exact method gives a value to check {names}")
    if causes:
        return f"Failed: {'; '.join(causes)}."
    if not agrees.size:
        return _NOTHING
    return f"Passed: agreement at {agrees.size:,} point{'s' * (agrees.size != 1)}."


def _sensitivity(table: xr.Dataset) -> tuple[float, str]:
    """Relative to the smaller of a probability and its complement."""
    of_the_system = (table["against"].values == "simulation") & (table["label"].values == "")
    # A small error in the output is a large one in the loss, which is what the run must show.
    of_the_system &= table["quantity"].values != "output"
    simulated = table.isel(comparison=of_the_system)
    quantities, shares = simulated["quantity"].values, np.full(simulated["gap"].size, np.inf)
    for quantity in set(quantities):
        size = size_of(quantity, simulated["reference"].values)
        wanted = (quantities == quantity) & (size > 0)
        with np.errstate(over="ignore"):
            np.divide(simulated["detectable"].values, size, out=shares, where=wanted)
    if not shares.size:
        return np.inf, ""
    best = int(shares.argmin())
    if shares[best] >= 1:
        return float(shares[best]), "This run could not have caught even an error of 100%."
    name, value = str(quantities[best]), simulated["reference"].values[best]
    if size_of(name, value) < value:
        name = f"1 - {name}"
    percent = np.format_float_positional(100 * shares[best], 2, fractional=False, trim="-")
    return float(shares[best]), f"This run could have caught an error of {percent}% in {name}."
