"""Minimal cut sets: counted, and ranked by probability."""

import warnings
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from simcore.model import limits
from simcore.model.errors import ModelWarning
from simcore.model.system import System
from simcore.results.provenance import notes_on_model
from simcore.running import options
from simcore.running.progress import exact_progress
from simcore.solvers.exact.static_analysis import MinimalCutSets, part_probabilities
from simcore.solvers.exact.static_tree import (
    refusing,
)

_LIST_ALL_UP_TO = 100_000
_DEFAULT_ROWS = 1_000
_MOST_LISTED = 10_000_000
_MOST_NAMED = 5


def count_cut_sets(system: System, *, max_order: int | None = None) -> int:
    """The number of minimal cut sets, of at most ``max_order`` components, without listing them.

    Raises:
        ModelError: The order of failures matters, or the model is too large.
    """
    system, order = options.read_system(system), _read_order(max_order)
    with refusing("cut sets"), exact_progress("cut sets"):
        return MinimalCutSets(system, order).count()


def cut_sets(
    system: System,
    *,
    max_order: int | None = None,
    limit: int | None = None,
    mission: float | None = None,
) -> pd.DataFrame:
    """The minimal sets of components whose failure takes the system down, most probable first.

    Args:
        system: A model from ``load``, or one built in Python.
        max_order: The most components in a set.
        limit: The most sets to list. Without it all are listed, unless there are over 100,000:
            then the first 1,000 are, with a warning.
        mission: The length of the mission, in place of the model's own.

    Returns:
        The columns ``cut_set`` (a tuple of names), ``order`` and ``probability``: that all of
        the set are down at the mission's end. In ``attrs``, ``count`` is the number of cut sets
        of any order, and ``notes`` says what is left out.

    Raises:
        ModelError: The order of failures matters, or the model is too large.
    """
    system = options.read_system(system)
    length = options.read_mission(system, mission)
    order = _read_order(max_order)
    if limit is not None:
        limit = options.read_count("limit", limit, least=1, most=_MOST_LISTED)
    with refusing("cut sets"), exact_progress("cut sets"):
        sets = MinimalCutSets(system, order)
        total, eligible = sets.count_of_any_order(), sets.count()
        probabilities, reason = part_probabilities(system, length)
        rows = limit or (_DEFAULT_ROWS if eligible > _LIST_ALL_UP_TO else _LIST_ALL_UP_TO)
        table = _table(sets.most_probable(probabilities, rows))
    notes, warned = [], []
    if reason:
        warned.append(
            f"The cut sets are ranked by order, and their probabilities are unknown: {reason}."
        )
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
    table.attrs = {
        "count": total,
        "mission": length or 0.0,
        "time_unit": system.time_unit or "",
        "notes": "\n".join(notes),
    }
    return table


def spell_count(count: int) -> str:
    return f"{count:,}" if count < 10**30 else f"about {Decimal(count):.3e}"


def _read_order(max_order: object) -> int | None:
    if max_order is None:
        return None
    return options.read_count("max_order", max_order, least=1, most=limits.COMPONENTS)


def _table(ranked: list[tuple[tuple[str, ...], float]]) -> pd.DataFrame:
    columns = {
        "cut_set": pd.Series([names for names, _ in ranked], dtype=object),
        "order": np.array([len(names) for names, _ in ranked], int),
        "probability": np.array([probability for _, probability in ranked], float),
    }
    return pd.DataFrame(columns)


def _notes_on_logic(sets: MinimalCutSets, table: pd.DataFrame) -> Iterator[str]:
    if houses := sets.house_events:
        more = f" and {len(houses) - _MOST_NAMED:,} more" if houses[_MOST_NAMED:] else ""
        yield (
            "A fixed probability of 0 or 1 makes a house event, which is in no cut set: "
            f"{', '.join(houses[:_MOST_NAMED])}{more}."
        )
    if sets.has_negation:
        yield (
            "The tree has negation. A cut set takes it down while all other components work, "
            "and its probability leaves out that they must."
        )
    if (table["order"] == 0).any():
        yield "The system is down with no failure at all, so its one cut set is empty."
