"""How many histories common random numbers save, on small changes to a design."""

from pathlib import Path

import simcore
from simcore.model.changes import changed

STATION = Path(__file__).parents[1] / "models" / "compressor_station.yaml"
HISTORIES = 100_000
CHANGES = {
    "a second crew": {"crews.mechanics": 2},
    "the filter changed at 850 h, not 900": {"components.Filter.preventive.age": 850},
    "compressor repairs 5% shorter": {"components.Compressor.repair.lognormal.mean": 45.6},
}


def main() -> None:
    station = simcore.load(STATION)
    print("Histories for one precision on the difference in cost, paired over independent:")
    for name, change in CHANGES.items():
        designs = {"before": station, "after": changed(station, change)}
        errors = simcore.compare(designs, histories=HISTORIES, seed=1).sel(stat="se")
        share = float(errors.cost_difference.sel(design="after") ** 2 / (errors.cost**2).sum())
        print(f"{name:40}{share:8.4f}")


if __name__ == "__main__":
    main()
