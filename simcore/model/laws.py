"""The laws of lives and durations, and what other code may ask of them.

Other modules ask through the functions below the classes, since any public method of a law
would be promised for good. SciPy is slow to import, so only the laws that need it load it.
"""

import math
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self, cast

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    SerializeAsAny,
    model_validator,
)

from simcore.model import limits
from simcore.model.errors import ModelError, Problem, did_you_mean, error_at, unknown
from simcore.model.scalars import (
    Name,
    Number,
    Positive,
    PositiveTime,
    Rate,
    SignedTime,
    Time,
    is_number,
    read_time,
)
from simcore.model.units import has_unit
from simcore.model.value import Keyed, check_form, in_time_unit, read_keyed

LAWS: dict[str, type["Law"]] = {}
"""Every law of this file, by its key."""

_NOTICEABLE = 1e-6
# A reliability beyond this hazard, or so many standard deviations, is below the least float.
_MOST_HAZARD, _MOST_SDS = 745.0, 38.6
_LARGEST_EXPONENT = 700.0


def _called(**other_names: str) -> dict[str, str]:
    return {
        name: f"is called '{key}' here"
        for key, names in other_names.items()
        for name in names.split()
    }


class Erlang(NamedTuple):
    """A sum of exponential stages of one rate."""

    stages: int
    rate: float


