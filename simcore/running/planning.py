"""How a run is cut into chunks, and whether its histories are carried on to their first failure.

Both follow from a small pilot run and never from a clock, so they do not change the result.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from simcore.model import limits
from simcore.model.graph import may_never_fail
from simcore.model.system import graph_of
from simcore.solvers.compiled_model import Job, Machine, Signals
from simcore.solvers.cycle.state import Works
from simcore.solvers.lifetime.state import BLOCK, Program
from simcore.solvers.rare.initial_proposals import RoughProbabilities
from simcore.solvers.rare.state import RareState
from simcore.solvers.rare.support import refusal
from simcore.solvers.rare.tuning import tune
from simcore.solvers.totals import Totals

# About 40 ms: long beside the cost of merging a tally, short beside a run.
_EVENTS_IN_A_CHUNK = 1 << 21
_STEPS_IN_A_CHUNK = 1 << 25
_GROWTH = 4
_GROWTH_LAG = 4

# The pilot has histories of its own, so that its verdict cannot bias the run.
_FIRST_PILOT_HISTORY = 1 << 62
_PILOT_EVENTS = 100_000
_PILOT_HISTORIES = 1024

# Carrying on is "little work" within this share of the run, plus this many events.
_CARRY_SHARE = 0.1
_CARRY_ALLOWANCE = 1_000_000

# A round of tuning is about as long as a chunk, within these numbers of histories.
_FIRST_ROUND, _LEAST_IN_A_ROUND, _MOST_IN_A_ROUND = 100, 400, 12_000
_EVENTS_IN_A_FORCED_HISTORY = 40


@dataclass(frozen=True)
class Plan:
    chunk_size: int
    carry_limit: int

    def chunks(self, histories: int) -> Iterator[range]:
        """Small at first, so that a short run keeps many cores busy, then up to the full size."""
        start, step = 0, -(-self.chunk_size // _GROWTH)
        while start < histories:
            size = step * min(max(start // (_GROWTH_LAG * step), 1), _GROWTH)
            yield range(start, min(start + size, histories))
            start += size


def plan_run(machine: Machine, histories: int, until_failure: bool, signals: Signals) -> Plan:
    if isinstance(machine.lowered, Program):
        blocks = _STEPS_IN_A_CHUNK // (_GROWTH * BLOCK * (len(machine.lowered.steps) + 8))
        return Plan(_GROWTH * BLOCK * max(blocks, 1), carry_limit=0)
    if isinstance(machine.lowered, RareState):
        return _plan_quests(machine, machine.lowered, signals)
    graph = graph_of(machine.system)
    pilot = _pilot(machine, Job(0, signals))
    work = pilot.events / max(pilot.histories, 1) + len(graph.parts) + len(graph.gates) / 4 + 4
    # The cycle kernel takes two events in a step.
    events = _EVENTS_IN_A_CHUNK * (2 if isinstance(machine.lowered, Works) else 1)
    chunk_size = max(int(events / work), 1)
    if may_never_fail(graph):
        return Plan(chunk_size, carry_limit=0)
    if until_failure or not any(
        part.component.repair or part.component.preventive or part.component.inspection
        for part in graph.parts
    ):
        return Plan(chunk_size, limits.EVENTS_IN_A_HISTORY)
    allowed = _CARRY_SHARE * work + _CARRY_ALLOWANCE / histories
    is_cheap = _carrying_fits(machine, signals, pilot.histories, allowed)
    return Plan(chunk_size, limits.EVENTS_IN_A_HISTORY if is_cheap else 0)


def _plan_quests(machine: Machine, quest: RareState, signals: Signals) -> Plan:
    job, trial = Job(0, signals), cast(RareState, machine.workspace.record)
    fixed_work = len(trial.cut_nodes) + _EVENTS_IN_A_FORCED_HISTORY
    used, size, chunk_size = 0, _FIRST_ROUND, 1

    def run_round() -> Totals | None:
        nonlocal used, size, chunk_size
        if totals := machine.run(job, _pilot_histories(used, size)):
            chunk_size = max(int(_EVENTS_IN_A_CHUNK / (totals.events / size + fixed_work)), 1)
            used += size
            size = min(max(chunk_size, _LEAST_IN_A_ROUND), _MOST_IN_A_ROUND)
        return totals

    machine.run(job, range(0))  # The survey.
    rough = RoughProbabilities(trial)
    for gate in rough.nearly_certain_negations():
        feature = "a not or an xor over events that are nearly certain"
        raise refusal(graph_of(machine.system).names[gate], feature)
    tune(trial, rough, run_round)
    quest.options.array[:] = trial.options.array
    quest.tuning.array[:] = trial.tuning.array
    return Plan(chunk_size, carry_limit=0)


def _pilot(machine: Machine, job: Job) -> Totals:
    totals, batch = machine.no_totals(), 1
    parts = len(graph_of(machine.system).parts)
    while batch > 0 and (more := machine.run(job, _pilot_histories(totals.histories, batch))):
        totals.add(more)
        affordable = _PILOT_EVENTS * totals.histories // (totals.events + parts * totals.histories)
        batch = min(min(affordable, _PILOT_HISTORIES) - totals.histories, 32 * totals.histories)
    return totals


def _carrying_fits(machine: Machine, signals: Signals, histories: int, allowed: float) -> bool:
    """Whether histories reach their first failure in ``allowed`` more events each, on average."""
    budget = int(min(allowed * histories, _CARRY_ALLOWANCE))
    trial = machine.run(Job(0, signals, budget, budget), _pilot_histories(0, histories))
    if trial is not None and np.isinf(trial.tally.system.array["life"]["total"][0]):
        return True
    return trial is not None and not trial.lives_unknown and trial.carried_events <= budget


def _pilot_histories(first: int, count: int) -> range:
    return range(_FIRST_PILOT_HISTORY + first, _FIRST_PILOT_HISTORY + first + count)
