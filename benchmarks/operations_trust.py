"""How often trusted intervals cover the truth, on models with shutdowns, timers, phases and such.

python -m benchmarks.operations_trust [SEEDS [NAME ...]]

The truth is that of a far larger run. So this measures the intervals and their checks, and not the
kernel. A trap has a rare event that weighs as much as all the frequent ones.
"""

import sys
import warnings
from collections import Counter
from typing import Any

import simcore
from simcore.model.system import build_quietly

Keys = dict[str, Any]

_SEEDS, _SIZES, _LARGE = 30, (100, 1000, 10_000), 2_000_000
_VARIABLES = ("mean_unavailability", "lost_production", "cost")
_YEAR = 8760
_DAYS = {"every": 24, "windows": [[8, 16]]}
_SPREAD = {"lognormal": {"mu": 1, "sigma": 2}}
_WEAR = {"weibull": {"shape": 2.5, "scale": 6000}}


def _mean(time: float) -> Keys:
    return {"exponential": {"mean": time}}


def _unit(life: float, repair: float, **keys: Any) -> Keys:
    return {"life": _mean(life), "repair": _mean(repair), **keys}


def _plant(structure: Any, unit: Keys, **keys: Any) -> Keys:
    return {"mission": _YEAR, "components": {"U": unit}, "structure": structure, **keys}


def _after_trips(structure: Any, unit: Keys, **keys: Any) -> Keys:
    model = _plant({"series": ["Trip", structure]}, unit, **keys)
    return model | {"components": {"Trip": _unit(2000, 0.25), "U": unit}}


def _stop(duration: Any, **keys: Any) -> Keys:
    return {"Stop": {"every": 4000, "duration": duration, **keys}}


def _in_phases(unit: Keys, first: Keys, second: Keys, **keys: Any) -> Keys:
    phases = {
        "Peak": {"duration": 200, "structure": {"series": ["Trip", "U"]}} | first,
        "Base": {"duration": 1800, "structure": {"series": ["Trip", _PAIR]}} | second,
    }
    return _after_trips(None, unit, **keys) | {"structure": None, "phases": phases}