class Law(Keyed):
    """A probability law of a time. Each default answer below declines a solver's short cut."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__ == __name__ and "key" in vars(cls):
            LAWS[cls.key] = cls

    def _kind_without_hazard(self) -> str | None:
        return f"a {self.key} life"

    def _is_never_zero(self) -> bool:
        return False

    def _as_erlang(self) -> Erlang | None:
        return None

    def _note_on_mean(self) -> str | None:
        return None

    def _longest(self) -> float:
        return math.inf

    def _rough_mean(self) -> float | None:
        return None


class SingleLaw(Law):
    """Any law but competing causes."""


class _PositiveLaw(SingleLaw):
    """A law with a density, whose times are all above zero."""

    def _kind_without_hazard(self) -> str | None:
        return None

    def _is_never_zero(self) -> bool:
        return True


class Exponential(_PositiveLaw):
    """A constant failure rate. Give ``rate`` or ``mean``; a rate of 0 never fails."""

    key = "exponential"
    forms = (("rate",), ("mean",))
    misplaced = _called(rate="lambda λ failure_rate", mean="mtbf mttf mttr scale")
    rate: Rate | None = None
    """Failures in a unit of time, λ."""
    mean: PositiveTime | None = None
    """The mean time, 1 / λ."""

    _has_one_form = model_validator(mode="after")(check_form)

    @property
    def scale(self) -> float:
        """The mean, whichever way it was given."""
        return self.mean or (1 / self.rate if self.rate else math.inf)

    def _rough_mean(self) -> float:
        return self.scale

    def _as_erlang(self) -> Erlang:
        return Erlang(1, self.rate or 1 / self.scale)


class Weibull(SingleLaw):
    """R(t) = exp(-((t - location) / scale) ** shape). A draw below zero counts as zero."""

    key = "weibull"
    misplaced = _called(shape="beta β k", scale="eta η", location="gamma γ") | {
        "alpha": "is 'scale' in some books and 'shape' in others. Write the one that you mean"
    }
    shape: Positive
    """β: below 1 for early failures, above 1 for wear."""
    scale: PositiveTime
    """η: the time, from the location, by which 63% have failed."""
    location: SignedTime = 0.0
    """γ: the time before which none fails."""

    def _kind_without_hazard(self) -> str | None:
        return "a life with a negative location" if self.location < 0 else None

    def _is_never_zero(self) -> bool:
        return self.location >= 0

    def _as_erlang(self) -> Erlang | None:
        return Erlang(1, 1 / self.scale) if (self.shape, self.location) == (1, 0) else None

    def _rough_mean(self) -> float:
        exponent = math.log(self.scale) + math.lgamma(1 + min(1 / self.shape, _LARGEST_EXPONENT))
        return max(self.location, 0) + math.exp(min(exponent, _LARGEST_EXPONENT))

    def _longest(self) -> float:
        exponent = math.log(self.scale) + math.log(_MOST_HAZARD) / self.shape
        return self.location + math.exp(min(exponent, _LARGEST_EXPONENT))

    def _note_on_mean(self) -> str | None:
        if self.location >= 0:
            return None
        import numpy as np
        from scipy import special

        with np.errstate(over="ignore"):
            hazard = float(np.power(-self.location / self.scale, self.shape))
        unshifted = self.scale * special.gamma(1 + 1 / self.shape)
        return (
            f"{-100 * np.expm1(-hazard):.3g}% of draws are below zero and count as zero, so "
            f"the mean is {unshifted * special.gammaincc(1 / self.shape, hazard):.7g}, "
            f"not {unshifted + self.location:.7g}."
        )


class Lognormal(_PositiveLaw):
    """Give ``mu`` and ``sigma`` of the logarithm, or ``mean`` and ``sd`` of the time itself."""

    key = "lognormal"
    forms = (("mu", "sigma"), ("mean", "sd"))
    mu: Annotated[Number, Field(ge=-200, le=200)] | None = None
    sigma: Positive | None = None
    mean: PositiveTime | None = None
    sd: PositiveTime | None = None

    _has_one_form = model_validator(mode="after")(check_form)

    @property
    def of_logarithm(self) -> tuple[float, float]:
        """Mu and sigma, whichever way the law was given."""
        if self.mean is None or self.sd is None:
            return self.mu or 0.0, self.sigma or 0.0
        variance = math.log1p(min(self.sd / self.mean, 1e150) ** 2)
        return math.log(self.mean) - variance / 2, math.sqrt(variance)

    def _rough_mean(self) -> float:
        mu, sigma = self.of_logarithm
        return math.exp(min(mu + sigma**2 / 2, _LARGEST_EXPONENT))

    def _longest(self) -> float:
        mu, sigma = self.of_logarithm
        return math.exp(min(mu + _MOST_SDS * sigma, _LARGEST_EXPONENT))


class Normal(_PositiveLaw):
    """A normal law, conditioned on being positive."""

    key = "normal"
    mean: Time
    sd: PositiveTime

    def _rough_mean(self) -> float:
        return max(self.mean, self.sd * math.sqrt(2 / math.pi))

    def _longest(self) -> float:
        return self.mean + _MOST_SDS * self.sd

    def _note_on_mean(self) -> str | None:
        z = min(self.mean / self.sd, 40.0)
        kept = math.erfc(-z / math.sqrt(2)) / 2
        shift = self.sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / kept
        if shift <= _NOTICEABLE * self.mean:
            return None
        return (
            "the normal law is conditioned on being positive, so its mean is "
            f"{self.mean + shift:.7g}, not {self.mean:.7g}."
        )


class Gamma(_PositiveLaw):
    """A gamma law, whose mean is shape × scale."""

    key = "gamma"
    shape: Positive
    scale: PositiveTime

    def _as_erlang(self) -> Erlang | None:
        return Erlang(int(self.shape), 1 / self.scale) if self.shape % 1 == 0 else None

    def _rough_mean(self) -> float:
        return self.shape * self.scale

    def _longest(self) -> float:
        return self.scale * (self.shape + _MOST_SDS * math.sqrt(self.shape) + _MOST_HAZARD)


class Uniform(SingleLaw):
    """Any time from ``low`` to ``high``, all equally likely."""

    key = "uniform"
    low: Time
    high: PositiveTime

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.high <= self.low:
            raise error_at(("high",), f"must be above low ({self.low:g}), got {self.high:g}")
        return self

    def _kind_without_hazard(self) -> None:
        return None

    def _rough_mean(self) -> float:
        return (self.low + self.high) / 2

    def _longest(self) -> float:
        return self.high


class Fixed(SingleLaw):
    """Always the same time."""

    key = "fixed"
    bare_field = "value"
    value: Time

    def _rough_mean(self) -> float:
        return self.value

    def _longest(self) -> float:
        return self.value


class Empirical(SingleLaw):
    """One of the listed times, each equally likely."""

    key = "empirical"
    bare_field = "values"
    values: tuple[Time, ...] = Field(min_length=1, fail_fast=True)

    def _kind_without_hazard(self) -> str:
        return "an empirical life"

    def _rough_mean(self) -> float:
        return sum(self.values) / len(self.values)

    def _longest(self) -> float:
        return max(self.values)


def _with_times_read(parameters: Any) -> Any:
    if not isinstance(parameters, Mapping):
        return parameters
    read = dict(parameters)
    for key in ("loc", "scale"):
        if has_unit(read.get(key)):
            try:
                read[key] = read_time(read[key])
            except ValueError as error:
                raise error_at((key,), str(error)) from None
    return read


class Scipy(SingleLaw):
    """A continuous scipy.stats distribution. A draw below zero counts as zero."""

    key = "scipy"
    name: Name
    """Its name in scipy.stats, such as fisk."""
    parameters: Annotated[dict[Name, Number], BeforeValidator(_with_times_read)] = Field(
        default_factory=dict
    )
    """Its shapes, loc and scale, by name."""

    _own_family: Any = PrivateAttr(default=None)

    @classmethod
    def from_frozen(cls, frozen: Any) -> "Scipy":
        from scipy import stats

        from simcore.model.random_variables import as_frozen

        if hasattr(frozen, "icdf"):
            frozen = as_frozen(frozen)
        elif isinstance(frozen, stats.rv_continuous) and not frozen.shapes:
            frozen = frozen()
        family = getattr(frozen, "dist", None)
        if not isinstance(family, stats.rv_continuous):
            raise ValueError(
                "expected a frozen continuous distribution, such as scipy.stats.fisk(3, scale=100)"
            )
        given = dict(zip(_parameter_names(family), frozen.args, strict=False)) | frozen.kwds
        name = vars(family).get("name", "")
        if type(family) is type(vars(stats).get(name)):
            return cls(name=name, parameters=given)
        law = cls.model_construct(name=type(family).__name__, parameters=given)
        law._own_family = family
        law._check_parameters()
        return law

    @property
    def can_be_saved(self) -> bool:
        """False for a user's own subclass or a mixture, which no name in a file brings back."""
        return self._own_family is None

    def frozen(self) -> Any:
        return self._family()(**self.parameters)

    def standardised(self) -> tuple["Scipy", float, float]:
        """The law with its shapes alone, then its loc and its scale."""
        standard = self.model_copy(deep=False)
        shapes = standard.__dict__["parameters"] = dict(self.parameters)
        return standard, shapes.pop("loc", 0.0), shapes.pop("scale", 1.0)

    def __hash__(self) -> int:
        return hash((self.name, frozenset(self.parameters.items())))

    def _kind_without_hazard(self) -> str | None:
        return "a life that can be below zero" if self.frozen().cdf(0) > 0 else None

    def _note_on_mean(self) -> str | None:
        if not (below := self.frozen().cdf(0)) > _NOTICEABLE:
            return None
        return f"{100 * below:.3g}% of draws are below zero and count as zero, raising the mean."

    def _longest(self) -> float:
        return float(self.frozen().support()[1])

    def _family(self) -> Any:
        from scipy import stats

        if self._own_family is not None:
            return self._own_family
        family = vars(stats).get(self.name)
        if not isinstance(family, stats.rv_continuous):
            names = (n for n, v in vars(stats).items() if isinstance(v, stats.rv_continuous))
            hint = did_you_mean(self.name, names)
            raise error_at(("name",), f"scipy.stats has no continuous law '{self.name}'.{hint}")
        return family

    @model_validator(mode="after")
    def _is_valid(self) -> Self:
        self._check_parameters()
        return self

    def _check_parameters(self) -> None:
        names = _parameter_names(self._family())
        for name in self.parameters:
            if name not in names:
                cause = unknown("parameter", name, names)
                raise ModelError(Problem(cause, ("parameters",), key=name))
        if missing := [name for name in names[:-2] if name not in self.parameters]:
            raise error_at(("parameters",), f"{self.name} needs {', '.join(missing)}")
        _, highest = self._family().support(**self.parameters)
        if math.isnan(highest):
            raise error_at(("parameters",), f"{self.name} is not defined for {self.parameters}")
        if highest <= 0:
            raise error_at(("parameters",), "the law has no positive values")


