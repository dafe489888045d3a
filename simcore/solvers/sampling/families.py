"""How each law is sampled: one class for each law of the model, found by the law's key."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from simcore.model import laws
from simcore.solvers.sampling import quantile_tables
from simcore.solvers.sampling.ageing_tables import tabulate_ageing
from simcore.solvers.sampling.draws import GAMMA, TRUNCATED, Sampler
from simcore.solvers.sampling.quantile_tables import Floats, QuantileTable, TableStore
from simcore.solvers.sampling.virtual_age import InverseHazard

_LEAST_TABULATED_SHAPE = 0.3
_MOST_TABULATED_SIGMA = 3.0
_UNTRUNCATED_SDS = 12.0
_HAZARD_OF_UNDERFLOW = 600.0

FAMILIES: dict[str, type["Family"]] = {}


@dataclass(frozen=True)
class Family:
    """A law as ``offset + scale × X``, where X depends only on ``shape``.

    Laws of one family and shape share their tables. A new family needs only ``of`` and ``age_at``.
    Its other methods are there to be overridden for precision or speed.
    """

    shape: Any = None
    """One number, or any hashable value."""
    scale: float = 1.0
    offset: float = 0.0
    power: float = 0.0
    """If not zero, ``exp(power × X)`` stands in place of X."""

    def __init_subclass__(cls, law: type[laws.SingleLaw] | None = None) -> None:
        if law is not None:
            FAMILIES[law.key] = cls

    @classmethod
    def of(cls, law: Any) -> Self:
        raise NotImplementedError

    def age_at(self, hazard: Floats) -> ArrayLike:
        """The value of X at which its cumulative hazard is this, from 2⁻⁶² to 2⁶²."""
        raise NotImplementedError

    def lower(self, p: Floats) -> ArrayLike:
        """The value of X with probability p below it, for p up to a half."""
        return self.age_at(-np.log1p(-p))

    def upper(self, p: Floats) -> ArrayLike:
        """The same with probability p above it."""
        return self.age_at(-np.log(p))

    def sampler(self, store: TableStore) -> Sampler:
        return self.own_table(store)

    def monotone_sampler(self, store: TableStore) -> Sampler:
        """A sampler whose draws rise with their bits."""
        return self.sampler(store)

    def inverse_hazard(self, store: TableStore) -> InverseHazard:
        table = store.sampler(self.age_table, self.shape, self.scale, self.offset, self.power)
        return self.with_ageing_tables(InverseHazard(table), store)

    def with_ageing_tables(self, inverse: InverseHazard, store: TableStore) -> InverseHazard:
        inverse.exponential.start = store.extra(_Weibull.quantile_table, 1.0)
        inverse.tables = store.extra(_ageing_tables, type(self)(self.shape, power=self.power))
        return inverse

    def own_table(self, store: TableStore) -> Sampler:
        return store.sampler(self.quantile_table, self.shape, self.scale, self.offset, self.power)

    def fits(self, store: TableStore) -> bool:
        """Whether a table for this shape is worth its room, where a shared one would also do."""
        return store.has_room(self.quantile_table, self.shape)

    @classmethod
    def quantile_table(cls, shape: Any) -> QuantileTable:
        return _quantile_table(cls(shape))

    @classmethod
    def age_table(cls, shape: Any) -> QuantileTable:
        return _age_table(cls(shape))


@lru_cache(maxsize=256)
def _quantile_table(standard: Family) -> QuantileTable:
    return quantile_tables.tabulate(standard.lower, standard.upper)


@lru_cache(maxsize=32)
def _age_table(standard: Family) -> QuantileTable:
    return quantile_tables.tabulate_ages(standard.age_at)


@lru_cache(maxsize=32)
def _ageing_tables(standard: Family) -> QuantileTable:
    if standard.power:
        return tabulate_ageing(lambda at: np.exp(standard.power * np.asarray(standard.age_at(at))))
    return tabulate_ageing(standard.age_at)


def family_of(law: laws.SingleLaw) -> Family:
    return FAMILIES[law.key].of(law)


class _LogOfExponential(Family):
    """One table for the Weibull laws of every shape."""

    def age_at(self, hazard: Floats) -> ArrayLike:
        return np.log(hazard)


class _StandardNormal(Family):
    """One table for lognormal, truncated normal and gamma laws of every shape."""

    def age_at(self, hazard: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(-hazard))

    def lower(self, p: Floats) -> ArrayLike:
        return special.ndtri(p)

    def upper(self, p: Floats) -> ArrayLike:
        return -special.ndtri(p)


class _Weibull(Family, law=laws.Weibull):
    @classmethod
    def of(cls, law: laws.Weibull) -> Self:
        return cls(law.shape, law.scale, law.location)

    def age_at(self, hazard: Floats) -> ArrayLike:
        return np.asarray(hazard ** (1 / self.shape))

    def sampler(self, store: TableStore) -> Sampler:
        if self.shape >= _LEAST_TABULATED_SHAPE and self.fits(store):
            return self.own_table(store)
        return _LogOfExponential(None, self.scale, self.offset, 1 / self.shape).sampler(store)

    def inverse_hazard(self, store: TableStore) -> InverseHazard:
        formula = InverseHazard(Sampler(scale=self.scale, offset=self.offset), self.shape)
        return self.with_ageing_tables(formula, store)


class _Exponential(Family, law=laws.Exponential):
    @classmethod
    def of(cls, law: laws.Exponential) -> Self:
        return cls(scale=law.scale)

    def sampler(self, store: TableStore) -> Sampler:
        if self.scale == math.inf:
            return Sampler(offset=math.inf)
        return _Weibull(1.0, self.scale).own_table(store)

    def inverse_hazard(self, store: TableStore) -> InverseHazard:
        if self.scale == math.inf:
            return InverseHazard(self.sampler(store))
        return _Weibull(1.0, self.scale).inverse_hazard(store)


class _Lognormal(Family, law=laws.Lognormal):
    @classmethod
    def of(cls, law: laws.Lognormal) -> Self:
        mu, sigma = law.of_logarithm
        return cls(sigma, math.exp(mu))

    def lower(self, p: Floats) -> ArrayLike:
        return np.asarray(np.exp(self.shape * special.ndtri(p)))

    def upper(self, p: Floats) -> ArrayLike:
        return np.asarray(np.exp(-self.shape * special.ndtri(p)))

    def sampler(self, store: TableStore) -> Sampler:
        if self.shape <= _MOST_TABULATED_SIGMA and self.fits(store):
            return self.own_table(store)
        return _StandardNormal(scale=self.scale, power=self.shape).sampler(store)

    def inverse_hazard(self, store: TableStore) -> InverseHazard:
        return _StandardNormal(scale=self.scale, power=self.shape).inverse_hazard(store)


@dataclass(frozen=True)
class _PositiveNormal(Family, law=laws.Normal):
    """Its shape is the mean in standard deviations."""

    mean: float = 0.0
    is_far_from_zero: bool = False

    @classmethod
    def of(cls, law: laws.Normal) -> Self:
        is_far = law.mean > _UNTRUNCATED_SDS * law.sd
        return cls(law.mean / law.sd, law.sd, mean=law.mean, is_far_from_zero=is_far)

    def age_at(self, hazard: Floats) -> ArrayLike:
        hazard_below_zero = -special.log_ndtr(self.shape)
        return np.asarray(self.shape + _StandardNormal().age_at(hazard + hazard_below_zero))

    def lower(self, p: Floats) -> ArrayLike:
        mean, kept = self.shape, special.ndtr(self.shape)
        # Near zero the direct formula is a difference of near equals, so a series takes over.
        x = p / (math.exp(-(mean**2) / 2) / math.sqrt(2 * math.pi) / kept)
        series = x - mean * x**2 / 2 + (2 * mean**2 + 1) * x**3 / 6
        direct = mean + special.ndtri(special.ndtr(-mean) + p * kept)
        return np.asarray(np.where(x * max(mean, 1) < 2e-4, series, direct))

    def upper(self, p: Floats) -> ArrayLike:
        return np.asarray(self.shape - special.ndtri(p * special.ndtr(self.shape)))

    def sampler(self, store: TableStore) -> Sampler:
        if not self.is_far_from_zero and self.fits(store):
            return self.own_table(store)
        whole = _StandardNormal(scale=self.scale, offset=self.mean).sampler(store)
        if self.is_far_from_zero:
            return whole
        return replace(whole, kind=TRUNCATED, power=math.erfc(-self.shape / math.sqrt(2)) / 2)


class _Gamma(Family, law=laws.Gamma):
    @classmethod
    def of(cls, law: laws.Gamma) -> Self:
        return cls(law.shape, law.scale)

    def age_at(self, hazard: Floats) -> ArrayLike:
        def log_density(x: Floats) -> Floats:
            return np.asarray(special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape))

        return quantile_tables.ages_from_tails(
            self.lower, self.upper, log_density, _HAZARD_OF_UNDERFLOW, hazard
        )

    def lower(self, p: Floats) -> ArrayLike:
        return np.asarray(special.gammaincinv(self.shape, p))

    def upper(self, p: Floats) -> ArrayLike:
        return np.asarray(special.gammainccinv(self.shape, p))

    def sampler(self, store: TableStore) -> Sampler:
        if self.fits(store):
            return self.own_table(store)
        normal = _StandardNormal(scale=self.scale).sampler(store)
        return replace(normal, kind=GAMMA, power=self.shape)

    def monotone_sampler(self, store: TableStore) -> Sampler:
        return self.own_table(store)


class _Uniform(Family, law=laws.Uniform):
    @classmethod
    def of(cls, law: laws.Uniform) -> Self:
        return cls(scale=law.high - law.low, offset=law.low)

    def age_at(self, hazard: Floats) -> ArrayLike:
        return -np.expm1(-hazard)

    def lower(self, p: Floats) -> ArrayLike:
        return p

    def upper(self, p: Floats) -> ArrayLike:
        return 1 - p


class _Discrete(Family):
    """It has no hazard rate, so the life left at an age is found from its values."""

    def inverse_hazard(self, store: TableStore) -> InverseHazard:
        return InverseHazard(self.sampler(store))


class _Fixed(_Discrete, law=laws.Fixed):
    @classmethod
    def of(cls, law: laws.Fixed) -> Self:
        return cls(offset=law.value)

    def sampler(self, store: TableStore) -> Sampler:
        return Sampler(offset=self.offset)


class _Empirical(_Discrete, law=laws.Empirical):
    @classmethod
    def of(cls, law: laws.Empirical) -> Self:
        return cls(law.values)

    def sampler(self, store: TableStore) -> Sampler:
        return store.listed(self.shape)


class _Scipy(Family, law=laws.Scipy):
    """Its shape is the law without its loc and scale. scipy.stats is loaded only when needed."""

    @classmethod
    def of(cls, law: laws.Scipy) -> Self:
        standard, offset, scale = law.standardised()
        return cls(standard, scale, offset)

    @classmethod
    def quantile_table(cls, shape: laws.Scipy) -> QuantileTable:
        from simcore.solvers.sampling import scipy_tables

        return scipy_tables.quantile_table(shape)

    def age_at(self, hazard: Floats) -> ArrayLike:
        from simcore.solvers.sampling import scipy_tables

        return scipy_tables.ages_at(self.shape, hazard)
