"""The hazard at a given age, and the residual life from it (Kijima's virtual age)."""

import math
from dataclasses import dataclass, field
from typing import Final

import numpy as np

from simcore.compiler.instructions import bits_of, float_from, larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.sampling.draws import (
    COEFFICIENTS,
    LISTED,
    Laws,
    Sampler,
    polynomial,
    sample,
    thinned,
)
from simcore.solvers.sampling.streams import STEP, mix, uniform

LEAST_HAZARD: Final = 2.0**-62
MOST_HAZARD: Final = 2.0**62

# The ageing tables span these powers of two, of the age over the law's scale and of the hazard.
LEAST_OCTAVE: Final = -22
MOST_OCTAVE: Final = 10
PIECE_BITS: Final = 4
_IN_PIECE: Final = 52 - PIECE_BITS
_FIRST_SEGMENT: Final = (1023 + LEAST_OCTAVE) << PIECE_BITS
_SEGMENTS: Final = (MOST_OCTAVE - LEAST_OCTAVE) << PIECE_BITS


@dataclass(slots=True)
class InverseHazard:
    """One cause of failure, as the age at which its cumulative hazard reaches each value."""

    age_at: Sampler
    """Its lower tail spans the hazards up to 1, and its upper tail their inverses."""
    weibull_shape: float = 0.0
    """If not zero, the law is Weibull's, at the sampler's scale and offset, and needs no table."""
    hazard_share: float = 1.0
    """Read only in drawing a life."""
    tables: Index = NONE
    """Where its ageing tables start, if it has any."""
    exponential: Sampler = field(default_factory=lambda: Sampler(scale=1.0))
    """With those tables, it draws the hazard that a life adds."""


@kernel
def life_from_age(laws: Laws, causes: Rows[InverseHazard], age: float, bits: Bits) -> float:
    """The life left to a component that has reached this age. Its bits are a new life's."""
    if len(causes) == 1:
        return _life_of_cause(laws, causes[0], age, bits)
    return _first_of_causes(laws, causes, age, bits)


@kernel
def _first_of_causes(laws: Laws, causes: Rows[InverseHazard], age: float, bits: Bits) -> float:
    first = math.inf
    for cause in range(len(causes)):
        own_bits = mix(bits + np.uint64(cause) * STEP)
        first = smaller(first, _life_of_cause(laws, causes[cause], age, own_bits))
    return first


@kernel
def cumulative_hazard(laws: Laws, cause: InverseHazard, age: float) -> float:
    law = cause.age_at
    if cause.weibull_shape:
        return float((larger(age - law.offset, 0.0) / law.scale) ** cause.weibull_shape)
    return _hazard_at(laws, law, age)


@kernel
def hazard_rate(laws: Laws, cause: InverseHazard, age: float) -> float:
    law = cause.age_at
    if cause.weibull_shape == 1 and law.offset == 0:
        return 1 / law.scale
    hazard = cumulative_hazard(laws, cause, age)
    if hazard < 16 * LEAST_HAZARD and not (cause.weibull_shape and hazard):
        return 0.0
    if cause.weibull_shape:
        return cause.weibull_shape * hazard / (age - law.offset)
    # The table is read at odd multiples of 2**-63, so small hazards are rounded to those.
    centre = (2 * (hazard * 2.0**62 // 1) + 1) * 2.0**-63
    reach = (hazard * 2.0**49 // 1 + 1) * 2.0**-62
    span = _age_at(laws, law, centre + reach) - _age_at(laws, law, centre - reach)
    return 2 * reach / span if span > 0 else 0.0


@inlined
def _life_of_cause(laws: Laws, cause: InverseHazard, age: float, bits: Bits) -> float:
    if cause.tables != NONE:
        law, ages = cause.age_at, cause.tables + (_SEGMENTS + 1) * COEFFICIENTS
        reached = _read(laws, cause.tables, (age - law.offset) * (1 / law.scale))
        added = sample(laws, cause.exponential, bits) / cause.hazard_share
        end = law.offset + law.scale * _read(laws, ages, reached + added)
        if not math.isnan(end):
            return larger(end - age, 0.0)
    return _life_by_formula(laws, cause, age, bits)


@inlined
def _read(laws: Laws, table: int, value: float) -> float:
    segment = (bits_of(value) >> _IN_PIECE) - _FIRST_SEGMENT
    segment = segment if (segment >= 0) & (segment < _SEGMENTS) else _SEGMENTS
    return polynomial(laws.numbers, table + segment * COEFFICIENTS, value, _IN_PIECE)


@kernel
def _life_by_formula(laws: Laws, cause: InverseHazard, age: float, bits: Bits) -> float:
    law = cause.age_at
    if cause.hazard_share != 1:
        bits = thinned(bits, cause.hazard_share)
    if law.kind == LISTED:
        return _listed_life(laws, law, age, uniform(bits))
    failed, surviving = uniform(bits), uniform(~bits | np.uint64(1))
    added = -math.log1p(-failed) if failed < 0.5 else -math.log(surviving)
    if cause.weibull_shape:
        return _weibull_life(law.scale, cause.weibull_shape, age - law.offset, added)
    return larger(_age_at(laws, law, _hazard_at(laws, law, age) + added) - age, 0.0)


@inlined
def _weibull_life(scale: float, shape: float, age: float, added: float) -> float:
    hazard = (larger(age, 0.0) / scale) ** shape
    if hazard < added:
        return larger(scale * (hazard + added) ** (1 / shape) - age, 0.0)
    # Far in the tail the life is tiny beside the age, and a difference would lose it.
    return age * math.expm1(math.log1p(added / hazard) / shape)


@inlined
def _listed_life(laws: Laws, law: Sampler, age: float, u: float) -> float:
    first, end = law.start, law.start + law.count
    while first < end - 1 and laws.numbers[first] <= age * (1 + 1e-12):
        first += 1
    return larger(laws.numbers[first + int(smaller(u, 1 - 2.0**-53) * (end - first))] - age, 0.0)


@kernel
def _age_at(laws: Laws, law: Sampler, hazard: float) -> float:
    if hazard < 1:
        return sample(laws, law, np.uint64(hazard * 2.0**63))
    return sample(laws, law, ~np.uint64(2.0**63 / hazard * (1 - 2.0**-53)))


@inlined
def _hazard_at(laws: Laws, law: Sampler, age: float) -> float:
    """By bisection on the bits of the hazard, which rise as it does."""
    low, high = bits_of(LEAST_HAZARD), bits_of(MOST_HAZARD)
    while high - low > 256:
        middle = low + ((high - low) >> 1)
        if _age_at(laws, law, float_from(middle)) <= age:
            low = middle
        else:
            high = middle
    return float_from(low)