def is_scipy_distribution(value: object) -> bool:
    return any(base.__module__.startswith("scipy.stats") for base in type(value).__mro__)


def _parameter_names(family: Any) -> list[str]:
    return [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]


class FirstOf(Law):
    """Competing causes: the shortest of independent draws from several laws."""

    key = "first_of"
    bare_field = "laws"
    laws: tuple["Life", ...] = Field(min_length=1, fail_fast=True)

    @model_validator(mode="after")
    def _is_small(self) -> Self:
        if len(self.causes()) > limits.COMPETING_CAUSES:
            raise ValueError(f"more than {limits.COMPETING_CAUSES:,} competing causes")
        if _depth(self) > limits.LAW_NESTING:
            raise ValueError(f"nested more than {limits.LAW_NESTING} deep. Use one list of causes")
        return self

    def causes(self) -> list[SingleLaw]:
        """The competing laws, with nested ones opened out."""
        return [cause for law in self.laws for cause in causes_of(law)]


def _depth(law: Law) -> int:
    return 1 + max(map(_depth, law.laws)) if isinstance(law, FirstOf) else 0


def causes_of(law: Law) -> list[SingleLaw]:
    return law.causes() if isinstance(law, FirstOf) else [cast(SingleLaw, law)]


def is_endless(law: SingleLaw) -> bool:
    return isinstance(law, Exponential) and law.scale == math.inf


