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
        "Component.description",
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
        "Component.repair",
        couples=False,
        assumption="Once its failure is known, a component is repaired, with no wait but those "
        "stated here. It comes back as new unless it has a restoration.",
    ),
    "imperfect_repair": Feature(
        "imperfect repair",
        "Component.restoration LastRun",
        couples=False,
        assumption="A restoration removes that share of the whole age (Kijima II). One of the last "
        "run removes that share of the age gained since the last repair (Kijima I).",
    ),
    "logistic_delay": Feature(
        "logistic delays",
        "Component.logistic_delay",
        couples=False,
        assumption="A repair waits for its logistic delay before it asks for a part or a crew.",
    ),
    "crew_list": Feature("a list of crews", "System.crews", couples=False, assumption=None),
    "crew": Feature(
        "crews",
        "Component.crew Component.priority",
        couples=True,
        assumption="A job waits for its crew, which serves the highest priority first, then in "
        "order of arrival, and is never interrupted.",
    ),
    "pool_list": Feature(
        "a list of spare pools", "System.spares SparePool", couples=False, assumption=None
    ),
    "spare_part": Feature(
        "spare parts",
        "Component.spare",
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
    "preventive_duration": Feature(
        "preventive work with a duration",
        "Preventive.duration",
        couples=False,
        assumption="The component is out of service while it is renewed.",
    ),
    "inspection": Feature(
        "inspections",
        "Component.inspection Inspection Inspection.first",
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
    "network": Feature(
        "a network",
        "Network Connection",
        couples=False,
        assumption="Links carry both ways, and junctions never fail.",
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
        "System.downtime_cost Component.costs Costs Costs.repair Costs.preventive Costs.inspection",
        couples=False,
        assumption="Each job is charged once, when the work starts. Any cost of down time is "
        "charged for all of it, planned or not. Nothing is discounted.",
    ),
}
FEATURE_OF = {key: name for name, feature in FEATURES.items() for key in feature.keys.split()}
