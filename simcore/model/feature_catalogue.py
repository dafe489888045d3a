"""The features that a model can have: the keys of each, and what is said of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Feature:
    words: str
    """What messages, the docs and the report call it."""
    keys: str
    """The classes and fields that it stands for, of the model and of its graph."""
    couples: bool
    """Whether it can make one component's state depend on another's."""
    assumption: str | None
    """Its sentence in the report. None if it adds no rule to a history."""
    predicate: str | None = None
    """What a message says of a node that has it, if not "has" and the words."""


FEATURES = {
    "labels": Feature(
        "names, descriptions and known answers",
        "System.name System.description System.time_unit System.expected Measured "
        "Component.description Mode.description System.flow_unit System.safety_function "
        "Component.source Mode.source System.study Study Study.author Study.date Study.revision",
        couples=False,
        assumption=None,
    ),
    "static_logic": Feature(
        "series, parallel and voting logic",
        "System System.mission System.structure System.blocks System.fault_tree FaultTree "
        "FaultTree.gates Component Component.count Component.life Series Parallel Majority KOfN Or "
        "And AtLeast Part Vote",
        couples=False,
        assumption=None,
    ),
    "laws": Feature(
        "laws of lives and durations",
        "Law Weibull.location Scipy.parameters",
        couples=False,
        assumption=None,
    ),
    "fixed_probability": Feature(
        "fixed probabilities",
        "Component.reliability Component.failure_probability",
        couples=False,
        assumption="A fixed probability is drawn once, at time zero.",
    ),
    "failed_at_start": Feature(
        "failures from the start",
        "Component.failed_at_start",
        couples=False,
        assumption="Whether a component is failed from the start is drawn once, at time zero.",
    ),
    "stopped_ageing": Feature(
        "ageing that stops while the system is down",
        "System.ages_while_system_down",
        couples=True,
        assumption="While the system is down, working components stop and do not age.",
    ),
    "repair": Feature(
        "repair",
        "Component.repair Mode.repair",
        couples=False,
        assumption="Once its failure is known, a component is repaired, with no wait but those "
        "stated here. It comes back as new unless it has a restoration.",
    ),
    "imperfect_repair": Feature(
        "imperfect repair",
        "Component.restoration Mode.restoration LastRun",
        couples=False,
        assumption="A restoration removes that share of the whole age (Kijima II). One of the last "
        "run removes that share of the age gained since the last repair (Kijima I).",
    ),
    "logistic_delay": Feature(
        "logistic delays",
        "Component.logistic_delay Mode.logistic_delay",
        couples=False,
        assumption="A repair waits for its logistic delay before it asks for a part or a crew.",
    ),
    "crew_list": Feature(
        "a list of crews", "System.crews Crew Crew.size", couples=False, assumption=None
    ),
    "crew": Feature(
        "crews",
        "Component.crew Component.priority Mode.crew Mode.priority",
        couples=True,
        assumption="A job waits for its crew, which serves the highest priority first, then in "
        "order of arrival, and never leaves one job for another.",
    ),
    "pool_list": Feature(
        "a list of spare pools", "System.spares SparePool", couples=False, assumption=None
    ),
    "spare_part": Feature(
        "spare parts",
        "Component.spare Mode.spare",
        couples=True,
        assumption="A job waits for its spare part before it asks for a crew. Each part taken or "
        "waited for orders one more, which arrives after the lead time. Parts go to whoever asked "
        "first.",
    ),
    "preventive": Feature(
        "preventive work",
        "Component.preventive Preventive Preventive.age",
        couples=False,
        assumption="It renews a working component when it falls due, and is skipped on one that "
        "is not working. The component runs on until any crew and spare part are there.",
    ),
    "preventive_calendar": Feature(
        "preventive work on a calendar",
        "Preventive.every",
        couples=False,
        assumption="It falls due at fixed dates, whatever the component's age.",
    ),
    "staggered": Feature(
        "a first date for preventive work",
        "Preventive.first",
        couples=False,
        assumption="The calendar of preventive work starts at its first date.",
    ),
    "preventive_duration": Feature(
        "preventive work with a duration",
        "Preventive.duration",
        couples=False,
        assumption="The component is out of service while it is renewed.",
    ),
    "inspection": Feature(
        "inspections",
        "Component.inspection Mode.inspection Inspection Inspection.first",
        couples=False,
        assumption="The failure of an inspected component stays hidden until the next inspection, "
        "which always finds it, renews nothing and needs no crew.",
        predicate="is inspected",
    ),
    "inspection_duration": Feature(
        "inspections with a duration",
        "Inspection.duration",
        couples=False,
        assumption="The component is out of service while it is inspected.",
    ),
    "standby": Feature(
        "standby",
        "Standby Standby.need StandbyGroup StandbyGroup.need",
        couples=True,
        assumption="The first units of a group run, and the others wait. When a running unit "
        "stops, the first waiting one is switched in. A unit that comes back takes an empty "
        "position at once, or else waits.",
        predicate="is a standby group",
    ),
    "standby_dormancy": Feature(
        "warm or hot standby",
        "Standby.dormancy StandbyGroup.dormancy",
        couples=False,
        assumption="A waiting unit ages at its group's dormancy times the running speed, and "
        "keeps that age.",
    ),
    "switch_success": Feature(
        "switching that can fail",
        "Standby.switch_success StandbyGroup.switch_success",
        couples=True,
        assumption="A switch-over succeeds with its group's probability. One that fails is not "
        "tried again.",
    ),
    "switch_delay": Feature(
        "switching that takes time",
        "Standby.switch_delay StandbyGroup.switch_delay",
        couples=True,
        assumption="A unit starts to run only after its group's switch delay.",
    ),
    "switch": Feature(
        "a switch component",
        "Standby.switch StandbyGroup.switch",
        couples=True,
        assumption="A switch-over succeeds only if the group's switch component works. One that "
        "fails is not tried again.",
    ),
    "revert": Feature(
        "standby that goes back to its preferred unit",
        "Standby.revert StandbyGroup.revert",
        couples=True,
        assumption="In a group that reverts, a unit that is back takes over at once from the last "
        "running unit that is later in the list, which then waits.",
    ),
    "network": Feature(
        "a network",
        "Network Connection",
        couples=False,
        assumption="Junctions never fail. Links carry both ways, unless the network is directed.",
    ),
    "directed": Feature(
        "one-way links",
        "Network.directed Connection.directed",
        couples=False,
        assumption="In a directed network, each link carries from its first node to its second.",
    ),
    "negation": Feature(
        "negation",
        "Not Xor Parity",
        couples=False,
        assumption="Under not or xor, a failure can bring the system up, and a repair down.",
        predicate="is a not or an xor",
    ),
    "priority_gate": Feature(
        "priority gates",
        "PriorityAnd PriorityAnd.strict PriorityOr PriorityOr.strict Priority",
        couples=True,
        assumption="A priority-and fails when all its inputs have failed from left to right, and "
        "a priority-or when its first input fails first. Ties are in order unless it is strict.",
        predicate="is a priority gate",
    ),
    "spare_gate": Feature(
        "spare gates",
        "SpareGate Component.dormancy Spares",
        couples=True,
        assumption="A gate claims the first input that has not failed and that no gate holds, and "
        "fails when none is left. An input that is not in use ages at its dormancy, but for what "
        "the top also reaches without a spare gate.",
        predicate="is a spare gate",
    ),
    "dependency": Feature(
        "dependencies",
        "FaultTree.dependencies Dependency Dependency.probability",
        couples=True,
        assumption="When a trigger fails, its working dependents fail in the order listed. One "
        "draw decides for them all.",
        predicate="is the trigger of a dependency",
    ),
    "restriction": Feature(
        "sequences and exclusions",
        "FaultTree.sequences FaultTree.exclusions",
        couples=True,
        assumption="A component neither ages nor fails while its failure would break one. One that "
        "a dependency has struck meanwhile fails as soon as it is allowed to.",
        predicate="is in a sequence or an exclusion",
    ),
    "common_cause": Feature(
        "common causes",
        "System.common_causes CommonCause CommonCause.beta CommonCause.mgl CommonCause.alpha "
        "CommonCause.split Part.presence Part.hazard_share",
        couples=True,
        assumption="A common cause takes a share of its members' hazard, and fails the working "
        "ones at once. Where the members have fixed probabilities, or the model says to split the "
        "probability, it takes a share of their probability of being failed, as an event of its "
        "own.",
    ),
    "costs": Feature(
        "costs",
        "System.downtime_cost System.shortfall_cost Component.costs Mode.costs Costs Costs.repair "
        "Costs.preventive Costs.inspection Shutdown.cost",
        couples=False,
        assumption="Each job is charged once, when the work starts. Any cost of down time is "
        "charged for all of it, planned or not. Nothing is discounted.",
    ),
    "modes": Feature(
        "failure modes",
        "Component.modes Mode Part.mode_of",
        couples=False,
        assumption="A component behaves as a series of its modes, each of which ages, fails and is "
        "repaired on its own.",
    ),
    "renewed_modes": Feature(
        "preventive work on a component with modes",
        "Part.renews",
        couples=True,
        assumption="Preventive work renews all modes of a component at once. By age, it falls due "
        "when any mode has run that long since its own last repair or renewal.",
    ),
    "derating": Feature(
        "failures that leave some output",
        "Mode.output Mode.output_in_repair Part.output Part.output_in_repair",
        couples=False,
        assumption="A failed mode leaves its share of the capacity, and the lowest share holds. "
        "The component counts as working while that is above zero.",
    ),
    "capacity": Feature(
        "capacities",
        "Component.capacity Vote.adds_up",
        couples=False,
        assumption="A series passes the least of its items, a network its maximum flow, and other "
        "blocks the sum of their running items. A component with no capacity passes any amount. "
        "The system is up while its output meets the demand.",
    ),
    "demand": Feature(
        "a demand",
        "System.demand",
        couples=False,
        assumption="The output is the lesser of the demand and what can be passed. Production "
        "that is lost is never made up.",
    ),
    "stepped_demand": Feature(
        "a demand that changes",
        "Demand Demand.values Demand.step Demand.steps Demand.repeat",
        couples=False,
        assumption="The demand changes in steps, and is the same in every history.",
    ),
    "tank": Feature(
        "tanks",
        "Tank Tank.start Tank.fill Tank.draw",
        couples=True,
        assumption="Each stage runs as fast as it can. An empty tank starves the stage after it, "
        "and a full one blocks the stage before it. Tanks never fail, and lose nothing.",
    ),
    "warm_up": Feature(
        "a warm-up",
        "System.warm_up",
        couples=False,
        assumption="Each history starts before time zero, by the warm-up, and nothing before zero "
        "is counted.",
    ),
    "age": Feature(
        "a starting age",
        "Component.age",
        couples=False,
        assumption="A component with an age starts as one that has run so long without failing.",
    ),
    "shutdown": Feature(
        "shutdowns",
        "System.shutdowns Shutdown Shutdown.every Shutdown.first Shutdown.of",
        couples=True,
        assumption="A shutdown stops its components, which do not age meanwhile. It is planned "
        "work, and no system failure. Repairs, inspections and preventive work go on through it.",
    ),
    "renewing_shutdown": Feature(
        "shutdowns that renew",
        "Shutdown.renews",
        couples=True,
        assumption="The end of such a shutdown makes new whatever is working or has a hidden "
        "failure, with no crew, spare part or price but its own. A known failure takes its course.",
    ),
    "held_repair": Feature(
        "repairs that wait for a shutdown",
        "Component.repair_at Mode.repair_at",
        couples=True,
        assumption="Such a repair asks for its crew only when that shutdown next starts. Its "
        "logistic delay and its wait for a part run meanwhile.",
    ),
    "shifts": Feature(
        "shifts",
        "Crew.shifts Shifts",
        couples=True,
        assumption="A crew's jobs start and advance only in its shifts. There is no overtime.",
    ),
    "call_out": Feature(
        "call-outs",
        "Crew.call_out",
        couples=True,
        assumption="A job that finds its crew with none in hand or in line starts a call-out, "
        "which runs on the clock. Jobs that come meanwhile wait for the same one.",
    ),
    "ride_through": Feature(
        "ride-through",
        "RideThrough RideThrough.recharge Reserve",
        couples=True,
        assumption="After its item stops, the block goes on passing what it last passed until its "
        "reserve runs out. That starts full, never fails, and refills once the item is back.",
        predicate="is a ride-through",
    ),
    "restart": Feature(
        "restart delays",
        "Restart Restarter",
        couples=True,
        assumption="The block stays down for its time after its item is back, and starts over if "
        "that stops again. A restart after planned work is planned work too.",
        predicate="is a restart delay",
    ),
    "load_sharing": Feature(
        "shared load",
        "LoadSharing LoadSharing.need LoadSharing.exponent SharedLoad",
        couples=True,
        assumption="With w of n units working, each ages (n / w) to the exponent times as fast, "
        "and keeps that age.",
        predicate="shares a load",
    ),
    "condition": Feature(
        "condition monitoring",
        "Preventive.check_every Preventive.warning Preventive.detects",
        couples=False,
        assumption="Each check can find a failure that is at most the warning away, and then calls "
        "for preventive work. A check takes no time and raises no false alarm.",
    ),
    "opportunity": Feature(
        "opportunistic renewal",
        "Preventive.opportunity",
        couples=True,
        assumption="Preventive work also falls due whenever the system goes down and the component "
        "has run for its opportunity.",
    ),
    "phases": Feature(
        "phases",
        "System.phases Phase During",
        couples=True,
        assumption="Phases follow one another and repeat. Ages and failures carry over, and each "
        "phase's structure is read as it begins. A component that a phase does not use still ages.",
        predicate="is a phase",
    ),
    "phase_stress": Feature(
        "ageing that differs by phase",
        "Phase.ageing",
        couples=False,
        assumption="In a phase, a component ages at its factor times its usual speed, and keeps "
        "that age.",
    ),
    "phase_demand": Feature(
        "a demand for each phase",
        "Phase.demand",
        couples=False,
        assumption="A phase's demand holds from its start to its end. Production that is lost is "
        "never made up.",
    ),
    "phase_repairs": Feature(
        "phases without repair",
        "Phase.repairs",
        couples=False,
        assumption="In such a phase no repair starts or advances. Delays and orders for parts run "
        "on.",
    ),
}
FEATURE_OF = {key: name for name, feature in FEATURES.items() for key in feature.keys.split()}