def kind_without_hazard(law: SingleLaw) -> str | None:
    """A phrase for a life that has no hazard rate, because one exact time has a probability.

    Zero is such a time for a law that can be below zero. None if the law has a hazard rate.
    """
    return law._kind_without_hazard()


def is_never_zero(law: Law) -> bool:
    """Whether the law is known to give only times above zero."""
    return law._is_never_zero()


def as_erlang(law: Law) -> Erlang | None:
    """The law's exponential stages, if it is known to be exponential or Erlang."""
    return law._as_erlang()


def longest_life(law: Law) -> float:
    """The time past which the reliability is zero, or too small for a float."""
    return min(cause._longest() for cause in causes_of(law))


def rough_mean(law: Law) -> float | None:
    """The mean, near enough to tell hours from years. None where that would take an integral."""
    return min((m for one in causes_of(law) if (m := one._rough_mean()) is not None), default=None)


def note_on_mean(law: Law) -> str | None:
    """A sentence for a law whose mean, as simulated, is not the textbook's."""
    return law._note_on_mean()


def read_life(entry: Any) -> Law:
    if isinstance(entry, dict):
        if not entry.keys() & LAWS.keys():
            _check_is_no_parameter(entry)
        return read_keyed(entry, LAWS, "law")
    if isinstance(entry, Law):
        return in_time_unit(entry)
    if is_number(entry):
        raise ValueError(
            f"a bare number could be a rate or a mean. Write {{exponential: {{mean: {entry}}}}}, "
            f"{{exponential: {{rate: {entry}}}}} or {{fixed: {entry}}}"
        )
    if has_unit(entry):
        raise ValueError(
            f"'{entry}' names no law. For an exponential one, write 'mtbf' or 'failure_rate' in "
            f"place of 'life'. Or write a law, such as {{fixed: {entry}}}"
        )
    if is_scipy_distribution(entry):
        return Scipy.from_frozen(entry)
    if isinstance(entry, type) and hasattr(entry, "icdf"):
        raise ValueError(
            "this is a family of laws. Call it with its parameters, as in Normal(mu=9)"
        )
    return read_keyed(entry, LAWS, "law")


def _check_is_no_parameter(entry: dict[Any, Any]) -> None:
    for key in map(str, entry):
        if key.lower() in ("beta", "β", "eta", "η", "shape", "scale"):
            law = "{weibull: {shape: β, scale: η}}"
        elif key.lower() in ("mtbf", "mttf", "mttr", "failure_rate"):
            law = f"{{exponential: {{{'rate' if '_' in key else 'mean'}: ..}}}}"
        else:
            continue
        raise ModelError(Problem(f"'{key}' is no law. Write {law}", key=key))


def read_duration(entry: Any) -> Law:
    if is_number(entry) or (isinstance(entry, str) and entry.lstrip("+-.")[:1].isdigit()):
        if read_time(entry) < 0:
            raise ValueError(f"must be at least 0, got {entry}")
        return Fixed(value=entry)
    return read_life(entry)


Life = Annotated[Law, PlainValidator(read_life), SerializeAsAny()]
Duration = Annotated[Law, PlainValidator(read_duration), SerializeAsAny()]
