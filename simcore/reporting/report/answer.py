"""What a result comes to, in one sentence."""

from collections.abc import Callable
from decimal import Decimal

import xarray as xr

from simcore.reporting import result_tables, safety
from simcore.reporting.design_tables import at_points, choose, points_of, spell_point, verdict
from simcore.reporting.digits import Estimate, percent
from simcore.reporting.report.subject import Subject
from simcore.results.provenance import is_exact
from simcore.results.trust import is_trusted
from simcore.results.variables import in_words

# Below this, a row of nines says less than its complement does.
_SMALL = 1e-4


def answer(subject: Subject) -> str:
    tell = {"compare": _of_comparison, "sweep": _of_sweep}.get(subject.command, _of_one)
    sentence = tell(subject)
    if not is_trusted(subject.result):
        sentence += ". This result is not trusted"
    if subject.result.attrs.get("partial"):
        return f"So far, {sentence}."
    return f"{sentence[0].upper()}{sentence[1:]}."


def _of_one(subject: Subject) -> str:
    result, mission = subject.result, result_tables.mission_of(subject.result)
    failed = _final(result["unreliability"]) if "unreliability" in result else None
    if failed is not None and failed.value == 0 and failed.high != 0:
        return _of_no_failure(result, failed)
    if pfd := safety.pfd_variable(result):
        return _of_safety_function(result, pfd)
    if "production_availability" in result:
        return _of_production(result, mission)
    if not mission and "unavailability" in result:
        return f"the probability that the system is failed is {_phrase(result, 'unavailability')}"
    if subject.is_maintained and {"mean_availability", "mean_unavailability"} <= set(result):
        return f"over a mission of {mission}, the system is {_time_up(result)}{_failures(result)}"
    if {"reliability", "unreliability"} <= set(result):
        if _is_small(result, "unreliability"):
            small = _phrase(result, "unreliability")
            return f"the probability that the system fails in a mission of {mission} is {small}"
        probability = _phrase(result, "reliability", _as_percent)
        return f"the probability of a mission of {mission} with no system failure is {probability}"
    for label, value, *_ in result_tables.system_table(result, xr.Dataset()).written():
        return f"the {label} is {value}"
    return "there is no value for the whole system, only for its parts"


def _of_safety_function(result: xr.Dataset, name: str) -> str:
    pfd, lead = _final(result[name]), f"the {safety.PFD} is {_phrase(result, name)}"
    if spanned := safety.bands_spanned(pfd):
        return f"{lead}, and the interval straddles the low-demand bands from {spanned}"
    if (band := safety.band(pfd.value)) == safety.NO_BAND:
        return f"{lead}, which is too high for any SIL"
    return f"{lead}, which is in the low-demand band of {band}"


def _of_production(result: xr.Dataset, mission: str) -> str:
    sentence = f"the system {_delivers(result)}"
    if mission and "lost_production" in result:
        lost = _phrase(result, "lost_production", with_interval=False)
        sentence += (
            f" and loses {lost} {result_tables.unit_of(result['lost_production']) or 'units'}"
        )
        sentence += " on average"
    return f"over a mission of {mission}, {sentence}" if mission else sentence


def _delivers(result: xr.Dataset) -> str:
    return "delivers " + _phrase(result, "production_availability", _as_percent, " of its demand")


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
    return "up " + _phrase(result, "mean_availability", _as_percent, " of the time")


def _failures(result: xr.Dataset) -> str:
    if "failures" in result and _final(result["failures"]).value >= 1:
        return f" and fails {_phrase(result, 'failures', with_interval=False)} times on average"
    if "unreliability" in result:
        probability = _phrase(result, "unreliability", with_interval=False)
        return f", and the probability that it fails at all is {probability}"
    return ""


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
            f"the cheapest of the choices{among} is {spell_point(best)}: it costs "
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
        f"{lead}{spell_point(highest)} has the highest estimate: the system "
        f"{_performs(result.sel(highest), judged)}"
    )


def _phrase(
    result: xr.Dataset,
    name: str,
    write: Callable[[str], str] = str,
    after: str = "",
    *,
    with_interval: bool = True,
) -> str:
    """A variable at the mission's end, with the digits that it has in the table."""
    estimate = _final(result[name])
    if is_exact(result):
        return write(result_tables.exact_value(estimate.value, result[name])) + after
    interval = _interval(result, estimate, write) if with_interval else ""
    return f"{write(str(estimate))}{after}{interval}"


def _interval(result: xr.Dataset, estimate: Estimate, write: Callable[[str], str] = str) -> str:
    if not (interval := estimate.interval()):
        return ""
    ends = " to ".join(map(write, interval.split(" to ")))
    return f" ({result_tables.interval_title(result)}: {ends})"


def _as_percent(number: str) -> str:
    """By moving the point, so that no digit is gained or lost."""
    return f"{Decimal(number).scaleb(2):f}%" if number[0].isdigit() else number


def _is_small(result: xr.Dataset, name: str) -> bool:
    return 0 < _final(result[name]).value < _SMALL


def _final(variable: xr.DataArray) -> Estimate:
    return result_tables.estimate_of(result_tables.at_the_end(variable))
