"""The features that each exact method takes. A method checks the conditions in its own file."""

from simcore.model.support import OPERATIONS, Support

_SWITCHING = "switch_success switch_delay switch"
_STANDBY = f"standby standby_dormancy {_SWITCHING}"
_DYNAMIC = "priority_gate spare_gate dependency restriction"
_PLANNED = "preventive preventive_calendar preventive_duration inspection inspection_duration"
_PRODUCTION = "capacity derating demand stepped_demand"
_PHASES = "phases phase_stress phase_repairs"
_NO_METHOD = (
    "staggered renewed_modes shutdown renewing_shutdown held_repair shifts call_out ride_through "
    "restart condition opportunity phase_demand"
)
_OPERATED = f"{_NO_METHOD} {_PHASES} load_sharing"
_NO_EFFECT = "labels crew_list pool_list"
# A method counts jobs, and the solver prices them.
_NO_EFFECT_ON_A_METHOD = f"{_NO_EFFECT} costs"

EXACT = Support(
    supports="static_logic fixed_probability network directed negation modes",
    partly={
        "laws failed_at_start stopped_ageing repair logistic_delay crew preventive "
        f"preventive_duration inspection inspection_duration {_STANDBY} {_DYNAMIC} common_cause "
        "revert age": ("one of the four methods takes the module that has it"),
        "imperfect_repair spare_part preventive_calendar": "they cannot bear on the first failure. "
        "Only `reliability` and `mttf` are then given",
        "costs": "no inspection has a price, and no priced repair can be kept waiting",
        _PRODUCTION: "one of the four methods takes each module, and ageing does not stop at a "
        "demand of zero",
        "warm_up": "one of the four methods takes each module. `reliability` and `mttf` then need "
        "a system whose failure is final",
        "tank": "the method for two machines takes the model",
        "load_sharing": "the lumped chain takes the module that has it, or the exponent is 0",
        _PHASES: "the method for phased missions takes the model",
    },
    ignores=_NO_EFFECT,
    declines=_NO_METHOD,
)
"""The solver as a whole, which splits a model into modules and joins them by a decision diagram."""

SINGLE_COMPONENT = Support(
    supports="static_logic laws fixed_probability repair logistic_delay modes capacity demand "
    "stepped_demand",
    partly={
        "derating": "any inspection of the mode takes no time, and its repair leaves the same "
        "share",
        "age": "the component has no preventive work, and no inspection unless its life is "
        "exponential",
        "warm_up": "no first inspection comes later than its interval",
        "failed_at_start": "the component has no repair, an inspection, an instant repair, or an "
        "exponential life and repair with no delay",
        "stopped_ageing": "the system's first failure is final",
        "crew": "no job can wait for one",
        "preventive preventive_duration": "any duration is fixed, the life has no fixed values, "
        "and there is no inspection, common cause or failure from the start",
        "inspection inspection_duration": "any duration is fixed, and either the life is "
        "exponential and the outage Erlang, or the outage is fixed",
        "common_cause": "they split a probability, or their members are not maintained and not "
        "coupled in another way",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part preventive_calendar {_STANDBY} network negation "
    f"{_DYNAMIC} {_OPERATED} revert directed tank",
)

LUMPED_CHAIN = Support(
    supports=f"static_logic fixed_probability stopped_ageing repair logistic_delay crew {_STANDBY} "
    f"network directed negation revert modes age warm_up load_sharing {_PRODUCTION}",
    partly={
        "laws": "lives are exponential, and other times exponential or zero",
        "failed_at_start": "the component has no repair",
        "common_cause": "they split fixed probabilities, or the hazard of members whose repair "
        "takes time",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part {_PLANNED} {_DYNAMIC} {_NO_METHOD} {_PHASES} tank",
)

DYNAMIC_CHAIN = Support(
    supports="static_logic fixed_probability stopped_ageing repair logistic_delay network "
    f"{_DYNAMIC} directed modes warm_up demand stepped_demand",
    partly={
        "age": "the life is exponential",
        "laws": "all are exponential or Erlang, and no repair is instant",
        "failed_at_start": "no sequence or exclusion can hold one back until a repair",
        "crew": "no job can wait for one",
        "common_cause": "they split a probability or an exponential hazard",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part {_PLANNED} {_STANDBY} negation {_OPERATED} "
    "revert capacity derating tank",
)

CONVOLUTION = Support(
    supports="static_logic laws fixed_probability stopped_ageing standby_dormancy switch network "
    "directed revert modes age warm_up demand stepped_demand",
    partly={
        "standby": "one unit is needed, and the units share nothing",
        "failed_at_start switch_success": "a switch that can fail has no spare that can be failed "
        "at time zero",
        "negation": "all components have fixed probabilities",
        "common_cause": "they split a probability, within one unit",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"repair imperfect_repair logistic_delay crew spare_part {_PLANNED} switch_delay "
    f"{_DYNAMIC} {_OPERATED} capacity derating tank",
)

TWO_MACHINES = Support(
    supports="static_logic stopped_ageing repair capacity demand age",
    partly={
        "laws": "lives and repairs are exponential",
        "tank": "there is one, with no `fill` or `draw`, and one component on each side",
        "warm_up": "it is long enough for the start to change the loss by under 1e-4 of it",
        "crew": "no job can wait for one",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines="fixed_probability failed_at_start imperfect_repair logistic_delay spare_part "
    f"{_PLANNED} {_STANDBY} revert network directed negation {_DYNAMIC} common_cause modes "
    f"derating stepped_demand {_OPERATED}",
)

PHASED_MISSION = Support(
    supports="static_logic laws fixed_probability failed_at_start age modes network directed "
    f"common_cause {_PHASES}",
    partly={
        "repair imperfect_repair logistic_delay crew spare_part": "every phase has "
        "`repairs: false`",
        "inspection": "nothing is repaired",
        "stopped_ageing": "only `reliability` and `mttf` are wanted",
        "standby standby_dormancy revert": "it is hot",
        "load_sharing": "the exponent is 0",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines="preventive preventive_calendar preventive_duration inspection_duration negation "
    f"{_SWITCHING} {_DYNAMIC} {_PRODUCTION} tank warm_up {_NO_METHOD}",
)

_STATIC = (
    "static_logic laws fixed_probability repair logistic_delay network directed negation modes"
)
_OF_ONE_COMPONENT = (
    "failed_at_start imperfect_repair preventive preventive_calendar preventive_duration "
    "inspection inspection_duration age warm_up"
)
_LOCAL = "crew spare_part standby standby_dormancy revert common_cause"
_AS_MODULES = {
    _SWITCHING: "the group may stand as one event, a module. It is simulated if it has no exact "
    "method",
    "capacity derating demand": "any shortfall may count as down. A block whose flow has no "
    "static logic is a module",
}

IMPORTANCE = Support(
    supports=_STATIC,
    partly={
        _OF_ONE_COMPONENT: "the single-component method takes the component, or it is one of "
        "several and may be simulated",
        "stopped_ageing": "all components have fixed probabilities, or there is only one",
        _LOCAL: "what depends on one another may stand as modules, and is not all of the model in "
        "one",
        **_AS_MODULES,
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"{_DYNAMIC} {_OPERATED} stepped_demand tank",
)

CUT_SETS = Support(
    supports=_STATIC,
    partly={
        f"{_OF_ONE_COMPONENT} stopped_ageing {_LOCAL} staggered renewed_modes": "the sets are "
        "always listed. A probability is NaN where it cannot be worked out",
        **_AS_MODULES,
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"{_DYNAMIC} stepped_demand tank {OPERATIONS}",
)
