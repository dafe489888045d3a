"""What an event costs in plants with production, and how a standby group's history grows.

python -m benchmarks.production
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

import simcore
from benchmarks.catalogue import FOLDER, WORKLOADS
from benchmarks.timing import seconds_taken
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel

ROUNDS = 11
EVENTS = 1_000_000
SIZES = 1000, 10_000


def _group(size: int, running: float, unit: dict[str, object], **keys: object) -> simcore.System:
    life, repair = simcore.Weibull(shape=1.5, scale=4000), simcore.Lognormal(mu=2.5, sigma=0.8)
    return simcore.System(
        mission=8760,
        components={"U": {"count": size, "life": life, "repair": repair, **unit}},
        structure={"standby": {"of": ["U"], "need": max(1, int(running * size)), **keys}},
    )


def _groups() -> Iterator[tuple[str, Callable[[int], simcore.System]]]:
    group = partial(_group, running=0.5, unit={})
    yield "half running, cold", group
    yield "one running, warm", partial(group, running=0, dormancy=0.3)
    yield "a slow switch that can fail", partial(group, switch_delay=1, switch_success=0.9)
    yield "going back", partial(group, revert=True)
    yield "capacities", partial(group, unit={"capacity": 5})
    yield "hidden failures", partial(group, unit={"inspection": {"every": 2000}}, dormancy=0.3)


def _costs(systems: Sequence[simcore.System]) -> tuple[np.ndarray, np.ndarray]:
    """Nanoseconds for an event in each round, and events in a history."""
    runs, events = [], []
    for system in systems:
        place = system, system.mission, np.linspace(0, system.mission, 101)
        run = partial(EventModel(*place, EventModel.lower(*place)).run, Job(1, Signals()))
        histories = range(max(1, EVENTS * 4 // run(range(4)).events))
        runs.append(partial(run, histories))
        events.append((runs[-1]().events, len(histories)))
    in_round, in_history = np.transpose([(count, count / histories) for count, histories in events])
    # All plants in each round, so that a noisy machine slows them alike.
    seconds = np.array([[seconds_taken(run) for run in runs] for _ in range(ROUNDS)])
    return 1e9 * seconds / in_round, in_history


def main() -> None:
    paths = WORKLOADS["trains"].path, WORKLOADS["rts79"].path, FOLDER / "platform.yaml"
    costs = np.median(_costs([simcore.load(path) for path in paths])[0], axis=0)
    print("| plant | ns an event | over trains |\n|---|---|---|")
    for path, cost in zip(paths, costs, strict=True):
        print(f"| {path.stem} | {cost:.0f} | {cost / costs[0]:.2f} |")

    print(f"\n| standby group | ns an event, with {SIZES[0]:,} and {SIZES[1]:,} units | history |")
    print("|---|---|---|")
    for name, group in _groups():
        rounds, events = _costs([group(size) for size in SIZES])
        small, large = np.median(rounds, axis=0)
        growth = large * events[1] / (small * events[0])
        print(f"| {name} | {small:.0f}, {large:.0f} | {growth:.0f} times as long |")


if __name__ == "__main__":
    main()
