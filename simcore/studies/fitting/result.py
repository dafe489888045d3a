"""A law fitted to a log."""

import math
from dataclasses import dataclass
from functools import cached_property

from analytic.fitting import LawFit
from simcore.model.laws import Law

_METHODS = {"mle": "maximum likelihood", "rank": "rank regression"}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Fit:
    """``law`` goes into a model. ``ranking`` holds every law tried for "best", best first.

    The law of a power-law process needs ``restoration=0`` beside it. Its ``mtbf`` is that at the
    greatest age observed, and its ``sd`` and ``b10`` are NaN.
    """

    law: Law
    name: str
    method: str
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    confidence: float
    mtbf: float
    sd: float
    b10: float
    log_likelihood: float
    aicc: float
    goodness: dict[str, float]
    suggestion: str | None
    warnings: tuple[str, ...]
    machine: str | None
    mode: str | None
    time_unit: str | None
    reading: tuple[str, ...]
    may_be_misread: bool
    """Whether the log may have been misread, as the first of the warnings say."""
    ranking: tuple[LawFit, ...]
    evidence: LawFit

    @property
    def title(self) -> str:
        kind = "Power-law process" if self.name == "power" else f"{self.name.capitalize()} law"
        subject = "/".join(filter(None, (self.machine, self.mode)))
        return f"{subject}{': ' * bool(subject)}{kind}, by {_METHODS[self.method]}"

    @property
    def restoration(self) -> float:
        """The share of its age that a repair removes, as a component of a model takes it."""
        return 0.0 if self.name == "power" else 1.0

    @property
    def figures(self) -> dict[str, float]:
        """The times that sum up the fit, by their names."""
        if self.name == "power":
            return {f"MTBF at age {self.evidence.oldest:.6g}": self.mtbf}
        return {"MTBF": self.mtbf, "standard deviation": self.sd, "B10": self.b10}

    @cached_property
    def p_value(self) -> float | None:
        """How often the law's own samples fit as badly, or None where the test does not apply."""
        return self.evidence.p_value()

    @property
    def verdict(self) -> str:
        if self.p_value is None:
            plot = "plot" if self.name == "power" else "probability paper"
            return f"The fit is not tested for these data: judge it on the {plot}."
        finding = "reject" if self.p_value <= 0.05 else "do not reject"
        test = f"{self.evidence.p_value.name} p = {self.p_value:.2g}"
        return f"The data {finding} this law at the 5% level ({test})."

    @property
    def model_line(self) -> str | None:
        """The text to paste under a component of a model file. None if the log may be misread."""
        if self.may_be_misread:
            return None
        # A law that is narrow beside its distance from zero needs more digits.
        reach = self.mtbf + abs(self.parameters.get("location", 0))
        digits = 7 + (int(math.log10(max(reach / self.sd, 1))) if self.restoration else 0)
        values = (
            f"{name}: {x:.{digits}g}" for name, x in self.parameters.items() if name != "lambda"
        )
        life = f"life: {{{self.law.key}: {{{', '.join(values)}}}}}"
        return life if self.restoration else f"{life}\nrestoration: 0"

    def __repr__(self) -> str:
        return f"<Fit {'; '.join([self.title, *(self.model_line or '').splitlines()])}>"

    def __str__(self) -> str:
        lines = [*self.reading, self.title]
        for name, value in self.parameters.items():
            note = "fixed"
            if name in self.intervals:
                low, high = self.intervals[name]
                note = f"{100 * self.confidence:g}% interval {low:.4g} to {high:.4g}"
            lines.append(f"  {name} {value:.6g} ({note})")
        lines.append(", ".join(f"{name} {value:.6g}" for name, value in self.figures.items()))
        lines.append(f"Kolmogorov-Smirnov distance {self.goodness['ks_distance']:.3g}")
        lines += [f"  {fit.name}: AICc {fit.aicc:.2f}" for fit in self.ranking]
        lines += [
            self.verdict,
            self.suggestion or "",
            *(f"Warning: {text}" for text in self.warnings),
        ]
        return "\n".join(filter(None, [*lines, self.model_line]))
