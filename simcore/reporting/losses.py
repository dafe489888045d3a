"""What a study loses, ranked by system, by tag and by failure mode."""

import math
import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import xarray as xr

from simcore.model.system import System, graph_of
from simcore.reporting import safety
from simcore.reporting.digits import Estimate
from simcore.reporting.durations import Basis
from simcore.reporting.headline import Scale, amount_scale, days_scale, question_of, time_scale
from simcore.reporting.result_tables import Table, estimate_of, estimates_of

Level = Literal["system", "tag", "mode"]

_ROUNDING = 1e-6
_MOST_NAMED = 4
_WORTH_SAYING = 0.1
_MEMBER = re.compile(r"\.\d+$")
_PLANNED = ("planned", "shutdown")


@dataclass(frozen=True)
class Loss:
    name: str
    amount: Estimate
    share: float
    """Of the whole loss."""
    within: str = ""
    """The system of a tag or a mode, if it stands in just one."""


@dataclass(frozen=True)
class Losses:
    of: str
    """What is lost, such as "lost production" or "down time"."""
    heading: str
    """That of the amounts, such as "days lost in a year". Empty if they are only shares."""
    rankings: dict[Level, list[Loss]]
    """The largest first, without those of zero. Systems and modes, if the model has any."""
    causes: list[Loss]
    """By what the system waits for, such as a repair or a spare part."""
    unassigned: str
    """The name of what no entry causes, by which the shares may add up to less than 1."""
    rule: str
    """How the loss is shared."""
    planned: float
    """The share that is planned work, and is counted to the equipment that it stops."""

    @property
    def notes(self) -> list[str]:
        """What a reader needs to add the shares up."""
        notes = [self.rule]
        if self.planned > _ROUNDING:
            notes.append(
                f"Planned work is {spell_share(self.planned)} of the loss, and is counted to the "
                "equipment that it stops."
            )
        of_systems, of_tags = (
            sum(one.share for one in self.rankings.get(level, ())) for level in ("system", "tag")
        )
        if of_systems > of_tags + _ROUNDING:
            notes.append(
                "Some equipment stands in several systems and counts in each, so the systems add "
                f"up to {spell_share(of_systems)}."
            )
        return notes

    @property
    def main(self) -> tuple[Level, list[Loss]]:
        """The coarsest ranking."""
        return next(iter(self.rankings.items()))

    def sentence(self) -> str:
        """Such as "Gas compression causes 78% of the lost production, and Separation 9.1%."."""
        first, *others = ranked = self.main[1]
        tied = [one for one in ranked if one.amount.high >= first.amount.low * (1 - _ROUNDING)]
        # To name only some of Pump.1, Pump.2 and Pump.3 would make much of what is mostly chance.
        stems = {_MEMBER.sub("", one.name) for one in tied}
        if len(kin := [one for one in ranked if _MEMBER.sub("", one.name) in stems]) <= _MOST_NAMED:
            tied = kin
        # A name such as Turbines is most likely a plural.
        verb = "cause" if re.search(r"[a-z][^\Waisu]s$", first.name) else "causes"
        lead = f"{first.name} {verb} {spell_share(first.share)} of the {self.of}"
        if len(tied) > _MOST_NAMED:
            lead += f", and {len(tied) - 1:,} more cannot be told from it"
        elif len(tied) > 1:
            names = f"{', '.join(one.name for one in tied[:-1])} and {tied[-1].name}"
            share = spell_share(min(sum(one.share for one in tied), 1.0))
            lead = f"{names} together cause {share} of the {self.of}"
        elif others:
            lead += f", and {others[0].name} {spell_share(others[0].share)}"
        if (rest := 1 - sum(one.share for one in self.rankings["tag"])) > first.share:
            return f"{spell_share(rest)} of the {self.of} comes from {self.unassigned}. {lead}."
        if self.planned > first.share:
            return f"{spell_share(self.planned)} of the {self.of} is planned. With that, {lead}."
        if self.planned > _WORTH_SAYING:
            return f"{lead}. That includes planned work, {spell_share(self.planned)} of the whole."
        return f"{lead}."

    def table(self, level: Level, most: int | None = None) -> Table:
        """The ``most`` largest, and rows for the rest, so that the shares add up to the whole."""
        ranked = self.rankings[level]
        shown = ranked if most is None or len(ranked) <= most + 1 else ranked[:most]
        rows: list[list[str | Estimate]] = [
            [one.name, one.within, one.amount, spell_share(one.share)] for one in shown
        ]
        if rest := ranked[len(shown) :]:
            rows.append([f"{len(rest):,} others", "", "", spell_share(sum(o.share for o in rest))])
        of_tags = sum(one.share for one in self.rankings["tag"])
        if level == "mode" and (work := of_tags - sum(one.share for one in ranked)) > _ROUNDING:
            rows.append(["planned work", "", "", spell_share(work)])
        if 1 - of_tags > _ROUNDING:
            rows.append([self.unassigned, "", "", spell_share(1 - of_tags)])
        header = [level, "system" * any(one.within for one in shown), self.heading, "share"]
        kept = [at for at, title in enumerate(header) if title]
        return Table([header[at] for at in kept], [[row[at] for at in kept] for row in rows])


