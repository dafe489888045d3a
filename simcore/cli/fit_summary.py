"""A fit as text and as JSON."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from simcore.cli.tables import paragraph, table
from simcore.reporting.digits import exactly

if TYPE_CHECKING:
    from analytic.replacement import Replacement
    from simcore.studies.fitting.result import Fit

_SHARED_KEYS = ("name", "parameters", "log_likelihood", "aicc", "goodness")
_OWN_KEYS = ("machine", "time_unit", "reading", "method", "confidence", "mtbf", "sd", "b10")
_CLOSE_AICC = 2


def fit_text(fit: "Fit", replacement: "Replacement | None") -> str:
    sections = [
        "\n".join(paragraph(sentence, indent="  ") for sentence in fit.reading),
        paragraph(fit.title),
        _estimates(fit),
        paragraph(fit.verdict),
        _ranking(fit) if fit.ranking else "",
        paragraph(fit.suggestion or ""),
        *(paragraph(f"Warning: {text}", indent="  ") for text in fit.warnings),
        "\n".join(map(paragraph, str(replacement).splitlines())) if replacement else "",
        f"To paste into a model:\n{fit.model_line}",
    ]
    return "\n\n".join(filter(None, sections))


def fit_document(fit: "Fit", replacement: "Replacement | None") -> dict[str, Any]:
    keys = (
        *_OWN_KEYS,
        *_SHARED_KEYS,
        "intervals",
        "p_value",
        "suggestion",
        "warnings",
        "model_line",
    )
    return {key: getattr(fit, key) for key in keys} | {
        "ranking": [{key: getattr(one, key) for key in _SHARED_KEYS} for one in fit.ranking],
        "replacement": asdict(replacement) if replacement else None,
    }


def _short(number: float) -> str:
    return "-infinite" if number == -math.inf else exactly(number, tolerance=1e-4)


def _estimates(fit: "Fit") -> str:
    unit = f" ({fit.time_unit})" if fit.time_unit else ""
    bounds = {name: " to ".join(map(_short, ends)) for name, ends in fit.intervals.items()}
    figures = {
        f"MTBF{unit}": fit.mtbf,
        f"standard deviation{unit}": fit.sd,
        f"B10{unit}": fit.b10,
        "Kolmogorov-Smirnov distance": fit.goodness["ks_distance"],
    }
    rows = [[name, _short(x), bounds.get(name, "fixed")] for name, x in fit.parameters.items()]
    rows += [[name, _short(value), ""] for name, value in figures.items()]
    rows.append(["log-likelihood", f"{fit.log_likelihood:.2f}", ""])
    return table(["", "estimate", f"{100 * fit.confidence:g}% interval"], rows)


def _ranking(fit: "Fit") -> str:
    rows = [
        [
            law.name,
            f"{law.aicc:.2f}",
            f"{law.log_likelihood:.2f}",
            _short(law.goodness["ks_distance"]),
        ]
        for law in fit.ranking
    ]
    verdict = "The lowest AICc is best."
    if close := [law.name for law in fit.ranking[1:] if law.aicc <= fit.aicc + _CLOSE_AICC]:
        verdict += f" The data do not tell {fit.name} from {', '.join(close)}."
    return (
        f"{table(['law', 'AICc', 'log-likelihood', 'KS distance'], rows)}\n\n{paragraph(verdict)}"
    )
