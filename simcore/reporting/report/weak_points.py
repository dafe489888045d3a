"""Cut sets and importance measures, as far as they can be had in a given time."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from analytic.effort import time_limit
from simcore.model.errors import ModelError, ModelWarning
from simcore.model.system import System
from simcore.reporting.digits import for_ranking
from simcore.reporting.durations import spell_duration
from simcore.reporting.report.wording import each_for_reader, for_reader
from simcore.reporting.result_tables import Table, cut_set_probabilities, most_critical_first
from simcore.results.provenance import notes_on_model
from simcore.studies.cut_sets import cut_sets, spell_count
from simcore.studies.importance import importance

_SHOWN = 10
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
            finding = Finding(for_reader(f"The {what} are not given: {why.removesuffix('.')}."))
        yield finding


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
    probabilities = cut_set_probabilities(sets, "mean_" * is_mean + "probability", for_ranking)
    cells = [
        [" & ".join(names), str(len(names)), probability][:width]
        for names, probability in zip(sets["cut_set"], probabilities, strict=True)
    ]
    said_elsewhere = notes_on_model(system)
    notes = sets.attrs["notes"].splitlines()
    notes = each_for_reader(n for n in notes if n not in said_elsewhere and "--limit" not in n)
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
    return f" at {spell_duration(mission, system.time_unit)}" if mission else ""
