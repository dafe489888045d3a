"""The models on which speed is judged, their known answers and their targets."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent / "workloads"


@dataclass(frozen=True)
class Answer:
    """A value at the mission's end, with its standard error if it was simulated."""

    value: float
    se: float = 0.0


@dataclass(frozen=True)
class Workload:
    name: str
    target: float
    """The least ratio of histories a second to the peer's, at one thread each."""
    answers: dict[str, Answer]
    peer: str = "RePyability"
    folder: Path = FOLDER

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}.yaml"


WORKLOADS = {
    workload.name: workload
    for workload in (
        # From the renewal equation.
        Workload("line", 12, {"mean_availability": Answer(0.9849727)}),
        # From RePyability 0.15.
        Workload("line_one_crew", 15, {"mean_availability": Answer(0.981904, 2.4e-5)}),
        Workload("standby", 15, {"mean_availability": Answer(0.984677, 4.1e-5)}),
        Workload("plant100", 20, {"mean_availability": Answer(0.998868, 1.6e-5)}),
        Workload("plant1000", 30, {"mean_availability": Answer(0.99118, 1.2e-4)}),
        # From the closed form, and its quadrature.
        Workload(
            "line_no_repair", 10, {"reliability": Answer(0.63280259), "mttf": Answer(638.121472)}
        ),
        # From a separate simulator.
        Workload("trains", 10, {"production_availability": Answer(0.96085, 7e-5)}),
        # By convolution, and as published for the IEEE Reliability Test System.
        Workload(
            "rts79",
            20,
            {"lost_production": Answer(1176.298), "mean_unavailability": Answer(9.3941755 / 8736)},
            peer="gen-adequacy",
            folder=FOLDER.parents[1] / "models",
        ),
    )
}
