"""The causes by which down time and lost production are split."""

from typing import Final

from simcore.model.features import features_of
from simcore.model.system import System, demand_of

CAUSES: Final = (
    *("repair", "crew", "spare", "logistics", "switching", "hidden", "planned"),
    *("demand", "shutdown", "off shift", "restart"),
)
REPAIR: Final = CAUSES.index("repair")
CREW: Final = CAUSES.index("crew")
SPARE: Final = CAUSES.index("spare")
LOGISTICS: Final = CAUSES.index("logistics")
SWITCHING: Final = CAUSES.index("switching")
HIDDEN: Final = CAUSES.index("hidden")
PLANNED: Final = CAUSES.index("planned")
DEMAND: Final = CAUSES.index("demand")
SHUTDOWN: Final = CAUSES.index("shutdown")
OFF_SHIFT: Final = CAUSES.index("off shift")
RESTART: Final = CAUSES.index("restart")


def causes_in(system: System) -> dict[str, int]:
    """Each with its row. From the demand on, only a model that can have a cause lists it."""
    features = features_of(system)
    optional = {
        DEMAND: demand_of(system) is not None,
        SHUTDOWN: "shutdown" in features,
        OFF_SHIFT: "shifts" in features,
        RESTART: "restart" in features,
    }
    return {cause: row for row, cause in enumerate(CAUSES) if optional.get(row, True)}


def rows_of_causes(system: System) -> int:
    return 1 + max(causes_in(system).values())
