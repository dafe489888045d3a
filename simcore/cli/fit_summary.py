"""A fit as text and as JSON."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from simcore.cli.tables import paragraph, table
from simcore.reporting.digits import exactly

if TYPE_CHECKING:
    from analytic.replacement import Replacement
    from simcore.studies.fitting.result import Fit

_SHARED_KEYS = ("name", "parameters", "log_likelihood", "aicc", "goodness")
_OWN_KEYS = ("machine", "mode", "time_unit", "reading", "method", "confidence", "mtbf", "sd", "b10")
_CLOSE_AICC = 2
_MOST_IN_FULL = 100


def fits_text(fits: Sequence["Fit"], replacements: Sequence["Replacement | None"]) -> str:
    """The modes of one machine share their account of the reading."""
    if len(fits) > _MOST_IN_FULL and not any(replacements):
        return _overview(fits)
    parts = []
    for place, (fit, replacement) in enumerate(zip(fits, replacements, strict=True)):
        told = fit.mode and place and fits[place - 1].machine == fit.machine
        parts.append(_fit_text(fit, () if told else fit.reading, replacement))
    return "\n\n\n".join(parts)


def _overview(fits: Sequence["Fit"]) -> str:
    """One row for each fit. Testing each of so many would take minutes."""
    reading = dict.fromkeys(line for fit in fits for line in fit.reading[1:2])
    rows = [
        [
            "/".join(filter(None, (fit.machine, fit.mode))),
            fit.name,
            ", ".join(f"{name} {_short(value)}" for name, value in fit.parameters.items()),
            _short(fit.mtbf),
            str(len(fit.warnings) or ""),
        ]
        for fit in fits
    ]
    unit = f" ({fits[0].time_unit})" if fits[0].time_unit else ""
    sections = [
        *map(paragraph, reading),
        table(["", "law", "parameters", f"MTBF{unit}", "warnings"], rows),
        "--machine NAME shows one machine in full, with its warnings; --json has all.",
    ]
    return "\n\n".join(sections)


def _fit_text(fit: "Fit", reading: Sequence[str], replacement: "Replacement | None") -> str:
    sections = [
        "\n".join(paragraph(sentence, indent="  ") for sentence in reading),
        paragraph(fit.title),
        _estimates(fit),
        "By age t, a machine has lambda t^shape failures on average." * (fit.name == "power"),
        paragraph(fit.verdict),
        _ranking(fit) if fit.ranking else "",
        paragraph(fit.suggestion or ""),
        *(paragraph(f"Warning: {text}", indent="  ") for text in fit.warnings),
        "\n".join(map(paragraph, str(replacement).splitlines())) if replacement else "",
        _to_paste(fit),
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
        "restoration",
        "model_line",
    )
    return {key: getattr(fit, key) for key in keys} | {
        "ranking": [{key: getattr(one, key) for key in _SHARED_KEYS} for one in fit.ranking],
        "replacement": asdict(replacement) if replacement else None,
    }


def _to_paste(fit: "Fit") -> str:
    if fit.model_line is None:
        return "There is no line for a model until the warnings on the reading are settled."
    alone = ", for this mode alone" if fit.mode else ""
    beside = "" if fit.restoration else ", beside the component's repair"
    return f"To paste into a model{alone}{beside}:\n{fit.model_line}"


def _short(number: float) -> str:
    return "-infinite" if number == -math.inf else exactly(number, tolerance=1e-4)


def _estimates(fit: "Fit") -> str:
    unit = f" ({fit.time_unit})" if fit.time_unit else ""
    bounds = {name: " to ".join(map(_short, ends)) for name, ends in fit.intervals.items()}
    figures = {f"{name}{unit}": value for name, value in fit.figures.items()}
    figures["Kolmogorov-Smirnov distance"] = fit.goodness["ks_distance"]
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
