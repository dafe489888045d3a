"""The models on which speed is judged, and their known answers."""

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
    answers: dict[str, Answer]
    peer: str = "RePyability"
    folder: Path = FOLDER
    peer_differs: str = ""
    """Why the peer's answer is not ours, if it follows another rule."""

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}.yaml"


WORKLOADS = {
    workload.name: workload
    for workload in (
        # From the renewal equation.
        Workload("line", {"mean_availability": Answer(0.9849727)}),
        Workload("line_priced", {"mean_availability": Answer(0.9849727)}),
        # From RePyability 0.15.
        Workload("line_one_crew", {"mean_availability": Answer(0.981904, 2.4e-5)}),
        Workload("standby", {"mean_availability": Answer(0.984677, 4.1e-5)}),
        Workload("plant100", {"mean_availability": Answer(0.998868, 1.6e-5)}),
        Workload("plant1000", {"mean_availability": Answer(0.99118, 1.2e-4)}),
        # From the closed form, and its quadrature.
        Workload("line_no_repair", {"reliability": Answer(0.63280259), "mttf": Answer(638.121472)}),
        # From a separate simulator.
        Workload(
            "maintained",
            {"mean_availability": Answer(0.99211, 4e-5)},
            peer_differs="it stops a component while its preventive job waits",
        ),
        Workload("trains", {"production_availability": Answer(0.96085, 7e-5)}),
        # By convolution, and as published for the IEEE Reliability Test System.
        Workload(
            "rts79",
            {"lost_production": Answer(1176.298), "mean_unavailability": Answer(9.3941755 / 8736)},
            peer="gen-adequacy",
            folder=FOLDER.parents[1] / "models",
        ),
    )
}
