"""What users are promised. A name or an argument may be added here, but never changed."""

import inspect

import pytest
from pydantic import BaseModel

import analytic
import simcore

SIMCORE = {
    "CommonCause": "* of beta mgl alpha split",
    "Component": (
        "* description source count capacity life modes age reliability failure_probability "
        "failed_at_start dormancy repair logistic_delay repair_at crew priority inspection "
        "restoration preventive spare costs"
    ),
    "Costs": "* repair preventive inspection",
    "Crew": "* size shifts call_out",
    "Demand": "* values step steps repeat",
    "Dependency": "* trigger fails probability",
    "Empirical": "* values",
    "Exponential": "* rate mean",
    "FaultTree": "* top gates dependencies sequences exclusions",
    "FirstOf": "* laws",
    "Fixed": "* value",
    "Gamma": "* shape scale",
    "Inspection": "* every first duration",
    "Lognormal": "* mu sigma mean sd",
    "Mode": (
        "* description source life output output_in_repair repair logistic_delay repair_at crew "
        "priority inspection restoration spare costs"
    ),
    "ModelError": None,
    "ModelWarning": None,
    "Normal": "* mean sd",
    "Phase": "* duration structure demand ageing repairs",
    "Preventive": "* age every first opportunity check_every warning detects duration",
    "Shifts": "* every windows",
    "Shutdown": "* every first duration of renews cost",
    "SparePool": "* stock lead_time",
    "Study": "* author date revision",
    "System": (
        "* name description study time_unit flow_unit mission warm_up demand safety_function "
        "ages_while_system_down crews spares downtime_cost shortfall_cost components blocks "
        "structure fault_tree phases shutdowns common_causes expected"
    ),
    "Uniform": "* low high",
    "Weibull": "* shape scale location",
    "__version__": None,
    "and_": "*events",
    "at_least": "*events failed of",
    "best_replacement": "law * planned_cost failure_cost",
    "compare": (
        "systems * mission histories seed threads times period confidence until_failure client"
    ),
    "count_cut_sets": "system * max_order",
    "cut_sets": "system * max_order limit mission",
    "draw": "system path * most_boxes",
    "exact": "system * mission times period",
    "fit": (
        "data * law method fixed confidence ranks regress by_mode rounded step "
        "columns machine sheet "
        "start end decimal dates time_unit encoding codes ignore"
    ),
    "importance": "system * mission",
    "indicators": (
        "data * confidence classes units replaced columns machine sheet start end "
        "decimal dates time_unit encoding codes ignore"
    ),
    "k_of_n": "*items need of",
    "load": "path * top",
    "load_result": "path",
    "load_sharing": "*items of need exponent",
    "majority": "*items",
    "network": "* source sink links directed",
    "not_": "event",
    "or_": "*events",
    "parallel": "*items",
    "plot": None,
    "priority_and": "*events of strict",
    "priority_or": "*events of strict",
    "report": "result path",
    "restart": "of * time",
    "ride_through": "of * time recharge",
    "save": "system path",
    "series": "*items",
    "simulate": (
        "system * mission histories seed threads times period confidence until_failure "
        "precision target max_seconds method client checkpoint"
    ),
    "spare_gate": "*events",
    "standby": "*items of need dormancy switch_success switch_delay switch revert",
    "sweep": (
        "system parameters * mission histories seed threads times period confidence "
        "until_failure client"
    ),
    "tank": "* name volume start fill draw",
    "timeline": "system * mission seed history",
    "validate": "system * formulas mission histories seed threads times until_failure",
    "xor": "*events",
}
PLOT = {
    "availability": "result * exact log label ax",
    "comparison": "result * variable ax",
    "cost": "result * ax",
    "criticality": "result * limit ax",
    "culprits": "result * limit ax",
    "downtime": "result * ax",
    "exceedance": "result * variable ax",
    "fit": "fitted * ax",
    "history": "result * history ax",
    "losses": "result * by limit ax",
    "output": "result * ax",
    "periods": "result * variable ax",
    "phases": "result * variable ax",
    "reliability": "result * exact log label ax",
    "replacement": "law * planned_cost failure_cost ax",
    "sweep": "result * variable ax",
    "tank_level": "result * ax",
    "timeline": "events * limit ax",
}
ANALYTIC = {
    "CapacityTable": "levels probabilities drift",
    "Empirical": "values",
    "Exponential": "* rate mean",
    "FirstOf": "laws",
    "Fixed": "value",
    "Gamma": "shape scale",
    "Law": None,
    "Lognormal": "* mu sigma mean sd",
    "Normal": "mean sd",
    "OutOfReach": None,
    "Redundancy": None,
    "Scipy": "frozen",
    "TwoMachineLine": "* capacities rates repair_rates volume ages_while_idle",
    "Uniform": "low high",
    "Weibull": "shape scale location",
    "allocate": "target count * need unreliability",
    "allocate_by_weight": "target weights * unreliability",
    "availability": "t rate repair_rate * unavailability",
    "best_redundancy": "parts * budget target costs max_units",
    "fit_law": "low high count * entry law method fixed confidence ranks regress",
    "inherent_availability": "mtbf mttr * unavailability",
    "intrinsic_availability": "up maintenance changeovers * unavailability",
    "k_of_n": "need parts * count unreliability",
    "maintainability": "t repair_rate",
    "majority": "parts * count unreliability",
    "operational_availability": "up maintenance stops * unavailability",
    "parallel": "parts * count unreliability",
    "series": "parts * count unreliability",
    "standby": "t rate * count spare_rate dormancy switch_success switch_rate unreliability",
    "standby_mttf": "rate * count spare_rate dormancy switch_success switch_rate",
    "weibull_coefficients": "shape",
    "weibull_location": "t1 t2 t3",
    "weibull_mtbf": "shape scale location",
    "weibull_sd": "shape scale",
}
NOT_BUILT_BY_USERS = (
    simcore.ModelError,
    simcore.ModelWarning,
    analytic.OutOfReach,
    analytic.Law,
    analytic.Redundancy,
)


def arguments_of(thing):
    """As a signature has them, without types and defaults. None for what takes no arguments."""
    if isinstance(thing, type) and issubclass(thing, BaseModel):
        return "* " + " ".join(thing.model_fields)
    if not callable(thing) or thing in NOT_BUILT_BY_USERS:
        return None
    parameters = inspect.signature(thing).parameters.values()
    bare = [each.replace(annotation=each.empty, default=each.empty) for each in parameters]
    return str(inspect.Signature(bare)).strip("()").replace(",", "")


@pytest.mark.parametrize(
    ("package", "promised"),
    [(simcore, SIMCORE), (simcore.plot, PLOT), (analytic, ANALYTIC)],
    ids=["simcore", "plot", "analytic"],
)
def test_the_names_and_their_arguments_are_as_promised(package, promised):
    assert {name: arguments_of(getattr(package, name)) for name in package.__all__} == promised
    assert {name for name in dir(package) if not name.startswith("_")} <= promised.keys()
