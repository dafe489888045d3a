"""The columns of each sheet: what each holds, and what the template says of it."""

from typing import NamedTuple


class Field(NamedTuple):
    kind: str
    """The method of ``Cells`` that reads it."""
    key: str
    """Its key in the model, where it has one."""
    note: str


EQUIPMENT, SETTINGS = "Equipment", "Settings"
TEXT_KINDS = ("name", "text", "arrangement")
_OPTIONAL = "If the plant has none, delete these rows or the sheet."

FIELDS = {
    EQUIPMENT: {
        "Tag": Field("name", "", "The component. Give it one row for each failure mode."),
        "Description": Field("text", "description", "Optional. Free text."),
        "System": Field("name", "", "Systems stand in series, in the order of the list."),
        "Train": Field(
            "name",
            "",
            "The tags of one system and one train stand in series. A tag with no train stands in "
            "series with the trains.",
        ),
        "Arrangement": Field(
            "arrangement",
            "need",
            "Once for each system that has trains: 2x50%, 3x50% standby or 2oo3. In standby, as "
            "many trains run as the demand needs.",
        ),
        "Failure mode": Field("name", "", "Leave it empty for a tag that has one mode."),
        "Rate": Field(
            "rate",
            "rate",
            "A constant failure rate. Give Rate, or MTBF, or Shape and Scale. A cell may have its "
            "own unit, such as 0.5 / y or 300 FIT.",
        ),
        "MTBF": Field("time", "life", "The mean running time to failure, in place of Rate."),
        "Shape": Field("number", "shape", "The shape β of a Weibull life: above 1 for wear."),
        "Scale": Field("time", "scale", "The scale η of a Weibull life."),
        "MTTR": Field(
            "time",
            "repair",
            "The mean time that a repair takes. A cell may have its own unit, such as 3 d. Write "
            "'never' for what is not repaired.",
        ),
        "Repair law": Field("law", "", "Optional: exponential, which is the default, or fixed."),
        "Delay": Field("time", "logistic_delay", "Optional. The wait before a repair can start."),
        "Output": Field(
            "share",
            "output",
            "Optional. The share of the tag's capacity that is left from the failure until the "
            "repair starts, such as 70%. By default, nothing is left.",
        ),
        "Output in repair": Field(
            "share", "output_in_repair", "Optional. The share that is left during the repair."
        ),
        "Capacity": Field(
            "flow",
            "capacity",
            "Optional. What the tag passes, such as 120%, where it is not its train's percentage, "
            "or 100% outside trains.",
        ),
        "Crew": Field("name", "crew", "Optional. The crew that repairs it, from the sheet Crews."),
        "Crew priority": Field("whole", "priority", "Optional. The crew serves the highest first."),
        "Spare": Field("name", "spare", "Optional. The part that a repair takes, from Spares."),
        "Test interval": Field(
            "time", "inspection", "Optional. The failure stays hidden until the next test."
        ),
        "Repair cost": Field("money", "costs", "Optional. The price of each repair."),
        "Switch success": Field(
            "share", "switch_success", "Optional, once for a standby system. By default 100%."
        ),
        "Switch delay": Field(
            "time", "switch_delay", "Optional, once for a standby system. The time to switch over."
        ),
        "Revert": Field(
            "flag",
            "revert",
            "Optional, once for a standby system. If yes, a repaired train takes over again from a "
            "later one.",
        ),
        "Source": Field("text", "source", "Optional. Where the figures come from, for the report."),
    },
    SETTINGS: {
        "Name": Field("text", "name", "The title of the report."),
        "Description": Field("text", "description", "Free text."),
        "Author": Field("text", "author", "For the report."),
        "Date": Field("date", "date", "For the report."),
        "Revision": Field("text", "revision", "For the report."),
        "Time unit": Field("name", "time_unit", "The unit of the results. By default h."),
        "Mission": Field("time", "mission", "The time that is studied, such as 20 y."),
        "Warm-up": Field(
            "time", "warm_up", "Time that is run before the mission, and not counted."
        ),
        "Flow unit": Field("name", "flow_unit", "Such as m³/h or MW."),
        "Demand": Field("flow", "demand", "The flow that 100% stands for, or else a percentage."),
        "Downtime cost": Field("money_per_time", "downtime_cost", "Such as 5000 / h."),
        "Shortfall cost": Field(
            "money_per_amount", "shortfall_cost", "The price of each unit of lost production."
        ),
        "Safety function": Field(
            "flag", "safety_function", "If yes, PFDavg and its SIL are given."
        ),
        "Ages while system down": Field(
            "flag", "ages_while_system_down", "If no, nothing ages while the plant stands."
        ),
    },
    "Crews": {
        "Crew": Field("name", "", f"Its name in the column Crew of the list. {_OPTIONAL}"),
        "Size": Field("whole", "size", "The number of jobs that it can do at once."),
        "Call-out": Field("time", "call_out", "Optional. The time that it takes to come."),
        "Shift start": Field(
            "hour", "shifts", "Optional, such as 8:00. By default it always works."
        ),
        "Shift end": Field("hour", "", "Optional, such as 16:00."),
        "Days a week": Field("whole", "", "Optional. By default 7."),
    },
    "Spares": {
        "Spare": Field("name", "", f"Its name in the column Spare of the list. {_OPTIONAL}"),
        "Stock": Field("whole", "stock", "The parts on the shelf at the start."),
        "Lead time": Field("time", "lead_time", "Each part taken orders one, which takes so long."),
    },
    "Tanks": {
        "Tank": Field("name", "name", f"Its name. {_OPTIONAL}"),
        "After": Field("name", "", "The system that fills it."),
        "Before": Field("name", "", "In place of After, the system that it feeds."),
        "Volume": Field(
            "volume", "volume", "Such as 400 m³, or the time for which it meets the demand: 8 h."
        ),
        "Start": Field(
            "volume", "start", "Optional. Its first level, such as 50%. By default full."
        ),
        "Fill": Field("flow", "fill", "Optional. The fastest that the level can rise."),
        "Draw": Field("flow", "draw", "Optional. The fastest that the level can fall."),
    },
    "Shutdowns": {
        "Shutdown": Field("name", "", f"Its name. {_OPTIONAL}"),
        "Every": Field("time", "every", "The time from one start to the next."),
        "First": Field("time", "first", "Optional. The time of the first, by default Every."),
        "Duration": Field("time", "duration", "How long it lasts."),
        "Stops": Field("text", "of", "Optional. Systems or tags, with ; between. By default, all."),
        "Renews": Field("flag", "renews", "Optional. If yes, what it stops comes back as new."),
        "Cost": Field("money", "cost", "Optional. The price of each."),
    },
}
"""For each sheet, its columns by their titles. The first one names the row."""
