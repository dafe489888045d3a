"""Any continuous distribution of scipy.stats as a law.

scipy.stats takes half a second to import, so only models that use it load it.
"""

import math
from typing import Any, Self

from pydantic import Field, PrivateAttr, model_validator

from simcore.model.errors import ModelError, Problem, did_you_mean, error_at, unknown
from simcore.model.scalars import Name, Number
from simcore.model.value import Keyed


class Scipy(Keyed):
    """A continuous scipy.stats distribution. A draw below zero counts as zero."""

    key = "scipy"
    name: Name
    """Its name in scipy.stats, such as fisk."""
    parameters: dict[Name, Number] = Field(default_factory=dict)
    """Its shapes, loc and scale, by name."""

    _own_family: Any = PrivateAttr(default=None)

    @classmethod
    def from_frozen(cls, frozen: Any) -> "Scipy":
        from scipy import stats

        if isinstance(frozen, stats.rv_continuous) and not frozen.shapes:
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
        """False for a user's own subclass, which no name in a file can bring back."""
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
