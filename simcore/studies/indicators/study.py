"""``simcore.indicators``."""

from typing import Any, Unpack

import xarray as xr

from analytic.arguments import number, single, whole
from simcore.formats.logs import Log, ReadingOptions, read_logs
from simcore.formats.netcdf import RESULT_FORMAT
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError
from simcore.studies.indicators import measures
from simcore.studies.indicators.dataset import Measured, dataset
from simcore.version import __version__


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
    """MTBF, MTTR, availability, the life table and Kaplan-Meier, for each machine of a log.

    ``data`` is a path, a DataFrame, an array or a list. ``classes`` is "sqrt", "sturges" or a
    number. With counts for each period, ``units`` is the population, and ``replaced`` says that
    failed units went back into service. The other options steer the reading.
    """
    confidence, units = _checked(confidence, units, replaced)
    logs = read_logs(data, options=reading)
    measured = [_measure(log, confidence, classes, units, replaced) for log in logs]
    unit = logs[0].time_unit or ""
    result = dataset([log.machine or "" for log in logs], measured, unit)
    notes = [
        f"{log.machine}: {note}" if len(logs) > 1 and not log.failures else note
        for log in logs
        for note in (() if replaced else measures.notes(log))
    ]
    return result.assign_attrs(
        format_version=RESULT_FORMAT,
        name=(logs[0].machine or "") if len(logs) == 1 else "",
        confidence=confidence,
        time_unit=unit,
        reading="\n".join(dict.fromkeys(line for log in logs for line in log.reading)),
        notes="\n".join(dict.fromkeys([*notes, "The MTBF's bounds assume a constant rate."])),
        version=__version__,
    )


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


def _measure(
    log: Log, confidence: float, classes: str | int | None, units: int | None, replaced: bool
) -> Measured:
    try:
        if units is not None:
            log = measures.with_population(log, units, replaced)
        return {
            **dict(measures.summary(log, confidence)),
            **dict(measures.life_table(log, classes, units if replaced else None)),
            **dict(measures.kaplan_meier(log, confidence)),
        }
    except ValueError as error:
        raise ModelError(f"{log.machine}: {error}" if log.machine else str(error)) from None
