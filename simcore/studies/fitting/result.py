"""A law fitted to a log."""

import math
from dataclasses import dataclass
from functools import cached_property

from analytic.fitting import LawFit
from simcore.model.laws import Law

_METHODS = {"mle": "maximum likelihood", "rank": "rank regression"}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Fit:
    """``law`` goes into a model. ``ranking`` holds every law tried for "best", best first."""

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
    time_unit: str | None
    reading: tuple[str, ...]
    ranking: tuple[LawFit, ...]
    evidence: LawFit

    @property
    def title(self) -> str:
        title = f"{self.name.capitalize()} law, by {_METHODS[self.method]}"
        return f"{self.machine}: {title}" if self.machine else title

    @cached_property
    def p_value(self) -> float | None:
        """How often the law's own samples fit as badly, or None where the test does not apply."""
        return self.evidence.p_value()

    @property
    def verdict(self) -> str:
        if self.p_value is None:
            return "The fit is not tested for these data: judge it on the probability paper."
        finding = "reject" if self.p_value <= 0.05 else "do not reject"
        return f"The data {finding} this law at the 5% level (bootstrap p = {self.p_value:.2g})."

    @property
    def model_line(self) -> str:
        """The line to paste under a component of a model file."""
        # A law that is narrow beside its distance from zero needs more digits.
        reach = self.mtbf + abs(self.parameters.get("location", 0))
        digits = 7 + int(math.log10(max(reach / self.sd, 1)))
        values = ", ".join(f"{name}: {x:.{digits}g}" for name, x in self.parameters.items())
        return f"life: {{{self.law.key}: {{{values}}}}}"

    def __repr__(self) -> str:
        return f"<Fit {self.title}; {self.model_line}>"

    def __str__(self) -> str:
        lines = [*self.reading, self.title]
        for name, value in self.parameters.items():
            note = "fixed"
            if name in self.intervals:
                low, high = self.intervals[name]
                note = f"{100 * self.confidence:g}% interval {low:.4g} to {high:.4g}"
            lines.append(f"  {name} {value:.6g} ({note})")
        lines.append(f"MTBF {self.mtbf:.6g}, standard deviation {self.sd:.6g}, B10 {self.b10:.6g}")
        lines.append(f"Kolmogorov-Smirnov distance {self.goodness['ks_distance']:.3g}")
        lines += [f"  {fit.name}: AICc {fit.aicc:.2f}" for fit in self.ranking]
        lines += [
            self.verdict,
            self.suggestion or "",
            *(f"Warning: {text}" for text in self.warnings),
        ]
        return "\n".join(filter(None, [*lines, self.model_line]))
