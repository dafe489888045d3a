"""What the comparisons add up to."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from simcore.studies.validation.references import Reference, size_of

_NOTHING = (
    "Failed: nothing to compare. The model has no exact method, so give it 'expected' values, "
    "or pass formulas."
)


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
    """Relative to the smaller of a probability and its complement, which is the telling one."""
    of_the_system = (table["against"].values == "simulation") & (table["label"].values == "")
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
