"""The features that each exact method takes. A method checks the conditions in its own file."""

from simcore.model.support import Support

_SWITCHING = "switch_success switch_delay switch"
_STANDBY = f"standby standby_dormancy {_SWITCHING}"
_DYNAMIC = "priority_gate spare_gate dependency restriction"
_PLANNED = "preventive preventive_calendar preventive_duration inspection inspection_duration"
_NO_EFFECT = "labels crew_list pool_list"
# A method counts jobs, and the solver prices them.
_NO_EFFECT_ON_A_METHOD = f"{_NO_EFFECT} costs"

EXACT = Support(
    supports="static_logic fixed_probability network negation",
    partly={
        "laws failed_at_start stopped_ageing repair logistic_delay crew preventive "
        f"preventive_duration inspection inspection_duration {_STANDBY} {_DYNAMIC} common_cause": (
            "one of the four methods takes the module that has it"
        ),
        "imperfect_repair spare_part preventive_calendar": "they cannot bear on the first failure. "
        "Only `reliability` and `mttf` are then given",
        "costs": "no inspection has a price, and no priced repair can be kept waiting",
    },
    ignores=_NO_EFFECT,
)
"""The solver as a whole, which splits a model into modules and joins them by a decision diagram."""

SINGLE_COMPONENT = Support(
    supports="static_logic laws fixed_probability repair logistic_delay",
    partly={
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
    f"{_DYNAMIC}",
)

LUMPED_CHAIN = Support(
    supports=f"static_logic fixed_probability stopped_ageing repair logistic_delay crew {_STANDBY} "
    "network negation",
    partly={
        "laws": "lives are exponential, and other times exponential or zero",
        "failed_at_start": "the component has no repair",
        "common_cause": "they split fixed probabilities, or the hazard of members whose repair "
        "takes time",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part {_PLANNED} {_DYNAMIC}",
)

DYNAMIC_CHAIN = Support(
    supports="static_logic fixed_probability stopped_ageing repair logistic_delay network "
    f"{_DYNAMIC}",
    partly={
        "laws": "all are exponential or Erlang, and no repair is instant",
        "failed_at_start": "no sequence or exclusion can hold one back until a repair",
        "crew": "no job can wait for one",
        "common_cause": "they split a probability or an exponential hazard",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part {_PLANNED} {_STANDBY} negation",
)

CONVOLUTION = Support(
    supports="static_logic laws fixed_probability stopped_ageing standby_dormancy switch network",
    partly={
        "standby": "one unit is needed, and the units share nothing",
        "failed_at_start switch_success": "a switch that can fail has no spare that can be failed "
        "at time zero",
        "negation": "all components have fixed probabilities",
        "common_cause": "they split a probability, within one unit",
    },
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"repair imperfect_repair logistic_delay crew spare_part {_PLANNED} switch_delay "
    f"{_DYNAMIC}",
)

_INDEPENDENT = {
    "failed_at_start preventive preventive_duration inspection inspection_duration": (
        "the single-component method takes each component"
    ),
    "stopped_ageing": "all components have fixed probabilities, or there is only one",
    "crew": "no job can wait for one",
    "standby standby_dormancy": "it is hot and no unit is inspected, or all components have "
    "fixed probabilities",
    "common_cause": "they split a probability, or their members are not maintained",
}
_STATIC = "static_logic laws fixed_probability repair logistic_delay network negation"

IMPORTANCE = Support(
    supports=_STATIC,
    partly=_INDEPENDENT,
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"imperfect_repair spare_part preventive_calendar {_SWITCHING} {_DYNAMIC}",
)

CUT_SETS = Support(
    supports=_STATIC,
    partly=dict.fromkeys(
        [*_INDEPENDENT, "imperfect_repair spare_part preventive_calendar"],
        "the sets are always listed. Their probabilities are NaN unless importance takes the model",
    ),
    ignores=_NO_EFFECT_ON_A_METHOD,
    declines=f"{_SWITCHING} {_DYNAMIC}",
)
