"""Cut sets and importance measures, as far as they can be had in a given time."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

import xarray as xr

from analytic.effort import time_limit
from simcore.model.errors import ModelError, ModelWarning
from simcore.model.system import System
from simcore.reporting.digits import exactly, for_ranking
from simcore.reporting.result_tables import (
    Table,
    estimate_of,
    exact_value,
    most_critical_first,
    with_unit,
)
from simcore.results.provenance import is_exact, notes_on_model
from simcore.studies.cut_sets import cut_sets, spell_count
from simcore.studies.importance import importance

_SHOWN = 10
_TIE = 1e-6
_BY_FILE_ORDER = (
    "This result is from an earlier version, in which the criticality of fixed probabilities "
    "depended on their order in the model. What follows does not."
)
_MEASURES = {
    "criticality": "the share of the system's unavailability that is owed to the component",
    "risk_achievement": "how many times greater it is while the component is down",
    "risk_reduction": "how many times smaller it would be if the component never failed",
}


@dataclass(frozen=True)
class Finding:
    """A table between its introduction and its notes, or only the reason why there is none."""

    lead: str
    table: Table | None = None
    notes: list[str] = field(default_factory=list)


def weak_points(system: System, mission: float | None, seconds: float) -> Iterator[Finding]:
    for find in (_cut_sets, _importance):
        try:
            with time_limit(seconds), warnings.catch_warnings():
                warnings.simplefilter("ignore", ModelWarning)  # They are among the notes.
                finding = find(system, mission)
        except ModelError as refusal:
            # Not "no cut sets", as the refusal has it: a reader would take that for good news.
            what, _, why = str(refusal).removeprefix("no ").partition(": ")
            finding = Finding(f"The {what} are not given: {why.partition('. Use simulate')[0]}.")
        yield finding


def most_critical_component(result: xr.Dataset) -> list[Finding]:
    """The result's own weak point, which it has even where the others are out of reach."""
    if "component_lost_production" in result:
        unit = with_unit("", result["component_lost_production"])
        lead = "The largest share of the lost production{unit}, {amount}, is that of {name}."
        return _largest(result, "component_lost_production", lead, unit=unit)
    if "component_criticality" not in result:
        return []
    if not result.attrs["mission"] and not (is_exact(result) or "trusted" in result.attrs):
        return [Finding(_BY_FILE_ORDER)]
    lead = "The largest share of system failures, {amount}, is set off by {name}."
    return _largest(result, "component_criticality", lead)


def _largest(result: xr.Dataset, variable: str, lead: str, **words: str) -> list[Finding]:
    shares = result[variable]
    worst = shares.isel(component=int(shares.sel(stat="value").fillna(0).to_numpy().argmax()))
    if not (share := estimate_of(worst)).value > 0:
        return []
    written = exact_value(share.value, shares) if is_exact(result) else share.with_margin("±")
    ties = int((shares.sel(stat="high") >= share.low * (1 - _TIE)).sum()) - 1
    tied = f" {ties:,} more cannot be told from it." if ties else ""
    return [Finding(lead.format(amount=written, name=worst["component"].item(), **words) + tied)]


def _cut_sets(system: System, mission: float | None) -> Finding:
    sets = cut_sets(system, limit=_SHOWN, mission=mission)
    count, has_probabilities = sets.attrs["count"], sets["probability"].notna().all()
    if not count:
        return Finding("There are no cut sets: no failures can take the system down.")
    lead = (
        "A minimal cut set is a group of components that takes the system down if all of them "
        f"fail, with none to spare. The model has {spell_count(count)}"
    )
    if count > len(sets):
        which = "most probable" if has_probabilities else "smallest"
        lead += f", and these are the {len(sets)} {which}"
    width = 3 if has_probabilities else 2
    is_mean = "mean_probability" in sets
    header = ["cut set", "size", f"probability{_when(system, mission, is_mean)}"]
    probabilities = sets["mean_probability" if is_mean else "probability"]
    cells = [
        [" & ".join(names), str(len(names)), for_ranking(probability)][:width]
        for names, probability in zip(sets["cut_set"], probabilities, strict=True)
    ]
    said_elsewhere = notes_on_model(system)
    notes = sets.attrs["notes"].splitlines()
    notes = [note for note in notes if note not in said_elsewhere and "--limit" not in note]
    modules = sets.attrs.get("modules", "").splitlines()
    if alone := [one[0] for one in sets["cut_set"] if len(one) == 1 and one[0] not in modules]:
        notes.insert(0, f"Single points of failure among these: {', '.join(alone)}.")
    return Finding(f"{lead}.", Table(header[:width], cells), notes)


def _importance(system: System, mission: float | None) -> Finding:
    measures = importance(system, mission=mission)
    prefix = "mean_" if "mean_criticality" in measures else ""
    if not measures.attrs[f"{prefix}unavailability"]:
        return Finding("The importance measures are not given: the system's unavailability is 0.")
    ranked = most_critical_first(measures).head(_SHOWN)
    cells = [
        [row["component"], *(for_ranking(row[prefix + name]) for name in _MEASURES)]
        for row in ranked.to_dict("records")
    ]
    meanings = {name.replace("_", " "): meaning for name, meaning in _MEASURES.items()}
    when = _when(system, mission, is_mean=bool(prefix))
    how = "in part from simulated probabilities" if "estimated" in measures.attrs else "exactly"
    lead = f"The components that matter most to the unavailability{when}, {how}."
    return Finding(lead, Table(["component", *meanings], cells, meanings))


def _when(system: System, mission: float | None, is_mean: bool) -> str:
    if is_mean:
        return ", as a mean over the mission"
    return f" at {exactly(mission)} {system.time_unit or ''}".rstrip() if mission else ""