def losses(result: xr.Dataset, system: System | None) -> Losses | None:
    """By lost production, or else by the system's down time. None if the result shares neither.

    A system that never comes back up has no down time to speak of, so its failures are shared.
    ``system`` is the result's model, or None if it stores none.
    """
    if (measure := _measure_of(result, system)) is None or not measure.total > 0:
        return None
    blocks, tags, modes = (
        _along(result, f"{by}_{measure.suffix}", by) for by in ("block", "component", "mode")
    )
    systems = _systems(system) if system and blocks else {}
    homes: dict[str, list[str]] = {}
    for name, members in systems.items():
        for member in members:
            homes.setdefault(member, []).append(name)

    labels = _labels_of_common_causes(tags, system) if system else {}

    def ranked(found: dict[str, Estimate]) -> list[Loss]:
        entries = (
            Loss(
                labels.get(name, name),
                measure.scale.apply(one),
                one.value / measure.total,
                _only(homes.get(name)),
            )
            for name, one in found.items()
            if one.value > 0
        )
        # Rounded, so that equal entries stay in the order of the file.
        return sorted(entries, key=lambda loss: -float(f"{loss.share:.9e}"))

    rankings: dict[Level, list[Loss]] = {}
    if len(systems) + len(loose := _without(tags, homes)) > 1 and systems:
        rankings["system"] = ranked({name: blocks[name] for name in systems} | loose)
    rankings["tag"] = ranked(tags)
    if modes and system:
        with_modes = {one.name for one in graph_of(system).with_modes}
        rankings["mode"] = ranked(modes | _without(tags, with_modes))
    if not rankings["tag"]:
        return None
    causes = ranked(_along(result, measure.by_cause, "cause"))
    rankings = {level: entries for level, entries in rankings.items() if entries}
    return Losses(
        measure.of,
        measure.heading,
        rankings,
        causes,
        measure.unassigned,
        measure.rule,
        measure.planned,
    )


def depends_on_file_order(result: xr.Dataset) -> bool:
    """The criticality of fixed probabilities did, before results said whether they are trusted."""
    is_recent = {"trusted", "methods"} & result.attrs.keys()
    return "component_criticality" in result and not (result.attrs["mission"] or is_recent)


def spell_share(share: float) -> str:
    """To two digits, and never 0% or 100% for what is neither."""
    if share < 1e-3:
        return "under 0.1%"
    if 0.995 <= share < 1 - _ROUNDING:
        return "over 99%"
    return f"{100 * share:.{1 if share < 0.0995 else 0}f}%"


@dataclass(frozen=True)
class _Measure:
    of: str
    suffix: str
    """That of its variables along each dimension."""
    total: float
    scale: Scale
    heading: str
    unassigned: str
    rule: str
    by_cause: str = ""
    planned: float = 0.0


def _along(result: xr.Dataset, name: str, dimension: str) -> dict[str, Estimate]:
    if name not in result:
        return {}
    names = result[dimension].to_numpy().tolist()
    return dict(zip(names, estimates_of(result[name], dimension), strict=True))