_PAIR = {"parallel": ["U"]}
_TRAINS = {"series": ["Trip", {"k_of_n": {"need": 2, "of": ["U"]}}]}
_CHECKS = {"check_every": 500, "warning": 1000, "detects": 0.9}
SOUND = {
    "turnaround": _plant("U", {"life": _WEAR, "repair": 40}, shutdowns=_stop(200, renews=True)),
    "random turnaround": _after_trips("U", _unit(5000, 20), shutdowns=_stop(_mean(100), cost=9)),
    "turnaround, sound part": _plant("U", _unit(1e8, 10), shutdowns=_stop(200)),
    "held repair": _plant(
        _PAIR, _unit(2e4, 30, count=2, capacity=50, repair_at="Stop"), shutdowns=_stop(100)
    ),
    "day crew": _plant(
        _PAIR,
        _unit(1500, 10, count=2, crew="day"),
        crews={"day": {"shifts": _DAYS, "call_out": _mean(2)}},
    ),
    "battery": _plant({"ride_through": {"of": "U", "time": 3, "recharge": 20}}, _unit(1000, 2)),
    "restart": _plant({"restart": {"of": _PAIR, "time": _mean(12)}}, _unit(800, 20, count=2)),
    "shared load": _plant(
        {"load_sharing": {"of": ["U"], "need": 2, "exponent": 3}}, _unit(3000, 30, count=3)
    ),
    "checks": _plant(
        "U",
        _unit(6000, 50, preventive=_CHECKS | {"duration": 4}, costs={"inspection": 1, "repair": 9}),
    ),
    "opportunity": _after_trips(
        "U", {"life": _WEAR, "repair": 40, "preventive": {"age": 4000, "opportunity": 2500}}
    ),
    "phases": _in_phases(_unit(5000, 30, count=2), {"ageing": {"U": 3}}, {}),
    "phases, sound part": _in_phases(
        _unit(1e7, 300, count=2), {"ageing": {"U": 0}}, {"ageing": {"U": 0}}
    ),
    "phases with demands": _in_phases(
        _unit(5000, 30, count=2, capacity=50),
        {"structure": _TRAINS, "demand": 100},
        {"demand": 40, "repairs": False},
    ),
}
TRAPS = {
    "behind a turnaround": _plant("U", _unit(1e7, 2000), shutdowns=_stop(2)),
    "behind a turnaround and trips": _after_trips("U", _unit(1e7, 2000), shutdowns=_stop(100)),
    "lost behind a turnaround": _after_trips(
        _PAIR, _unit(1e7, 2000, count=2, capacity=50), shutdowns=_stop(10)
    ),
    "rare held repair": _after_trips("U", _unit(1e7, 1, repair_at="Stop"), shutdowns=_stop(0)),
    "during an overhaul": _after_trips(
        _PAIR, _unit(2e6, 300, count=2), shutdowns=_stop(1000, of="U.1")
    ),
    "long turnarounds": _plant("U", _unit(2000, 1), shutdowns=_stop(_SPREAD)),
    "long call-outs": _plant("U", _unit(8000, 1, crew="c"), crews={"c": {"call_out": _SPREAD}}),
    "long restarts": _plant({"restart": {"of": "U", "time": _SPREAD}}, _unit(8000, 1)),
    "a season off": _after_trips(
        "U",
        _unit(1e7, 1, crew="c"),
        crews={"c": {"shifts": {"every": _YEAR, "windows": [[0, 1000], [6000, _YEAR]]}}},
    ),
    "past the battery": _after_trips(
        {"ride_through": {"of": "U", "time": 3000}}, _unit(8000, 0) | {"repair": _SPREAD}
    ),
    "restart past the battery": _after_trips(
        {"restart": {"of": {"ride_through": {"of": "U", "time": 8}}, "time": 500}}, _unit(2000, 1)
    ),
    "overload": _after_trips(
        {"load_sharing": {"of": ["U"], "exponent": 6}}, _unit(1e6, 1000, count=2)
    ),
    "rare finding": _after_trips("U", _unit(1e7, 1, preventive=_CHECKS | {"duration": 1000})),
    "stress in a phase": _in_phases(_unit(1e9, 2000, count=2), {"ageing": {"U": 2000}}, {}),
    "no repair at sea": _in_phases(_unit(1e7, 1), {}, {"structure": "U", "repairs": False}),
}


def _counts(system: simcore.System, seeds: int) -> dict[int, Counter[str]]:
    large = simcore.simulate(system, histories=_LARGE, seed=10**6, times=2, threads=1)
    found = {size: Counter[str]() for size in _SIZES}
    for size, counts in found.items():
        for seed in range(seeds):
            result = simcore.simulate(system, histories=size, seed=seed, times=2, threads=1)
            is_trusted = result.attrs["trusted"]
            counts.update(runs=1, flagged=1 - is_trusted)
            for name in (name for name in _VARIABLES if name in result):
                _, _, low, high = result[name].to_numpy()
                missed = int(not low <= large[name].to_numpy()[0] <= high)
                counts.update(intervals=1, missed=missed)
                counts.update(trusted=is_trusted, silent=missed * is_trusted)
    return found


def _line(counts: Counter[str]) -> str:
    return (
        f"flagged {counts['flagged']}/{counts['runs']}, missed {counts['missed']}/"
        f"{counts['intervals']}, while trusted {counts['silent']}/{counts['trusted']}"
    )


def main(seeds: str = str(_SEEDS), *names: str) -> None:
    warnings.simplefilter("ignore", simcore.ModelWarning)
    for kind, models in ("Sound", SOUND), ("Traps", TRAPS):
        totals = {size: Counter[str]() for size in _SIZES}
        for name in (name for name in models if name in names or not names):
            found = _counts(build_quietly(models[name]), int(seeds))
            print(name, *map(_line, found.values()), sep=" | ", flush=True)
            for size, counts in found.items():
                totals[size].update(counts)
        for size, counts in totals.items():
            print(f"{kind}, {size:,} histories: {_line(counts)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
