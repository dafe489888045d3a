"""What each feature costs, and two of them beside RePyability.

python -m benchmarks.operations
"""

import math
import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import Any

from repyability import NonRepairableRBD, PhasedMission, RepairableRBD

import simcore
from benchmarks.catalogue import FOLDER, Answer
from benchmarks.peer import peer_law
from benchmarks.timing import Answers, Simulator, alternate, mean_of, simcore_simulator
from simcore import Lognormal, Weibull
from simcore.model.errors import TrustWarning
from simcore.model.value import given_fields

ROUNDS = 5
LIFE, REPAIR = Weibull(shape=2.1, scale=2000), Lognormal(mu=2.5, sigma=0.8)
STOP = Lognormal(mu=1, sigma=0.3)


def _lines() -> Iterator[tuple[str, simcore.System]]:
    """The workload ``line``, with each feature on one part of it."""
    line = simcore.load(FOLDER / "line.yaml")
    first, *rest = line.structure.of

    def changed(keys_of_m2: dict[str, Any] | None = None, **keys: Any) -> simcore.System:
        components = line.components | {"M2": line.components["M2"].model_copy(update=keys_of_m2)}
        return simcore.System(**given_fields(line) | {"components": components} | keys)

    yield "nothing", line
    yield "a price", changed({"costs": {"repair": 800}}, downtime_cost=500)
    yield "a logistic delay", changed({"logistic_delay": STOP})
    yield "a renewal by age", changed({"preventive": {"age": 3000, "duration": STOP}})
    yield "a monthly renewal", changed({"preventive": {"every": 730, "duration": STOP}})
    yield "a daily inspection", changed({"inspection": {"every": 24}})
    yield "imperfect repair", changed({"restoration": 0.8})
    yield "a spare part", changed({"spare": "S"}, spares={"S": {"stock": 1, "lead_time": 500}})
    yield (
        "a yearly shutdown",
        changed(shutdowns={"S": {"every": 8760, "duration": 100, "first": 1}}),
    )
    day_crew = {"shifts": {"every": 24, "windows": [[8, 16]]}, "call_out": 1}
    yield "a day crew", changed({"crew": "day"}, crews={"day": day_crew})
    blocks = {
        "a ride-through": simcore.ride_through(first, time=2),
        "a restart": simcore.restart(first, time=2),
        "a shared load": simcore.load_sharing("M1"),
    }
    for name, block in blocks.items():
        yield name, changed(structure=simcore.series(block, *rest))
    checks = {"check_every": 1, "warning": 24, "detects": 0.5}
    yield "hourly checks", changed({"preventive": checks})
    yield "an opportunity", changed({"preventive": {"age": 4000, "opportunity": 3000}})
    phases = {name: {"duration": 4380, "structure": line.structure} for name in "AB"}
    yield "two phases", changed(structure=None, phases=phases)


def _opportunities() -> tuple[simcore.System, Simulator, str]:
    names = [f"U{n}" for n in range(6)]
    work = {"age": 1500, "opportunity": 900, "duration": STOP}
    unit = simcore.Component(life=LIFE, repair=REPAIR, preventive=work)
    components = dict.fromkeys(names, unit)
    system = simcore.System(mission=8760, components=components, structure=simcore.series(names))
    node = {
        "reliability": peer_law(LIFE),
        "repairability": peer_law(REPAIR),
        "preventive": {"interval": 1500, "opportunity": 900, "duration": peer_law(STOP)},
    }
    diagram = RepairableRBD(
        list(pairwise(["source", *names, "sink"])),
        {name: node | {"group": name} for name in names},
        maintenance_groups={name: {"system_down": True} for name in names},
    )

    def run(histories: int, seed: int) -> Callable[[], Answers]:
        options = {"curve_points": 101, "control_variate": False, "conditional": False}
        result = diagram.availability(8760, mc_samples=histories, seed=seed, **options)
        return lambda: {"mean_availability": mean_of(result.uptimes / 8760)}

    return system, run, "mean_availability"


def _phases() -> tuple[simcore.System, Simulator, str]:
    pairs = [[f"{stage}.1", f"{stage}.2"] for stage in "ABCD"]
    layers = {"all": [[name] for pair in pairs for name in pair], "pairs": pairs, "two": pairs[:2]}
    durations = {"all": 100, "pairs": 700, "two": 400}
    phases = {
        name: {"duration": durations[name], "structure": simcore.series(map(simcore.parallel, own))}
        for name, own in layers.items()
    }
    unit = simcore.Component(life=LIFE, count=2)
    system = simcore.System(components=dict.fromkeys("ABCD", unit), phases=phases)
    law, diagrams = peer_law(LIFE), []
    for name, own in layers.items():
        edges = [edge for pair in pairwise([["source"], *own, ["sink"]]) for edge in product(*pair)]
        nodes = {node: law for layer in own for node in layer}
        diagrams.append((name, durations[name], NonRepairableRBD(edges, nodes)))
    mission = PhasedMission(diagrams)

    def run(histories: int, seed: int) -> Callable[[], Answers]:
        share = mission.reliability("simulate", mc_samples=histories, seed=seed)
        return lambda: {"reliability": Answer(share, math.sqrt(share * (1 - share) / histories))}

    return system, run, "reliability"


def main() -> None:
    warnings.simplefilter("ignore", TrustWarning)  # The runs that size a round are short.
    lines = dict(_lines())
    simulators = [simcore_simulator(system, 1) for system in lines.values()]
    records = alternate(simulators, rounds=ROUNDS, seconds=0.5)
    print("| line with | kernel | histories/s | time, over the first |\n|---|---|---|---|")
    for (name, system), record in zip(lines.items(), records, strict=True):
        kernel, slower = simcore.simulate(system, histories=2).kernel, records[0].rate / record.rate
        print(f"| {name} | {kernel} | {record.rate:,.0f} | {slower:.2f} |", flush=True)

    print("\n| model | histories/s | peer | ratio | standard errors apart |\n" + "|---" * 5 + "|")
    for name, build in ("opportunities", _opportunities), ("phases", _phases):
        system, peer, variable = build()
        ours, theirs = alternate([simcore_simulator(system, 1), peer], rounds=ROUNDS, seconds=1)
        a, b = ours.pooled(variable), theirs.pooled(variable)
        rates = f"{ours.rate:,.0f} | {theirs.rate:,.0f} | {ours.rate / theirs.rate:.3g}×"
        print(f"| {name} | {rates} | {abs(a.value - b.value) / math.hypot(a.se, b.se):.1f} |")


if __name__ == "__main__":
    main()
