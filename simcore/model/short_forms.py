"""``mtbf``, ``failure_rate`` and ``mttr``, which stand for exponential laws."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.laws import Exponential

SHORT_FORMS = {
    "mtbf": ("life", "mean"),
    "failure_rate": ("life", "rate"),
    "mttr": ("repair", "mean"),
}
"""For each, the key that it stands for, and the law's parameter."""

_WEIBULL = "belongs to a law. Write 'life: {weibull: {shape: β, scale: η}}'"
MISPLACED = {
    **dict.fromkeys(("shape", "scale", "eta", "η", "weibull"), _WEIBULL),
    **dict.fromkeys(("beta", "β"), f"{_WEIBULL}. A beta factor goes under 'common_causes'"),
    **dict.fromkeys(("rate", "lambda", "λ"), "is called 'failure_rate'"),
    "mttf": "is called 'mtbf', which counts only the running time",
    "repair_rate": "belongs to a law. Write 'repair: {exponential: {rate: ..}}', or 'mttr'",
}
"""Other ways in which users may well write a law on a component or a mode."""


def with_short_forms(validate: Callable[[dict[str, Any]], None], fields: dict[str, Any]) -> None:
    """Validate the fields with the laws in their place. No model holds a short form."""
    if fields.keys().isdisjoint(SHORT_FORMS):
        return validate(fields)
    written = {key: short for short, (key, _) in SHORT_FORMS.items() if short in fields}
    try:
        return validate(_written_out(fields))
    except ModelError as error:
        raise ModelError(*(_as_written(one, written) for one in error.problems)) from None


def _written_out(fields: dict[str, Any]) -> dict[str, Any]:
    whole = {key: value for key, value in fields.items() if key not in SHORT_FORMS}
    given_as = {key: key for key, value in whole.items() if value is not None}
    for short, (key, parameter) in SHORT_FORMS.items():
        if fields.get(short) is None:
            continue
        if key in given_as:
            raise error_at((short,), f"give either {given_as[key]} or {short}, not both")
        given_as[key] = short
        try:
            whole[key] = Exponential(**{parameter: fields[short]})
        except ModelError as error:
            raise error_at((short,), error.problems[0].cause) from None
    return whole


def _as_written(problem: Problem, written: Mapping[str, str]) -> Problem:
    """A fault of ``repair`` is one of ``mttr``, if that is what the model has."""
    if len(problem.path) != 1 or (key := str(problem.path[0])) not in written:
        return problem
    cause = problem.cause.replace(f"'{key}'", f"'{written[key]}'")
    return replace(problem, path=(written[key],), cause=cause)
