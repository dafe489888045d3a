"""What an event costs beside one draw, and how that and the set-up grow with the plant.

python -m benchmarks.scaling
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import simcore
from benchmarks.catalogue import FOLDER, WORKLOADS
from benchmarks.networks import network_of, ring
from benchmarks.timing import seconds_taken
from simcore import Gamma, Lognormal, Normal, Weibull
from simcore.model.errors import TrustWarning
from simcore.solvers.compiled_model import CompiledModel, Job, Signals
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.selection import compile_model
from tests.solvers.probes import draw_all, probe_of, sample_all, stream_bits

ROUNDS = 15
DRAWS = 1 << 20
EVENTS = 4_000_000

Laws = Callable[[int], tuple[object, object]]


def _equal(_: int) -> tuple[object, object]:
    return Weibull(shape=1.5, scale=4000), Lognormal(mu=2.5, sigma=0.8)


def _weibulls(n: int) -> tuple[object, object]:
    return Weibull(shape=1 + n / 1000, scale=3500 + n), Lognormal(mu=2.5, sigma=0.5 + n / 2000)


def _gammas(n: int) -> tuple[object, object]:
    return Gamma(shape=1.5 + n / 1000, scale=1500 + n), Normal(mean=17, sd=3 + n / 200)


def _pairs(size: int, laws: Laws) -> simcore.System:
    components = {
        f"U{n}": simcore.Component(life=life, repair=repair, crew="fitters")
        for n, (life, repair) in enumerate(map(laws, range(size)))
    }
    pairs = [simcore.parallel(f"U{n}", f"U{n + 1}") for n in range(0, size, 2)]
    return simcore.System(
        mission=8760,
        crews={"fitters": size // 50},
        components=components,
        structure=simcore.series(*pairs),
    )


def _half_trains(size: int) -> simcore.System:
    """Pairs of 50% in series. At this size, some are nearly always short."""
    life, repair = _equal(0)
    unit = simcore.Component(life=life, repair=repair, capacity=50, count=size)
    pairs = [simcore.parallel(f"U.{n}", f"U.{n + 1}") for n in range(1, size, 2)]
    return simcore.System(mission=8760, components={"U": unit}, structure=simcore.series(*pairs))


def _farm(size: int) -> simcore.System:
    """All in parallel, and all needed."""
    return _half_trains(size).model_copy(update={"structure": simcore.parallel("U")})


def _plants() -> Iterator[tuple[str, simcore.System]]:
    for name, workload in WORKLOADS.items():
        if name != "line_no_repair":
            yield name, simcore.load(workload.path)
    yield "platform", simcore.load(FOLDER / "platform.yaml")
    for size in 100, 10_000:
        yield f"{size:,} units of 50%, in pairs", _half_trains(size)
        yield f"{size:,} capacities in parallel", _farm(size)
    for size in 1000, 10_000:
        yield f"a ring of {size:,} links", network_of(ring(size))
    yield "10,000 components", _pairs(10_000, _equal)
    yield "1,000 Weibull and lognormal shapes", _pairs(1000, _weibulls)
    yield "1,000 gamma and normal shapes", _pairs(1000, _gammas)


def _least_seconds(work: Callable[[], object]) -> float:
    return min(seconds_taken(work) for _ in range(ROUNDS))


def _timer(compiled: CompiledModel[Any]) -> Callable[[], float]:
    """A function that runs one round, and returns its nanoseconds for each event."""
    run = partial(compiled.run, Job(1, Signals()))
    histories = range(EVENTS * 4 // run(range(4)).events)
    events = run(histories).events
    return lambda: 1e9 * seconds_taken(partial(run, histories)) / events


def main() -> None:
    warnings.simplefilter("ignore", TrustWarning)  # Set-up is timed on one history.
    probe = probe_of(Weibull(shape=1.4, scale=770), stream_bits(histories=DRAWS).ravel())
    draws = {
        "from a table": partial(sample_all, probe.address),
        "from a table, eight at once": partial(draw_all, probe.address),
        "by NumPy": partial(np.random.default_rng(1).weibull, 1.4, DRAWS),
    }
    for name, draw in draws.items():
        print(f"one Weibull draw {name}: {1e9 * _least_seconds(draw) / DRAWS:.1f} ns")

    simcore.simulate(_pairs(100, _equal), histories=1)  # Loads the kernel.
    set_ups, timers = {}, []
    for name, system in _plants():
        set_ups[name] = seconds_taken(partial(simcore.simulate, system, histories=1, threads=1))
        place = system, system.mission, np.linspace(0, system.mission, 101)
        timers += map(_timer, [compile_model(*place), EventModel(*place, EventModel.lower(*place))])
    # All plants in each round, so that a noisy machine slows them alike.
    costs = np.median([[timer() for timer in timers] for _ in range(ROUNDS)], axis=0)
    print("\n| plant | set-up, s | ns an event | on the event kernel |\n" + "|---" * 4 + "|")
    for (name, set_up), (usual, general) in zip(set_ups.items(), costs.reshape(-1, 2), strict=True):
        print(f"| {name} | {set_up:.2f} | {usual:.0f} | {general:.0f} |")


if __name__ == "__main__":
    main()
