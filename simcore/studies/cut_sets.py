"""Minimal cut sets: counted, and ranked by probability."""

import math
import warnings
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from analytic.effort import OutOfReach
from simcore.model import limits
from simcore.model.errors import ModelWarning
from simcore.model.system import System
from simcore.results.provenance import notes_on_model
from simcore.running import options
from simcore.running.progress import exact_progress
from simcore.solvers.exact.basic_events import BasicEvents
from simcore.solvers.exact.cut_sets import CutSet, MinimalCutSets
from simcore.solvers.exact.event_curves import EventCurves
from simcore.solvers.exact.module_notes import notes_on_modules, shortened, with_advice
from simcore.solvers.exact.static_tree import refusing
from simcore.studies.module_estimates import estimator

_LIST_ALL_UP_TO = 100_000
_DEFAULT_ROWS = 1_000
_MOST_LISTED = 10_000_000
_MOST_NAMED = 5
_ON_MEANS = (
    "With inspections, a probability at the mission's end depends on how near that is to a test. "
    "So the cut sets are ranked by their mean over the mission (mean_probability)."
)


def count_cut_sets(system: System, *, max_order: int | None = None) -> int:
    """The number of minimal cut sets, of at most ``max_order`` components, without listing them.

    Raises:
        ModelError: The order of failures matters, or the model is too large.
    """
    system, order = options.read_system(system, None), _read_order(max_order)
    with refusing("cut sets"), exact_progress("cut sets"):
        return MinimalCutSets(system, order).count()


def cut_sets(
    system: System,
    *,
    max_order: int | None = None,
    limit: int | None = None,
    mission: float | str | None = None,
) -> pd.DataFrame:
    """The minimal sets of components whose failure takes the system down, most probable first.

    Args:
        system: A model from ``load``, or one built in Python.
        max_order: The most components in a set.
        limit: The most sets to list. Without it all are listed, unless there are over 100,000:
            then the first 1,000 are, with a warning.
        mission: The length of the mission, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.

    Returns:
        A DataFrame with the columns ``cut_set`` (a tuple of names), ``order`` and ``probability``,
        which is that of the whole set being down at the mission's end. With inspections there is
        also ``mean_probability``, over the mission, and the sets are ranked by that. In ``attrs``,
        ``count`` is the number of cut sets of any order, and ``notes`` says what is left out. A
        standby group whose switch can fail or is slow is one event, a module. A probability that is
        unknown is NaN, with a warning. There is also one where an event is simulated, and
        ``attrs["estimated"]`` then names it.

    Raises:
        ModelError: The order of failures matters, or the model is too large.

    Example:
        >>> pumps = simcore.Component(count=2, failure_probability=0.1)
        >>> valve = simcore.Component(failure_probability=0.02)
        >>> plant = simcore.System(
        ...     components={"Pump": pumps, "Valve": valve},
        ...     structure=simcore.series(simcore.parallel("Pump"), "Valve"),
        ... )
        >>> sets = simcore.cut_sets(plant)
        >>> sets.cut_set.tolist(), sets.probability.round(6).tolist()
        ([('Valve',), ('Pump.1', 'Pump.2')], [0.02, 0.01])
    """
    system = options.read_system(system, mission)
    length = options.read_mission(system, mission)
    order = _read_order(max_order)
    if limit is not None:
        limit = options.read_count("limit", limit, least=1, most=_MOST_LISTED)
    with refusing("cut sets"), exact_progress("cut sets"):
        sets = MinimalCutSets(system, order)
        total, eligible = sets.count_of_any_order(), sets.count()
        rows = limit or (_DEFAULT_ROWS if eligible > _LIST_ALL_UP_TO else _LIST_ALL_UP_TO)
        table, warned = _ranked(sets, length, rows)
    notes = [_ON_MEANS] if "mean_probability" in table else []
    if eligible < total:
        left_out = spell_count(total - eligible)
        notes.append(f"Cut sets of order above {order} are left out: {left_out}.")
    if len(table) < eligible:
        (notes if limit else warned).append(
            f"Only the first {len(table):,} of {spell_count(eligible)} cut sets are listed. "
            "Pass limit= (--limit) for more."
        )
    for message in warned:
        warnings.warn(message, ModelWarning, stacklevel=2)
    notes += [*warned, *_notes_on_logic(sets, table), *notes_on_model(system)]
    table.attrs |= {
        "count": total,
        "mission": length or 0.0,
        "time_unit": system.time_unit or "",
        "notes": "\n".join(notes),
    }
    if modules := sets.tree.modules:
        table.attrs["modules"] = "\n".join(sets.tree.names[-len(modules) :])
    return table


