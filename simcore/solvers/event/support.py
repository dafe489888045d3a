"""What the event kernel takes: every feature. The other solvers are short cuts or checks."""

from simcore.model.errors import error_at
from simcore.model.features import features_of
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System

SUPPORT = Support(
    supports="static_logic laws fixed_probability failed_at_start stopped_ageing repair "
    "imperfect_repair logistic_delay crew_list crew pool_list spare_part preventive "
    "preventive_calendar preventive_duration inspection inspection_duration standby "
    "standby_dormancy switch_success switch_delay switch network negation priority_gate spare_gate "
    "dependency restriction common_cause costs staggered revert directed modes renewed_modes "
    "derating capacity demand stepped_demand tank warm_up age " + OPERATIONS,
    ignores="labels",
)
_MAINTENANCE = {"imperfect_repair", "pool_list", "preventive", "inspection", "costs", "shutdown"}


def check_support(system: System) -> None:
    if use := SUPPORT.first_declined(features_of(system)):
        raise error_at(use.path, f"the simulator cannot handle {use.words}")


def has_maintenance(system: System) -> bool:
    """Whether the kernel needs its maintenance records for this model."""
    return not _MAINTENANCE.isdisjoint(features_of(system))


def has_operations(system: System) -> bool:
    return not features_of(system).keys().isdisjoint(OPERATIONS.split())


def pauses_repairs(system: System) -> bool:
    return "phase_repairs" in features_of(system)
