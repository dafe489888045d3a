"""What a result comes to, in one sentence."""

from collections.abc import Callable

import xarray as xr

from simcore.reporting import result_tables, safety
from simcore.reporting.design_tables import (
    Point,
    at_points,
    choose,
    points_of,
    spell_point,
    verdict,
)
from simcore.reporting.digits import Estimate, as_percent, percent
from simcore.reporting.durations import Basis
from simcore.reporting.headline import SMALL, headline, question_of
from simcore.reporting.report.subject import Subject
from simcore.reporting.report.wording import in_plain_words
from simcore.results.provenance import is_exact
from simcore.results.trust import is_trusted
from simcore.results.variables import in_words


def answer(subject: Subject) -> str:
    tell = {"compare": _of_comparison, "sweep": _of_sweep}.get(subject.command, _of_one)
    sentence = tell(subject)
    if not is_trusted(subject.result):
        sentence += ". This result is not trusted"
    if subject.result.attrs.get("partial"):
        return f"So far, {sentence}."
    return f"{sentence[0].upper()}{sentence[1:]}."


def _of_one(subject: Subject) -> str:
    """With no intervals, which stand under it with each figure."""
    result, mission = subject.result, result_tables.mission_of(subject.result)
    failed = _final(result["unreliability"]) if "unreliability" in result else None
    if failed is not None and failed.value == 0 and failed.high != 0:
        return _of_no_failure(result, failed)
    if not (figures := headline(result, subject.system)):
        return "there is no value for the whole system, only for its parts"
    first, words = figures[0], Basis.of(result).words
    said = {
        one.label.removesuffix(f" {words}"): f"{one.value} {one.unit}".strip() for one in figures
    }
    each = " in a year" * (words == "in a year")
    over = f"over a mission of {mission}, " if mission else ""
    match question_of(result, subject.system), first.label:
        case "safety", _:
            return _of_safety_function(result, first.value)
        case "adequacy", _ if said.keys() >= {"LOLE", "EENS"}:
            return (
                f"the load is not met for {said['LOLE']} {words}, and {said['EENS']} are not served"
            )
        case _, "production availability":
            days = said.get("days lost")
            lost = f"{days} days of production" if days else said.get("lost production")
            lost = f"{lost} units" if lost and " " not in lost else lost
            sentence = f"{over}the system delivers {first.value} of its demand"
            return f"{sentence} and loses {lost}{each}" if lost else sentence
        case _, "mean availability":
            down = f"down for {said['down time']}{each}"
            return f"{over}the system is up {first.value} of the time, and {down}"
        case _, "mean unavailability":
            return f"{over}the system is down for a fraction {first.value} of the time"
        case "on demand", _:
            return f"the probability that the system is failed is {first.value}"
        case _, label if label.startswith("reliability"):
            return (
                f"the probability of a mission of {mission} with no system failure is {first.value}"
            )
        case _, label if label.startswith("probability"):
            return (
                f"the probability that the system fails in a mission of {mission} is {first.value}"
            )
    return f"the {first.title} is {first.value}"


def _of_safety_function(result: xr.Dataset, value: str) -> str:
    pfd, lead = _final(result[str(safety.pfd_variable(result))]), f"the {safety.PFD} is {value}"
    if spanned := safety.bands_spanned(pfd):
        return f"{lead}, and its interval straddles the low-demand bands from {spanned}"
    if (band := safety.band(pfd.value)) == safety.NO_BAND:
        return f"{lead}, which is too high for any SIL"
    return f"{lead}, which is in the low-demand band of {band}"


def _delivers(result: xr.Dataset) -> str:
    return "delivers " + _phrase(result, "production_availability", as_percent, " of its demand")


def _performs(result: xr.Dataset, judged: str) -> str:
    if pfd := safety.pfd_variable(result):
        return f"has a {safety.PFD} of {_phrase(result, pfd)}"
    return _delivers(result) if judged == "production_availability" else f"is {_time_up(result)}"


