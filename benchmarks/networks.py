"""How a network's set-up and histories grow from 1,000 links to 10,000.

python -m benchmarks.networks
"""

import math
import warnings
from functools import partial
from itertools import product

import numpy as np

import simcore
from benchmarks.timing import seconds_taken
from simcore.model.errors import TrustWarning
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model

ROUNDS = 5
SIZES = 1_000, 10_000
LINKS_IN_A_ROUND = 100_000

Shape = tuple[list[tuple[int, int]], int]
"""The ends of each link, and the sink. The source is junction 0."""


def ring(links: int) -> Shape:
    return [(n, (n + 1) % links) for n in range(links)], links // 2


def ladder(links: int) -> Shape:
    return _grid(2, links // 3 + 1)


def mesh(links: int) -> Shape:
    side = round(math.sqrt(links / 2) + 0.5)
    return _grid(side, side)


def _grid(width: int, length: int) -> Shape:
    along = [(n, n + width) for n in range(width * (length - 1))]
    across = [(n, n + 1) for n in range(width * length) if (n + 1) % width]
    return along + across, width * length - 1


def network_of(shape: Shape, capacity: float | None = None) -> simcore.System:
    ends, sink = shape
    unit = simcore.Component(
        life=simcore.Weibull(shape=1.5, scale=4000),
        repair=simcore.Lognormal(mu=2.5, sigma=0.8),
        capacity=capacity,
        count=len(ends),
    )
    links = [(f"J{start}", f"J{end}", f"U.{n}") for n, (start, end) in enumerate(ends, 1)]
    structure = simcore.network(links=links, source="J0", sink=f"J{sink}")
    return simcore.System(mission=8760, components={"U": unit}, structure=structure)


def _row(name: str, systems: list[simcore.System]) -> str:
    set_ups = [seconds_taken(partial(simcore.simulate, one, histories=1)) for one in systems]
    runs, counts = [], [LINKS_IN_A_ROUND // size for size in SIZES]
    for system, count in zip(systems, counts, strict=True):
        compiled = compile_model(system, system.mission, np.linspace(0, system.mission, 101))
        runs.append(partial(compiled.run, Job(1, Signals()), range(count)))
    seconds = np.median([[*map(seconds_taken, runs)] for _ in range(ROUNDS)], axis=0)
    small, large = 1e3 * seconds / counts
    set_up = ", ".join(f"{seconds:.2f}" for seconds in set_ups)
    return f"| {name} | {set_up} | {small:.2f}, {large:.1f} | {large / small:.0f} |"


def main() -> None:
    warnings.simplefilter("ignore", TrustWarning)  # Set-up is timed on one history.
    for capacity in None, 50:
        simcore.simulate(network_of(ring(10), capacity), histories=1)  # Loads the kernel.
    print("| network | set-up, s | ms a history | growth |\n" + "|---" * 4 + "|")
    for shape, capacity in product([ring, ladder, mesh], [None, 50]):
        name = shape.__name__ + (", with capacities" if capacity else "")
        print(_row(name, [network_of(shape(size), capacity) for size in SIZES]), flush=True)


if __name__ == "__main__":
    main()