def spell_count(count: int) -> str:
    return f"{count:,}" if count < 10**30 else f"about {Decimal(count):.3e}"


def _read_order(max_order: object) -> int | None:
    if max_order is None:
        return None
    return options.read_count("max_order", max_order, least=1, most=limits.COMPONENTS)


def _ranked(
    sets: MinimalCutSets, mission: float | None, rows: int
) -> tuple[pd.DataFrame, list[str]]:
    """The first sets in the best order that can be had, and warnings about that order."""
    tree = sets.tree
    estimate = estimator(tree.system, mission) if tree.modules or tree.needs else None
    try:
        curves = EventCurves(tree, mission, estimate)
        events = BasicEvents(curves.curves, mission)
        at_end = events.at_end().failed[:, 0].tolist()
    except OutOfReach as reason:
        table = _table(sets.smallest([math.nan] * len(tree.events), rows))
        return table, [_on_unknown(table, str(reason))]
    if curves.unknown:
        table = _table(sets.smallest(at_end, rows))
        warned = [_on_unknown(table, with_advice(tree.system, curves.unknown[0], mission))]
    elif tree.is_inspected:
        table, warned = _ranked_by_means(sets, events, at_end, rows)
    else:
        table, warned = _table(sets.most_probable(at_end, rows)), []
    if curves.estimated:
        table.attrs["estimated"] = "\n".join(curves.estimated)
    return table, [*warned, *curves.notes_on_estimates()]


def _on_unknown(table: pd.DataFrame, reason: str) -> str:
    whose = "their probabilities" if table["probability"].isna().all() else "some probabilities"
    return f"The cut sets are ranked by order, and {whose} are unknown: {reason}."


def _ranked_by_means(
    sets: MinimalCutSets, events: BasicEvents, at_end: list[float], rows: int
) -> tuple[pd.DataFrame, list[str]]:
    try:
        ranked, is_sure = sets.most_probable_on_average(events, rows)
    except OutOfReach as reason:
        note = f"The cut sets are ranked at the mission's end, and not by their means: {reason}."
        return _table(sets.most_probable(at_end, rows)), [note]
    table = _table(ranked).assign(mean_probability=[each.mean_probability for each in ranked])
    note = "There are too many cut sets to be sure that none with a higher mean is left out."
    return table, [] if is_sure else [note]


def _table(ranked: list[CutSet]) -> pd.DataFrame:
    columns = {
        "cut_set": pd.Series([each.names for each in ranked], dtype=object),
        "order": np.array([len(each.names) for each in ranked], int),
        "probability": np.array([each.probability for each in ranked], float),
    }
    return pd.DataFrame(columns)


def _notes_on_logic(sets: MinimalCutSets, table: pd.DataFrame) -> Iterator[str]:
    yield from notes_on_modules(sets.tree)
    if houses := sets.house_events:
        yield (
            "A fixed probability of 0 or 1 makes a house event, which is in no cut set: "
            f"{shortened(houses, _MOST_NAMED)}."
        )
    if sets.has_negation:
        yield (
            "The tree has negation. A cut set takes it down while all other components work, "
            "and its probability leaves out that they must."
        )
    if (table["order"] == 0).any():
        yield "The system is down with no failure at all, so its one cut set is empty."
