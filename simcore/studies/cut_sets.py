"""Minimal cut sets: counted, and ranked by probability."""

import math
import warnings
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from analytic.diagrams import Family, Structure
from analytic.effort import OutOfReach
from simcore.model import limits
from simcore.model.errors import ModelWarning
from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.results.provenance import notes_on_model
from simcore.running import options
from simcore.solvers.exact.static_tree import (
    chances_at_end,
    dependence,
    house_events,
    refusing,
    structure_of,
)

_ALL_UP_TO = 100_000
_OTHERWISE = 1_000
_MOST_LISTED = 10_000_000
_MOST_NAMED = 5


def count_cut_sets(system: System, *, max_order: int | None = None) -> int:
    """The number of minimal cut sets, of at most ``max_order`` components, without listing them.

    Raises:
        ModelError: The order of failures matters, or the model is too large.
    """
    graph, order = graph_of(options.read_system(system)), _read_order(max_order)
    with refusing("cut sets"):
        family = structure_of(graph, house_events(graph)).cut_sets()
        return _up_to(family, order).count()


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
    graph, length = graph_of(system), options.read_mission(system, mission)
    order = _read_order(max_order)
    if limit is not None:
        limit = options.read_count("limit", limit, least=1, most=_MOST_LISTED)
    with refusing("cut sets"):
        structure = structure_of(graph, house_events(graph))
        everything = structure.cut_sets()
        family = _up_to(everything, order)
        total, eligible = everything.count(), family.count()
        probabilities, doubts = _probabilities(system, length)
        rows = limit or (_OTHERWISE if eligible > _ALL_UP_TO else _ALL_UP_TO)
        table = _ranked(family, graph, probabilities, rows)
    notes = []
    if eligible < total:
        left_out = spell_count(total - eligible)
        notes.append(f"Cut sets of order above {order} are left out: {left_out}.")
    if len(table) < eligible:
        (notes if limit else doubts).append(
            f"Only the first {len(table):,} of {spell_count(eligible)} cut sets are listed. "
            "Pass limit= (--limit) for more."
        )
    for doubt in doubts:
        warnings.warn(doubt, ModelWarning, stacklevel=2)
    notes += [*doubts, *_notes_on_logic(graph, structure, table), *notes_on_model(system)]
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


def _up_to(family: Family, order: int | None) -> Family:
    return family if order is None else family.up_to(order)


def _probabilities(system: System, mission: float | None) -> tuple[list[float], list[str]]:
    """Each part's, or NaN and the reason where their product would not be a set's."""
    graph = graph_of(system)
    if (reason := dependence(system)) is None:
        try:
            return chances_at_end(graph, mission).failed[:, 0].tolist(), []
        except OutOfReach as error:
            reason = str(error)
    doubt = f"The cut sets are ranked by order, and their probabilities are unknown: {reason}."
    return [math.nan] * len(graph.parts), [doubt]


def _ranked(family: Family, graph: Graph, probabilities: list[float], limit: int) -> pd.DataFrame:
    with np.errstate(divide="ignore"):
        costs = np.nan_to_num(-np.log(probabilities), nan=1.0, posinf=np.inf).tolist()
    # Sums that do not depend on the order of their terms keep equal sets equal.
    sets = sorted(
        family.cheapest(costs, limit),
        key=lambda events: (math.fsum(costs[event] for event in events), len(events), events),
    )
    products = [math.prod(sorted(probabilities[event] for event in events)) for events in sets]
    names = [tuple(graph.names[event] for event in events) for events in sets]
    columns = {
        "cut_set": pd.Series(names, dtype=object),
        "order": np.array([len(events) for events in sets], int),
        "probability": np.array(products, float),
    }
    # Products and sums of logarithms can differ in their last digit.
    return pd.DataFrame(columns).sort_values(
        "probability", ascending=False, kind="stable", ignore_index=True
    )


def _notes_on_logic(graph: Graph, structure: Structure, table: pd.DataFrame) -> Iterator[str]:
    if houses := [graph.names[node] for node in house_events(graph)]:
        more = f" and {len(houses) - _MOST_NAMED:,} more" if houses[_MOST_NAMED:] else ""
        yield (
            "A fixed probability of 0 or 1 makes a house event, which is in no cut set: "
            f"{', '.join(houses[:_MOST_NAMED])}{more}."
        )
    if structure.has_negation:
        yield (
            "The tree has negation. A cut set takes it down while all other components work, "
            "and its probability leaves out that they must."
        )
    if (table["order"] == 0).any():
        yield "The system is down with no failure at all, so its one cut set is empty."