def _measure_of(result: xr.Dataset, system: System | None) -> _Measure | None:
    question = question_of(result, system)
    if "component_lost_production" in result:
        return _of_production(result, is_energy=question == "adequacy")
    if question == "reliability" or not result.attrs["mission"]:
        rule = "A failure of the system is counted to the component whose failure sets it off."
        failures = _Measure("system failures", "criticality", 1, Scale(), "", "no component", rule)
        return None if depends_on_file_order(result) else failures
    return _of_down_time(result, question == "safety") if "downtime_by_cause" in result else None


def _of_production(result: xr.Dataset, *, is_energy: bool) -> _Measure:
    by_cause, scale = result["lost_production_by_cause"], amount_scale(result)
    of = "energy not served" if is_energy else "lost production"
    heading = _heading(of, result, scale)
    share_lost = 1 - estimate_of(result["production_availability"]).value
    if not scale.unit and (days := days_scale(result)) and share_lost:
        demanded = estimate_of(result["lost_production"]).value / share_lost
        scale, heading = Scale(days.factor / demanded), "days lost in a year"
    rule = "At each moment, the loss is shared among the equipment that holds the output back."
    total, unassigned = _total(by_cause), "demand above the design"
    planned = _total(by_cause.isel(cause=by_cause["cause"].isin(_PLANNED))) / (total or 1.0)
    return _Measure(
        of, "lost_production", total, scale, heading, unassigned, rule, str(by_cause.name), planned
    )


def _of_down_time(result: xr.Dataset, is_safety: bool) -> _Measure:
    of, scale = "down time", time_scale(result)
    heading = _heading(of, result, scale)
    if is_safety:
        of, scale, heading = safety.PFD, Scale(1 / result.attrs["mission"]), f"part of {safety.PFD}"
    rule = (
        "The whole of an outage is counted to the failure that sets it off. Where equipment is "
        "redundant, that is the last to fail."
    )
    by_cause = "downtime_by_cause"
    total = _total(result[by_cause])
    return _Measure(of, "outage_time", total, scale, heading, "planned stops", rule, by_cause)


def _heading(of: str, result: xr.Dataset, scale: Scale) -> str:
    return f"{of} {Basis.of(result).words}" + (f" ({scale.unit})" if scale.unit else "")


def _total(by_cause: xr.DataArray) -> float:
    """Not the system's own variable, which control variates may have moved off the parts' sum."""
    return math.fsum(by_cause.sel(stat="value").to_numpy())


def _systems(system: System) -> dict[str, set[str]]:
    """The outermost named blocks, each with its tags and modes. The whole plant is not one."""
    graph = graph_of(system)
    everything = {node for node in graph.below(graph.top) if node < len(graph.parts)}
    blocks = [(one.name, set(one.parts)) for one in graph.blocks]
    blocks = [(name, parts) for name, parts in blocks if parts and not parts >= everything]
    outermost: dict[str, set[int]] = {}
    holders: dict[int, list[set[int]]] = {}
    for name, parts in sorted(blocks, key=lambda block: -len(block[1])):
        if not any(parts <= outer for outer in holders.get(min(parts), ())):
            outermost[name] = parts
            for part in parts:
                holders.setdefault(part, []).append(parts)
    return {
        name: {n for at in outermost[name] for n in (graph.names[at], graph.parts[at].mode_of) if n}
        for name, _ in blocks
        if name in outermost
    }


def _labels_of_common_causes(names: Iterable[str], system: System) -> dict[str, str]:
    """Without the list of members, where a group has only one event."""
    events: dict[str, list[str]] = {}
    for name in names:
        if name.endswith("]") and (group := name.partition("[")[0]) in system.common_causes:
            events.setdefault(group, []).append(name)
    return {own[0]: f"{group} (common cause)" for group, own in events.items() if len(own) == 1}


def _without(amounts: dict[str, Estimate], names: Container[str]) -> dict[str, Estimate]:
    return {name: amount for name, amount in amounts.items() if name not in names}


def _only(names: Sequence[str] | None) -> str:
    return names[0] if names and len(names) == 1 else ""
