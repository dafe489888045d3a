"""Timing simulators in alternating rounds, so that a noisy machine slows them alike."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import xarray as xr

import simcore
from benchmarks.catalogue import Answer

# RePyability takes as long for 16 histories of plant1000 as for 256. Rounds of whole batches
# keep that cost from flattering simcore.
BATCH = 1024

Answers = dict[str, Answer]
Simulator = Callable[[int, int], Callable[[], Answers]]
"""Runs so many histories from a seed. What it returns reads the answers, off the clock."""


@dataclass
class Record:
    """One simulator's rounds."""

    histories: int
    rates: list[float] = field(default_factory=list)
    answers: list[Answers] = field(default_factory=list)

    @property
    def rate(self) -> float:
        """Histories a second, in the median round."""
        return statistics.median(self.rates)

    def pooled(self, variable: str) -> Answer:
        """The answer of all rounds together, which are independent and of one size."""
        rounds = [answers[variable] for answers in self.answers]
        se = sum(answer.se**2 for answer in rounds) ** 0.5 / len(rounds)
        return Answer(statistics.fmean(answer.value for answer in rounds), se)


def simcore_simulator(system: simcore.System, threads: int) -> Simulator:
    def run(histories: int, seed: int) -> Callable[[], Answers]:
        result = simcore.simulate(system, histories=histories, seed=seed, threads=threads)
        return partial(_answers_in, result)

    return run


def alternate(simulators: Sequence[Simulator], *, rounds: int, seconds: float) -> list[Record]:
    """Warm each simulator, then run them in turn for about ``seconds`` a round."""
    records = [Record(_histories_for(simulator, seconds)) for simulator in simulators]
    for seed in range(1, rounds + 1):
        for simulator, record in zip(simulators, records, strict=True):
            start = time.perf_counter()
            read_answers = simulator(record.histories, seed)
            record.rates.append(record.histories / (time.perf_counter() - start))
            record.answers.append(read_answers())
    return records


def ratios(first: Record, second: Record) -> list[float]:
    """The first's speed over the second's, round by round."""
    return [a / b for a, b in zip(first.rates, second.rates, strict=True)]


def seconds_taken(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def mean_of(sample: np.ndarray) -> Answer:
    return Answer(sample.mean(), sample.std(ddof=1) / np.sqrt(sample.size))


def _answers_in(result: xr.Dataset) -> Answers:
    final = result.isel(time=-1).sel(stat=["value", "se"])
    return {name: Answer(*values.to_numpy()) for name, values in final.items() if values.ndim == 1}


def _histories_for(simulator: Simulator, seconds: float) -> int:
    simulator(16, 0)  # compiles
    batches = 1
    while (taken := seconds_taken(partial(simulator, batches * BATCH, 0))) < seconds / 2:
        batches = round(batches * min(8, seconds / taken))
    return max(1, round(batches * seconds / taken)) * BATCH
