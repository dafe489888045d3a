"""The rare solver, which tunes its proposals in rounds by the cross-entropy method.

Tuning has histories of its own and reads no clock, so it depends on the model alone. Poor proposals
cost precision, and never bias a result.
"""

from collections.abc import Callable

import numpy as np

from simcore.model.system import graph_of
from simcore.solvers.compiled_model import (
    EVENTS_IN_A_CHUNK,
    CompiledModel,
    Job,
    Signals,
    pilot_histories,
)
from simcore.solvers.event.state import EventState
from simcore.solvers.rare.expectations import Expectations
from simcore.solvers.rare.history import run_rare_histories
from simcore.solvers.rare.initial_proposals import initial_proposals
from simcore.solvers.rare.lowering import lower_rare
from simcore.solvers.rare.rough_probabilities import RoughProbabilities
from simcore.solvers.rare.state import BIN_COUNT, RareState
from simcore.solvers.rare.support import refusal
from simcore.solvers.sampling.quantile_tables import Floats
from simcore.solvers.totals import Totals

Round = Callable[[], Totals | None]

# The share of each proposal that is left to exploration, stage by stage. The last is the run's.
_EXPLORING = (0.3, 0.2, 0.15, 0.1, 0.1, 0.07, 0.05, 0.04)
_MOST_EXPLORED_CHOICES = 12
# A cut with a failed switch-over seldom scores, so tuning would drop it before it saw its worth.
_EXPLORING_GROUP_SIZES = 0.4
# A stage is repeated until its effective sample is this large.
_ENOUGH_SAMPLE = 60
_MOST_REPEATS = 12
_FEW = 20
# Unweighted histories have no heavy tail, which is worth some of the effective sample.
_COMMON = 1e-3
_UNWEIGHTED_ADVANTAGE = 10
_A_GLIMPSE = 2
_TINY = 1e-290

# A round is about as long as a chunk, within these numbers of histories.
_FIRST_ROUND, _LEAST_IN_A_ROUND, _MOST_IN_A_ROUND = 100, 400, 12_000
_EVENTS_IN_A_FORCED_HISTORY = 40

_BINS_APART = np.subtract.outer(np.arange(BIN_COUNT), np.arange(BIN_COUNT))


class RareModel(CompiledModel[RareState]):
    """The solver that forces failures and weights its histories."""

    kernel_name = "rare"
    kernel = staticmethod(run_rare_histories)
    lower = staticmethod(lower_rare)
    is_weighted = True
    expectations: Expectations
    """Set by ``prepare``."""

    def prepare(self, signals: Signals) -> int:
        """Tune the proposals on this thread's copy of the state, then hand them to all threads."""
        job, trial = Job(0, signals), self.workspace.record
        fixed_work = len(trial.cut_nodes) + _EVENTS_IN_A_FORCED_HISTORY
        used, size, chunk_size = 0, _FIRST_ROUND, 1

        def run_round() -> Totals | None:
            nonlocal used, size, chunk_size
            if totals := self.run(job, pilot_histories(used, size)):
                chunk_size = max(int(EVENTS_IN_A_CHUNK / (totals.events / size + fixed_work)), 1)
                used += size
                size = min(max(chunk_size, _LEAST_IN_A_ROUND), _MOST_IN_A_ROUND)
            return totals

        self.run(job, range(0))  # With no histories, the kernel only summarises the laws.
        rough = RoughProbabilities(trial)
        for gate in rough.nearly_certain_negations():
            feature = "a not or an xor over events that are nearly certain"
            raise refusal(graph_of(self.system).names[gate], feature)
        self.expectations = Expectations.of(trial, rough)
        _tune(trial, rough, run_round, self.expectations)
        self.expectations.tuning_histories = used
        self.state.options.array[:] = trial.options.array
        self.state.tuning.array[:] = trial.tuning.array
        return chunk_size

    def _plant_of(self, state: RareState) -> EventState:
        return state.plant