def _of_no_failure(result: xr.Dataset, probability: Estimate) -> str:
    sentence = f"no system failure was seen in {result_tables.histories_of(result)}"
    # Histories that aim at a failure and miss it bound nothing.
    if result.attrs.get("method") != "rare" and 0 < probability.high < 1:
        bound = probability.interval().rpartition(" ")[2]
        level = percent(result.attrs["confidence"])
        sentence += f", so the probability of one is at most {bound}, with {level} confidence"
    if "lost_production" in result and _final(result["lost_production"]).value > 0:
        sentence += f"; with its planned stops, the system {_delivers(result)}"
    elif "mean_unavailability" in result and _final(result["mean_unavailability"]).value > 0:
        sentence += f"; with its planned stops, the system is {_time_up(result)}"
    return sentence


def _time_up(result: xr.Dataset) -> str:
    if _is_small(result, "mean_unavailability"):
        return "down for a fraction " + _phrase(result, "mean_unavailability", after=" of the time")
    return "up " + _phrase(result, "mean_availability", as_percent, " of the time")


def _of_comparison(subject: Subject) -> str:
    result = subject.result
    name = subject.leading_variable
    baseline, *others = result["design"].values.tolist()
    if not others:
        return f"only the baseline, {baseline}, has been run"
    gaps = result[f"{name}_difference"]
    best = max(others, key=lambda design: _final(gaps.sel(design=design)).value)
    pair = result.sel(design=best)
    clauses = [_gap(pair, key) for key in (name, "cost") if f"{key}_difference" in pair]
    if not others[1:]:
        return f"against {baseline}, {best} {', and '.join(clauses)}"
    lead = f"of the {len(others)} alternatives to {baseline}, {best} has the highest estimate"
    return f"{lead} of {in_words(name)}; against {baseline}, it {', and '.join(clauses)}"


def _gap(design: xr.Dataset, name: str) -> str:
    gap = _final(design[f"{name}_difference"])
    if gap.low == gap.high == 0:
        return f"has the same {in_words(name)}"
    if not (gap.low > 0 or gap.high < 0):
        return f"cannot be told apart in {in_words(name)} by this run"
    size = gap if gap.low > 0 else Estimate(-gap.value, -gap.high, -gap.low)
    return f"has a {in_words(name)} {verdict(gap)} by {size}{_interval(design, size)}"


def _of_sweep(subject: Subject) -> str:
    result, points = subject.result, points_of(subject.result)
    best, _ = choose(result)
    target = result.attrs.get("target_availability")
    judged = result_tables.leading_availability(result)
    if best is not None:
        among = f" that reach a {in_words(judged)} of {target}" if target else ""
        chosen = result.sel(best)
        return (
            f"the cheapest of the choices{among} is {_choice(best)}: it costs "
            f"{_phrase(chosen, 'cost')} and {_performs(chosen, judged)}"
        )
    values = [estimate.value for estimate in at_points(result, judged)]
    highest = points[values.index(max(values))]
    reached = sum(value >= (target or 0) for value in values)
    lead = f"of the {len(points):,} choices, "
    if target:
        lead += f"{reached or 'none'} {'reach' if reached > 1 else 'reaches'} "
        lead += f"a {in_words(judged)} of {target}; "
    return (
        f"{lead}{_choice(highest)} has the highest estimate: the system "
        f"{_performs(result.sel(highest), judged)}"
    )


def _choice(point: Point) -> str:
    choices = (in_plain_words(spell_point({path: value})) for path, value in point.items())
    return " and ".join(choice.replace("=", " = ", 1) for choice in choices)


def _phrase(
    result: xr.Dataset,
    name: str,
    write: Callable[[str], str] = str,
    after: str = "",
) -> str:
    """A variable at the mission's end, with the digits that it has in the table."""
    estimate = _final(result[name])
    if is_exact(result):
        return write(result_tables.exact_value(estimate.value, result[name])) + after
    return f"{write(str(estimate))}{after}{_interval(result, estimate, write)}"


def _interval(result: xr.Dataset, estimate: Estimate, write: Callable[[str], str] = str) -> str:
    if not (ends := estimate.interval(write)):
        return ""
    return f" ({result_tables.interval_title(result)}: {ends})"


def _is_small(result: xr.Dataset, name: str) -> bool:
    return 0 < _final(result[name]).value < SMALL


def _final(variable: xr.DataArray) -> Estimate:
    return result_tables.estimate_of(result_tables.at_the_end(variable))
