"""The IEEE Reliability Test System in gen-adequacy, which has it built in."""

from collections.abc import Callable

import numpy as np
from gen_adequacy import ieee_rts

from benchmarks.timing import Answers, Simulator, mean_of
from simcore import System


def adequacy_simulator(system: System, threads: int) -> Simulator:
    """Hourly traces of generation against the load. It has one thread, however many are asked."""
    rts, hours = ieee_rts(), int(system.mission)

    def run(histories: int, seed: int) -> Callable[[], Answers]:
        rng = np.random.default_rng(seed)
        lost, short = np.empty((2, histories))
        for history in range(histories):
            margin = rts.generation_trace(num_steps=hours, rng=rng) - rts.load_profile
            shortfalls = margin[margin < 0]
            lost[history], short[history] = -shortfalls.sum(), len(shortfalls) / hours
        return lambda: {"lost_production": mean_of(lost), "mean_unavailability": mean_of(short)}

    return run