class _Proposals:
    """All proposals end to end, so that each step is one array operation. Binned ones are last."""

    def __init__(self, rare: RareState, rough: RoughProbabilities) -> None:
        starts, guesses, evens = zip(*initial_proposals(rare, rough), strict=True)
        sizes = np.array([len(guess) for guess in guesses])
        self._options = rare.options.array
        self._proposal_of = np.repeat(np.arange(len(sizes)), sizes)
        self._places = np.concatenate(list(map(np.arange, starts, starts + sizes)))
        self._first_bin = int(np.sum(self._places < rare.time_proposals))
        is_choice = (self._places >= rare.count_proposals) & (self._places < rare.link_proposal)
        self._is_for_scene = is_choice | (self._places >= rare.lead_proposals)
        is_size = (self._places >= len(rare.plant.inputs)) & (self._places < rare.count_proposals)
        self._least_exploring = np.where(is_size, _EXPLORING_GROUP_SIZES, 0.0)
        self._prior_weight = 2 + np.sqrt(sizes[self._proposal_of])
        self._evidence = np.zeros(len(self._places))
        self._learned = self._shares(np.concatenate(guesses) + _TINY)
        self._even = self._shares(np.concatenate(evens))
        self.apply(_EXPLORING[0])
        self._options["defensive_probability"] = self._options["probability"]

    def apply(self, exploring: float) -> None:
        # Chance decides whether a scene lasts, and then the least variance is at the square root.
        tempered = (self._learned + self._shares(np.sqrt(self._learned * self._even))) / 2
        learned = np.where(self._is_for_scene, tempered, self._learned)
        even_share = np.maximum(exploring, self._least_exploring)
        probability = (1 - even_share) * learned + even_share * self._even
        self._options["probability"][self._places] = probability
        for name in "score", "score_squares", "score_roots":
            self._options[name] = 0.0

    def learn(self) -> None:
        """Move each proposal by as much as its effective sample size supports."""
        taken = self._options[self._places]
        fresh = self._total(taken["score"]) ** 2 / (self._total(taken["score_squares"]) + _TINY)
        # Half by cross-entropy, and half for the least variance, which stresses large weights.
        least_variance = np.sqrt(taken["probability"] * taken["score_squares"])
        target = self._shares(taken["score"]) + self._shares(least_variance)
        for start in range(self._first_bin, len(target), BIN_COUNT):
            bins = slice(start, start + BIN_COUNT)
            score = taken["score"][bins]
            if 0 < fresh[start] < _FEW:
                # Too few histories to fit: square roots keep the largest score from dominating.
                roots = taken["score_roots"][bins]
                fresh[bins], score = roots.sum() ** 2 / score.sum(), roots
            if fresh[start]:
                target[bins] = _smoothed(score, taken["probability"][bins], fresh[start])
        # A round that has found something new must not be outweighed by those that missed it.
        self._evidence = fresh + np.minimum(self._evidence / 2, 2 * fresh)
        self._learned += (
            fresh / (self._evidence + self._prior_weight) * (self._shares(target) - self._learned)
        )

    def _total(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self._proposal_of, values), float)[self._proposal_of]

    def _shares(self, values: Floats) -> Floats:
        return values / (self._total(values) + _TINY * 1e-10)


def _smoothed(score: Floats, probability: Floats, evidence: float) -> Floats:
    """Smooth the change to a proposal, which damps noise and still lets any shape be learned."""
    nearness = np.exp(-np.abs(_BINS_APART) * evidence**0.25 / 8)
    smoothed = probability * (nearness * score).sum(axis=1)
    return np.asarray(smoothed / (nearness * probability).sum(axis=1))


def _tune(
    rare: RareState, rough: RoughProbabilities, run_round: Round, expected: Expectations
) -> None:
    """Set the proposals of a state, on which ``run_round`` runs fresh histories."""
    proposals, tuning = _Proposals(rare, rough), rare.tuning.array
    stage, repeats, damping = 0, 0, 1.0
    rounds: list[Totals] = []
    tuning["is_forcing"] = True
    while stage < len(_EXPLORING):
        proposals.apply(damping * _EXPLORING[stage])
        tuning["choices"] = tuning["squared_outages"] = 0
        if (totals := run_round()) is None:
            return
        proposals.learn()
        rounds = [*rounds[-1:], totals]
        # Each exploratory choice can waste a history, so those with many choices explore less.
        damping = min(_MOST_EXPLORED_CHOICES * totals.histories / (tuning["choices"][0] + 1), 1.0)
        means, samples = _means_and_samples(totals)
        for scale, mean in zip(("per_failure", "per_down"), means, strict=True):
            # Both results count the same, whatever their sizes.
            tuning[scale] = 1 / mean if mean else tuning[scale]
        least = min(samples[means > 0], default=0.0) * totals.histories
        is_enough = least >= min(_ENOUGH_SAMPLE, totals.histories / 10)
        if is_enough or repeats == _MOST_REPEATS:
            stage += 1
        else:
            repeats += 1
    proposals.apply(damping * _EXPLORING[-1])
    tuning["per_failure"] = tuning["per_down"] = 0.0
    _decide_on_forcing(rare, rounds, run_round, expected)


def _decide_on_forcing(
    rare: RareState, rounds: list[Totals], run_round: Round, expected: Expectations
) -> None:
    """Go on with forcing unless failures are common, and note what the run should then find."""
    tuning, (last_two, last) = rare.tuning.array, rounds
    means, samples = _means_and_samples(last)
    # A plain history's down time varies at least as much as its single outages make it.
    least_variance = tuning["squared_outages"][0] / last.histories * (1 - means[1])
    last_two.add(last)
    if means[0] > _COMMON and not len(expected.undersampled(last_two, _A_GLIMPSE)):
        tuning["is_forcing"] = False
        if _does_as_well(run_round(), means, samples, least_variance):
            expected.contributions[:] = 0.0
            return
        tuning["is_forcing"] = True
    means, samples = _means_and_samples(last_two)
    expected.sample_share = min(samples[means > 0], default=1.0)


def _does_as_well(totals: Totals | None, means: Floats, samples: Floats, variance: float) -> bool:
    """Whether unweighted histories are about as precise, and see the long outages too."""
    if totals is None:
        return False
    own_means, own_samples = _means_and_samples(totals)
    squares = totals.tally.weighted_down.array["squares"][0] / totals.histories
    return bool(
        (own_means >= means / 2).all()
        and (own_samples * _UNWEIGHTED_ADVANTAGE >= samples).all()
        and squares - own_means[1] ** 2 >= variance / 2
    )


def _means_and_samples(totals: Totals) -> tuple[Floats, Floats]:
    """The two results, and their effective samples as shares of the histories."""
    tables = totals.tally.weighted_failures.array, totals.tally.weighted_down.array
    total, squares = (
        np.array([table[key].sum() for table in tables]) for key in ("total", "squares")
    )
    total[squares < _TINY] = 0.0
    return total / totals.histories, total**2 / (squares + _TINY) / totals.histories
