"""From the laws of a model to samplers, with each table stored once."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from simcore.compiler.records import Rows
from simcore.model import laws, limits
from simcore.model.errors import ModelError
from simcore.model.graph import Part
from simcore.model.laws import Scipy
from simcore.solvers.sampling import aged_laws, standard_laws
from simcore.solvers.sampling import draws as sampling
from simcore.solvers.sampling.draws import Laws, Sampler, Stream
from simcore.solvers.sampling.quantile_tables import Floats, QuantileTable
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.sampling.virtual_age import InverseHazard

# Past this many, the tables crowd the processor's cache: a shared table and a formula are faster.
_OWN_TABLES = 32
_LEAST_TABULATED_SHAPE = 0.3
_MOST_TABULATED_SIGMA = 3.0
_UNTRUNCATED_SDS = 12.0


def bit_stream(*words: object) -> Stream:
    """A stream that is read as bits, with no law."""
    return Stream(key_for(*words), Sampler())


class Samplers:
    """Collects the samplers of one model."""

    def __init__(self) -> None:
        self._numbers: list[Floats] = []
        self._length = 0
        self._tables: dict[Hashable, tuple[int, bool]] = {}
        self._medians: dict[int, float] = {}
        self._causes: list[Sampler] = []
        self._known: dict[laws.Law, Sampler] = {}
        # A sampler left at its defaults reads the first table, and multiplies it by zero.
        self._tabulated(standard_laws.uniform, scale=0.0)

    def stored(self) -> Laws:
        return Laws(Rows(np.concatenate(self._numbers)), Rows.of(Sampler, self._causes))

    def life_of(self, part: Part) -> Stream:
        if part.component.life is not None and part.hazard_share != 1:
            thinned = self._thinned(part.component.life, part.hazard_share)
            return Stream(key_for(part.stream, "life"), thinned)
        if part.component.life is not None:
            return self.stream(part.stream, "life", part.component.life)
        failed, working = part.component.fixed_probabilities
        chance = Sampler(sampling.BERNOULLI, scale=failed if working else math.inf)
        return Stream(key_for(part.stream, "life"), chance)

    def stream(self, owner: str, purpose: str, law: laws.Law | None) -> Stream:
        if law is None:
            return Stream(0, Sampler())
        return Stream(key_for(owner, purpose), self.sampler(law))

    def sampler(self, law: laws.Law) -> Sampler:
        if (known := self._known.get(law)) is None:
            known = self._known[law] = self._lower(law)
        return known

    def quantiles(self, law: laws.Law) -> Sampler:
        """A sampler whose draws rise with their bits, if the law is a single one."""
        if isinstance(law, laws.Gamma):
            return self._tabulated(standard_laws.gamma, law.shape, scale=law.scale)
        return self.sampler(law)

    def median(self, smooth: Sampler) -> float:
        value = self._medians[smooth.start]
        return smooth.offset + smooth.scale * (
            math.exp(smooth.power * value) if smooth.power else value
        )

    def _lower(self, law: laws.Law) -> Sampler:
        match law:
            case laws.Fixed():
                return Sampler(offset=law.value)
            case laws.Exponential() if law.scale == math.inf:
                return Sampler(offset=math.inf)
            case laws.Exponential():
                return self._tabulated(standard_laws.weibull, 1.0, scale=law.scale)
            case laws.Weibull():
                return self._weibull(law)
            case laws.Lognormal():
                return self._lognormal(*law.of_logarithm)
            case laws.Normal() if law.mean > _UNTRUNCATED_SDS * law.sd:
                return self._tabulated(standard_laws.normal, scale=law.sd, offset=law.mean)
            case laws.Normal():
                return self._positive_normal(law)
            case laws.Gamma() if not self._has_room(standard_laws.gamma, law.shape):
                table = self._tabulated(standard_laws.normal, scale=law.scale)
                return replace(table, kind=sampling.GAMMA, power=law.shape)
            case laws.Gamma():
                return self.quantiles(law)
            case laws.Uniform():
                width = law.high - law.low
                return self._tabulated(standard_laws.uniform, scale=width, offset=law.low)
            case laws.Empirical():
                start = self._store(np.sort(law.values))
                return Sampler(sampling.LISTED, start, count=len(law.values))
            case laws.FirstOf():
                return self._competing([self.sampler(cause) for cause in law.causes()])
            case Scipy():
                return self._scipy(law)

    def aged(self, law: laws.SingleLaw) -> InverseHazard:
        """The law in the form that gives a life from any age."""
        match law:
            case laws.Weibull():
                return InverseHazard(Sampler(scale=law.scale, offset=law.location), law.shape)
            case laws.Exponential() if law.scale < math.inf:
                return InverseHazard(Sampler(scale=law.scale), 1.0)
            case laws.Lognormal():
                mu, sigma = law.of_logarithm
                table = self._tabulated(aged_laws.normal, power=sigma, scale=math.exp(mu))
            case laws.Normal():
                table = self._tabulated(aged_laws.positive_normal, law.mean / law.sd, scale=law.sd)
            case laws.Gamma():
                table = self._tabulated(aged_laws.gamma, law.shape, scale=law.scale)
            case laws.Uniform():
                table = self._tabulated(aged_laws.uniform, scale=law.high - law.low, offset=law.low)
            case Scipy():
                standard, offset, scale = law.standardised()
                table = self._tabulated(aged_laws.scipy, standard, scale=scale, offset=offset)
            case _:
                table = self.sampler(law)
        return InverseHazard(table)

    def _competing(self, causes: list[Sampler]) -> Sampler:
        self._causes += causes
        return Sampler(sampling.COMPETING, len(self._causes) - len(causes), count=len(causes))

    def _thinned(self, law: laws.Law, share: float) -> Sampler:
        causes = map(self.quantiles, laws.causes_of(law))
        return self._competing([replace(cause, hazard_share=share) for cause in causes])

    def _weibull(self, law: laws.Weibull) -> Sampler:
        placed = {"scale": law.scale, "offset": law.location}
        if law.shape >= _LEAST_TABULATED_SHAPE and self._has_room(standard_laws.weibull, law.shape):
            return self._tabulated(standard_laws.weibull, law.shape, **placed)
        return self._tabulated(standard_laws.log_of_exponential, power=1 / law.shape, **placed)

    def _lognormal(self, mu: float, sigma: float) -> Sampler:
        if sigma <= _MOST_TABULATED_SIGMA and self._has_room(standard_laws.lognormal, sigma):
            return self._tabulated(standard_laws.lognormal, sigma, scale=math.exp(mu))
        return self._tabulated(standard_laws.normal, power=sigma, scale=math.exp(mu))

    def _positive_normal(self, law: laws.Normal) -> Sampler:
        mean = law.mean / law.sd
        if self._has_room(standard_laws.positive_normal, mean):
            return self._tabulated(standard_laws.positive_normal, mean, scale=law.sd)
        table = self._tabulated(standard_laws.normal, scale=law.sd, offset=law.mean)
        return replace(table, kind=sampling.TRUNCATED, power=math.erfc(-mean / math.sqrt(2)) / 2)

    def _scipy(self, law: Scipy) -> Sampler:
        from simcore.solvers.sampling.scipy_tables import standard_table

        standard, offset, scale = law.standardised()
        return self._tabulated(standard_table, standard, scale=scale, offset=offset)

    def _has_room(self, family: Callable[[float], QuantileTable], shape: float) -> bool:
        return len(self._tables) < _OWN_TABLES or (family, shape) in self._tables

    def _tabulated(
        self,
        family: Callable[..., QuantileTable],
        *shapes: Hashable,
        scale: float,
        offset: float = 0.0,
        power: float = 0.0,
    ) -> Sampler:
        if (family, *shapes) not in self._tables:
            if len(self._tables) > limits.LAW_SHAPES:
                raise ModelError(
                    f"more than {limits.LAW_SHAPES:,} different shapes of normal, gamma and "
                    "scipy laws. Laws that differ only in scale count as one"
                )
            table = family(*shapes)
            self._medians[self._length] = table.median
            self._tables[family, *shapes] = self._store(table.coefficients), table.is_split
        start, is_split = self._tables[family, *shapes]
        kind = sampling.EXPONENTIATED if power else sampling.KINKED if is_split else sampling.SMOOTH
        return Sampler(kind, start, scale, offset, power)

    def _store(self, numbers: Floats) -> int:
        start = self._length
        # Padded, so that each polynomial stays in one cache line.
        self._numbers.append(np.pad(numbers, (0, -len(numbers) % sampling.COEFFICIENTS)))
        self._length += len(self._numbers[-1])
        return start
