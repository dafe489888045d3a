"""A law's cumulative hazard and its inverse as piecewise polynomials, for drawing aged lives."""

import numpy as np

from simcore.solvers.sampling import virtual_age
from simcore.solvers.sampling.draws import COEFFICIENTS
from simcore.solvers.sampling.quantile_tables import (
    NODES_AND_MIDDLE,
    Floats,
    QuantileTable,
    Tail,
    fit_segments,
)

_PIECES = 1 << virtual_age.PIECE_BITS
_OCTAVES = np.arange(virtual_age.LEAST_OCTAVE, virtual_age.MOST_OCTAVE)
_WIDTHS = np.repeat(2.0**_OCTAVES / _PIECES, _PIECES)
_STARTS = _WIDTHS * (_PIECES + np.arange(_WIDTHS.size) % _PIECES)
_POINTS = _STARTS[:, None] + _WIDTHS[:, None] * NODES_AND_MIDDLE
_LOG_HAZARDS = np.linspace(np.log(virtual_age.LEAST_HAZARD), np.log(_POINTS.max()), 4096)

_TOLERANCE = 1e-10
_NEGLIGIBLE_HAZARD = 1e-14


def tabulate_ageing(age_at: Tail) -> QuantileTable:
    """The hazard at each age, and then the age at each hazard. NaN is wherever they do not fit."""

    def ages_at(hazards: Floats) -> Floats:
        return np.reshape(age_at(hazards.ravel()), hazards.shape)

    with np.errstate(all="ignore"):
        hazards = _table(_hazards_at(ages_at, _POINTS), _NEGLIGIBLE_HAZARD)
        ages = _table(ages_at(_POINTS), 0.0)
    return QuantileTable(np.concatenate([hazards, ages]), is_split=False)


def _hazards_at(age_at: Tail, ages: Floats) -> Floats:
    """By interpolation in a grid, corrected by where that puts the age that it really gives."""
    grid = np.fmax.accumulate(np.asarray(age_at(np.exp(_LOG_HAZARDS))))
    first = logs = np.interp(ages, grid, _LOG_HAZARDS, right=np.nan)
    for _ in range(5):
        reached = np.asarray(age_at(np.exp(np.nan_to_num(logs))))
        step = first - np.interp(reached, grid, _LOG_HAZARDS)
        logs = logs + step
    hazards = np.exp(logs)
    has_settled = np.abs(step) * hazards <= _TOLERANCE * hazards + _NEGLIGIBLE_HAZARD
    return np.where(has_settled, hazards, np.nan)


def _table(values: Floats, negligible: float) -> Floats:
    """With one more segment, which all that lies outside the table reads."""
    coefficients, errors = fit_segments(values, _WIDTHS)
    fits = errors <= _TOLERANCE * np.abs(values).min(axis=1) + negligible
    coefficients[~fits] = np.nan
    return np.append(coefficients, np.full(COEFFICIENTS, np.nan))
