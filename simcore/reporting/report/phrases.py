"""The values of a model as an engineer reads them, with their units."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from simcore.model.demand import Demand
from simcore.model.laws import Empirical, Exponential, FirstOf, Fixed, Law, Scipy
from simcore.model.structure import Nested, Network, Tank
from simcore.model.units import HOURS_IN_A_YEAR, hours_in
from simcore.model.value import Value, given_fields
from simcore.reporting.digits import as_percent, exactly, grouped
from simcore.reporting.durations import spell_duration

_MOST_LISTED = 100
_SHORT = 4  # digits
_DATES = frozenset({"every", "first", "check_every", "repeat"})
_TIMES = frozenset(
    {"age", "opportunity", "warning", "duration", "time", "recharge"}
    | {"mean", "sd", "scale", "location", "loc", "low", "high"}
)
_SHARES = frozenset({"output", "output_in_repair"})
_WORDS = {
    "output": "output left",
    "output_in_repair": "output left in repair",
    "preventive": "preventive work",
    "first": "first at",
    "repair_at": "repair held until",
    "spare": "spare from",
    "last_run": "of the last run",
    "switch_success": "switch-over succeeds with probability",
    "switch_delay": "switch-over takes",
    "revert": "a repaired unit takes over again:",
    "directed": "one way only:",
    "strict": "ties are out of order:",
    "mgl": "multiple Greek letters",
    "weibull": "Weibull",
}
_BLOCKS = {
    "series": "in series",
    "parallel": "in parallel",
    "majority": "a majority needed of",
    "k_of_n": "{need} needed of",
    "standby": "{need} running and the rest on standby",
    "load_sharing": "sharing the load, with {need} needed",
    "ride_through": "ride-through",
    "or": "any of",
    "and": "all of",
    "at_least": "at least {failed} of",
    "xor": "an odd number of",
    "priority_and": "all, in this order",
    "priority_or": "the first, before the others",
}
_IN_THE_KIND = ("of", "links", "need", "failed")


def number(value: float) -> str:
    return grouped(exactly(float(value)))


@dataclass(frozen=True)
class Phrasing:
    time_unit: str
    flow_unit: str

    def time(self, value: float) -> str:
        return f"{number(value)} {self.time_unit}".strip()

    def date(self, value: float) -> str:
        """A time of the calendar, which is said in years if it has whole ones."""
        spelled = spell_duration(value, self.time_unit)
        return spelled if "year" in spelled else self.time(value)

    def flow(self, value: float) -> str:
        return f"{number(value)} {self.flow_unit}".strip()

    def rate(self, value: float) -> str:
        """Such as "40 per 10⁶ h", or "0.5 per year" where that is the rounder figure."""
        unit, hours = self.time_unit, hours_in(self.time_unit)
        if not unit:
            return f"rate {number(value)}"
        if hours:
            yearly = number(value * HOURS_IN_A_YEAR / float(hours))
            if hours == HOURS_IN_A_YEAR or _digits(yearly) <= _SHORT < _digits(number(value)):
                return f"{yearly} per year"
        if value < 1e-3:
            return f"{number(value * 1e6)} per 10⁶ {unit}"
        return f"{number(value)} per {unit.removesuffix('s') if len(unit) > 3 else unit}"

    def life(self, law: Law) -> str:
        if isinstance(law, Exponential) and law.mean:
            return f"MTBF {self.time(law.mean)}"
        if isinstance(law, FirstOf):
            return f"the first of {'; '.join(map(self.life, law.causes()))}"
        return f"after {self.law(law)}" if isinstance(law, Fixed) else self.law(law)

    def repair(self, law: Law) -> str:
        if isinstance(law, Exponential) and law.mean:
            return f"MTTR {self.time(law.mean)}"
        return self.law(law)

    def law(self, law: Law) -> str:
        match law:
            case Fixed():
                return self.time(law.value)
            case Exponential(rate=float(rate)):
                return self.rate(rate) if rate else "never"
            case Empirical():
                return f"one of {self._values(law.values, self.time_unit)}"
            case FirstOf():
                return f"the first of {'; '.join(map(self.law, law.causes()))}"
            case Scipy():
                return f"{law.name} ({self.entries(law.parameters.items(), ', ')})"
        return f"{_WORDS.get(law.key, law.key)} ({self.entries(given_fields(law).items(), ', ')})"

    def demand(self, demand: float | Demand) -> str:
        if not isinstance(demand, Demand):
            return self.flow(demand)
        if demand.values and demand.step:
            values = self._values(demand.values, self.flow_unit)
            return f"{values}, for {self.time(demand.step)} each, and so again"
        steps = demand.steps or ()
        dated = ", ".join(f"{self.flow(value)} from {self.date(at)}" for at, value in steps)
        if len(steps) > _MOST_LISTED:
            dated = f"in steps, {self._values([value for _, value in steps], self.flow_unit)}"
        return dated + (f"; it repeats every {self.date(demand.repeat)}" if demand.repeat else "")

    def block(self, item: str | Nested, *, is_inner: bool = False) -> str:
        """A block or a gate with its settings and all its members."""
        if isinstance(item, str | Tank):
            return item if isinstance(item, str) else f"tank {item.name}"
        words = _BLOCKS.get(item.key, item.key.replace("_", " ")).format_map(vars(item))
        if settings := [pair for pair in given_fields(item).items() if pair[0] not in _IN_THE_KIND]:
            words += f" ({self.entries(settings)})"
        members = [self.block(one, is_inner=True) for one in item.inputs]
        if isinstance(item, Network):
            links = zip(members, item.links, strict=True)
            members = [f"{member} from {start} to {end}" for member, (start, end, _) in links]
        words += f": {', '.join(members)}"
        return f"[{words}]" if is_inner else words

    def entries(self, pairs: Iterable[tuple[str, Any]], separator: str = "; ") -> str:
        """Any keys of a model, so that one that is added later is still shown."""
        return separator.join(
            f"{_WORDS.get(key, key.replace('_', ' '))} {self._value(key, value)}"
            for key, value in pairs
        )

    def _value(self, key: str, value: Any) -> str:
        match value:
            case Law():
                return self.law(value)
            case Value():
                return f"({self.entries(given_fields(value).items(), ', ')})"
            case bool():
                return "yes" if value else "no"
            case tuple():
                return ", ".join(self._value(key, item) for item in value)
            case str():
                return value
        if key in _SHARES:
            return as_percent(exactly(value))
        return (self.date if key in _DATES else self.time if key in _TIMES else number)(value)

    def _values(self, values: Sequence[float], unit: str) -> str:
        if len(values) <= _MOST_LISTED:
            return f"{', '.join(map(number, values))} {unit}".strip()
        mean = exactly(statistics.fmean(values), tolerance=1e-4)
        ends = f"from {number(min(values))} to {number(max(values))} {unit}".strip()
        return f"{len(values):,} values {ends}, with a mean of {mean}"


def _digits(written: str) -> int:
    return len(written.partition("e")[0].replace(",", "").replace(".", "").strip("0"))
