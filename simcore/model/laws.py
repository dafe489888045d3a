"""The laws of lives and durations."""

import math
from typing import Annotated, Any, Self, get_args

from pydantic import Field, PlainValidator, model_validator

from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.scalars import NonNegative, Number, Positive, is_number, read_number
from simcore.model.scipy_law import Scipy, is_scipy_distribution
from simcore.model.value import Keyed, check_form, read_keyed


class Exponential(Keyed):
    """A constant failure rate. Give ``rate`` or ``mean``; a rate of 0 never fails."""

    key = "exponential"
    forms = (("rate",), ("mean",))
    rate: NonNegative | None = None
    """Failures in a unit of time, λ."""
    mean: Positive | None = None
    """The mean time, 1 / λ."""

    @model_validator(mode="after")
    def _has_one_parameter(self) -> Self:
        check_form(self)
        return self

    @property
    def scale(self) -> float:
        """The mean, whichever way it was given."""
        return self.mean or (1 / self.rate if self.rate else math.inf)


class Weibull(Keyed):
    """R(t) = exp(-((t - location) / scale) ** shape). A draw below zero counts as zero."""

    key = "weibull"
    shape: Positive
    """β: below 1 for early failures, above 1 for wear."""
    scale: Positive
    """η: the time, from the location, by which 63% have failed."""
    location: Number = 0.0
    """γ: the time before which none fails."""


class Lognormal(Keyed):
    """Give ``mu`` and ``sigma`` of the logarithm, or ``mean`` and ``sd`` of the time itself."""

    key = "lognormal"
    forms = (("mu", "sigma"), ("mean", "sd"))
    mu: Annotated[Number, Field(ge=-200, le=200)] | None = None
    sigma: Positive | None = None
    mean: Positive | None = None
    sd: Positive | None = None

    @model_validator(mode="after")
    def _has_one_pair(self) -> Self:
        check_form(self)
        return self

    @property
    def of_logarithm(self) -> tuple[float, float]:
        """Mu and sigma, whichever way the law was given."""
        if self.mean is None or self.sd is None:
            return self.mu or 0.0, self.sigma or 0.0
        variance = math.log1p(min(self.sd / self.mean, 1e150) ** 2)
        return math.log(self.mean) - variance / 2, math.sqrt(variance)


class Normal(Keyed):
    """A normal law, conditioned on being positive."""

    key = "normal"
    mean: NonNegative
    sd: Positive


class Gamma(Keyed):
    """A gamma law, whose mean is shape × scale."""

    key = "gamma"
    shape: Positive
    scale: Positive


class Uniform(Keyed):
    """Any time from ``low`` to ``high``, all equally likely."""

    key = "uniform"
    low: NonNegative
    high: Positive

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.high <= self.low:
            raise error_at(("high",), f"must be above low ({self.low:g}), got {self.high:g}")
        return self


class Fixed(Keyed):
    """Always the same time."""

    key = "fixed"
    bare_field = "value"
    value: NonNegative


class Empirical(Keyed):
    """One of the listed times, each equally likely."""

    key = "empirical"
    bare_field = "values"
    values: tuple[NonNegative, ...] = Field(min_length=1, fail_fast=True)


class FirstOf(Keyed):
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

    def causes(self) -> list["SingleLaw"]:
        """The competing laws, with nested ones opened out."""
        return [cause for law in self.laws for cause in causes_of(law)]


SingleLaw = Exponential | Weibull | Lognormal | Normal | Gamma | Uniform | Fixed | Empirical | Scipy
Law = SingleLaw | FirstOf
LAWS: dict[str, type[Law]] = {law.key: law for law in get_args(Law)}


def causes_of(law: Law) -> list[SingleLaw]:
    return law.causes() if isinstance(law, FirstOf) else [law]


def is_endless(law: SingleLaw) -> bool:
    return isinstance(law, Exponential) and law.scale == math.inf


def _depth(law: Law) -> int:
    return 1 + max(map(_depth, law.laws)) if isinstance(law, FirstOf) else 0


def read_life(entry: Any) -> Law:
    if isinstance(entry, dict):
        return read_keyed(entry, LAWS, "law")
    if isinstance(entry, Law):
        return entry
    if is_number(entry):
        raise ValueError(
            f"a bare number could be a rate or a mean. Write {{exponential: {{mean: {entry}}}}}, "
            f"{{exponential: {{rate: {entry}}}}} or {{fixed: {entry}}}"
        )
    if is_scipy_distribution(entry):
        return Scipy.from_frozen(entry)
    return read_keyed(entry, LAWS, "law")


def read_duration(entry: Any) -> Law:
    if is_number(entry) or (isinstance(entry, str) and entry.lstrip("+-.")[:1].isdigit()):
        if (time := read_number(entry)) < 0:
            raise ValueError(f"must be at least 0, got {entry}")
        return Fixed(value=time)
    return read_life(entry)


Life = Annotated[Law, PlainValidator(read_life)]
Duration = Annotated[Law, PlainValidator(read_duration)]
