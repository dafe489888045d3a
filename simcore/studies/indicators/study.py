"""``simcore.indicators``."""

import warnings
from collections import defaultdict
from typing import Any, Unpack

import xarray as xr

from analytic.arguments import number, single, whole
from simcore.formats.logs import Log, ReadingOptions, read_logs, shared_reading, warnings_on
from simcore.formats.netcdf import RESULT_FORMAT
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError, ModelWarning
from simcore.studies.indicators import measures
from simcore.studies.indicators.dataset import Measured, dataset
from simcore.version import __version__

_MACHINES_LISTED = 8


@spelt_out
def indicators(
    data: Any,
    *,
    confidence: float = 0.9,
    classes: str | int | None = None,
    units: int | None = None,
    replaced: bool = False,
    **reading: Unpack[ReadingOptions],
) -> xr.Dataset:
    """The MTBF, MTTR, availability, life table and Kaplan-Meier curve of a failure log.

    Args:
        data: The path of a log, a DataFrame, a dict of lists, or an array or a list of lives.
        confidence: The level of the intervals.
        classes: The number of classes of the life table, or its rule, "sqrt" or "sturges".
        units: For a log that counts the failures in each period, the number of units at the start.
        replaced: With ``units``, whether failed units went back into service.
        columns: For each role, its column's header or number, such as ``{"time": "TBF"}``.
        machine: The one machine to analyse, in a log of several.
        sheet: The name or number of a workbook's sheet.
        start: When observation began, as a date or a reading of the meter.
        end: When it ended.
        decimal: "," or ".", where a number such as 1,320 can be read in two ways.
        dates: "day-first" or "month-first", where a date can be read in two ways.
        time_unit: The unit of the results, and of columns that state none.
        encoding: That of a text file that is not UTF-8, UTF-16 or Windows-1252.
        codes: What the log's codes mean, such as ``{"PM02": "maintenance"}``.
        ignore: Columns to leave out without a warning.

    Returns:
        A Dataset with the dimension ``stat``, and ``machine`` if the log has several.

    Raises:
        ModelError: The log cannot be read, or an option is wrong.

    Example:
        >>> log = {"TBF (h)": [55, 26, 13, 80], "Repair (h)": [5, 2, 1, 12]}
        >>> result = simcore.indicators(log).sel(stat="value")
        >>> result.mtbf.item(), result.mttr.item()
        (43.5, 5.0)
    """
    confidence, units = _checked(confidence, units, replaced)
    logs = read_logs(data, options=reading)
    of_reading = warnings_on(logs)
    for warning in of_reading:
        warnings.warn(warning, ModelWarning, stacklevel=3)
    measured, refusals = _measure_each(logs, confidence, classes, units, replaced)
    for refusal in refusals:
        warnings.warn(refusal, ModelWarning, stacklevel=3)
    unit = logs[0].time_unit or ""
    machines, account = [log.machine or "" for log in logs], _reading(logs)
    notes = [
        f"{log.machine}: {note}" if len(logs) > 1 and not log.failures else note
        for log, found in zip(logs, measured, strict=True)
        for note in (measures.notes(log) if found and not replaced else ())
    ]
    del logs  # they may hold millions of lives
    return dataset(machines, measured, unit).assign_attrs(
        format_version=RESULT_FORMAT,
        name=machines[0] if len(machines) == 1 else "",
        confidence=confidence,
        time_unit=unit,
        reading="\n".join(account),
        notes="\n".join(dict.fromkeys([*notes, "The MTBF's bounds assume a constant rate."])),
        warnings="\n".join([*of_reading, *refusals]),
        version=__version__,
    )


def _reading(logs: list[Log]) -> list[str]:
    first = logs[0].reading[0] if len(logs) == 1 else f"{len(logs):,} machines read."
    return [first, *shared_reading(logs)]


def _checked(confidence: float, units: int | None, replaced: bool) -> tuple[float, int | None]:
    try:
        level = single(number, "confidence", confidence)
        population = None if units is None else int(single(whole, "units", units))
    except ValueError as error:
        raise ModelError(str(error)) from None
    if not 0 < level < 1:
        raise ModelError(f"confidence must be between 0 and 1, such as 0.9, got {level:g}")
    if replaced and units is None:
        raise ModelError("replaced needs units: how many were kept in service")
    return level, population


def _measure_each(logs: list[Log], *options: Any) -> tuple[list[Measured], list[str]]:
    """A machine with too little data has no indicators. It is an error if none has any."""
    measured: list[Measured] = []
    refused = defaultdict(list)
    for log in logs:
        try:
            measured.append(_measure(log, *options))
        except ValueError as error:
            measured.append({})
            refused[str(error)].append(log.machine or "")
    causes = [(_listed(machines), cause) for cause, machines in refused.items()]
    if not any(measured):
        raise ModelError(*(f"{names}: {cause}" if names else cause for names, cause in causes))
    return measured, [f"no indicators for {names}: {cause}" for names, cause in causes]


def _listed(machines: list[str]) -> str:
    more = len(machines) - _MACHINES_LISTED
    return ", ".join(machines[:_MACHINES_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def _measure(
    log: Log, confidence: float, classes: str | int | None, units: int | None, replaced: bool
) -> Measured:
    if units is not None:
        log = measures.with_population(log, units, replaced)
    return {
        **dict(measures.summary(log, confidence)),
        **dict(measures.life_table(log, classes, units if replaced else None)),
        **dict(measures.kaplan_meier(log, confidence)),
    }
