"""Each consumer of a model takes what it declares, and declines the rest by name."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore import Component, Exponential, Inspection, ModelError, System, Weibull
from simcore.model.feature_catalogue import FEATURES
from simcore.model.features import features_of
from simcore.model.structure import Items, Standby
from simcore.model.system import build_quietly
from simcore.reporting.report.assumptions import assumptions
from simcore.running.methods import read_method
from simcore.solvers.selection import SOLVERS
from tests.declarations import CONSUMERS, PAGE, page, verdicts

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

LIFE = Exponential(rate=0.1)
PAIR = {"parallel": ["A"]}


def model(keys=(), **fields):
    logic = {} if "fault_tree" in fields else {"structure": PAIR}
    components = {"A": {"count": 2, "life": LIFE, **dict(keys)}, "B": {"life": LIFE}}
    return {"mission": 1, "components": components, **logic, **fields}


def repaired(keys=(), **fields):
    return model({"repair": LIFE, **dict(keys)}, **fields)


def standby(**keys):
    return model(structure={"standby": {"of": ["A"], **keys}})


def with_modes(output=0.0, **keys):
    modes = {"leak": {"life": LIFE, "output": output}, "break": {"life": LIFE}}
    return model({"life": None, "modes": modes, **keys})


def tree(gate, **keys):
    return model(fault_tree={"top": "T", "gates": {"T": {gate: ["A"]}}, **keys})


def stopped(keys=(), **shutdown):
    return repaired(keys, shutdowns={"Stop": {"every": 0.3, "duration": 0.1, **shutdown}})


def crewed(**crew):
    return repaired({"crew": "fitters"}, crews={"fitters": crew})


def phased(keys=(), **first):
    phases = {
        "Start": {"duration": 0.3, "structure": {"series": ["A"]}, **first},
        "Run": {"duration": 0.7, "structure": PAIR},
    }
    return model(keys, structure=None, phases=phases)


POOL = {"shelf": {"stock": 1, "lead_time": 1}}
SMALLEST = {
    "labels": model({"description": "A pump"}, name="Pumps", time_unit="h"),
    "static_logic": model(),
    "laws": model({"life": Weibull(shape=2, scale=3)}),
    "fixed_probability": model({"life": None, "reliability": 0.9}),
    "failed_at_start": model({"failed_at_start": 0.1}),
    "stopped_ageing": model(ages_while_system_down=False),
    "repair": repaired(),
    "imperfect_repair": repaired({"restoration": 0.5}),
    "logistic_delay": repaired({"logistic_delay": LIFE}),
    "crew_list": model(crews={"fitters": 1}),
    "crew": repaired({"crew": "fitters"}, crews={"fitters": 1}),
    "pool_list": model(spares=POOL),
    "spare_part": repaired({"spare": "shelf"}, spares=POOL),
    "preventive": model({"preventive": {"age": 0.3}}),
    "preventive_calendar": model({"preventive": {"every": 0.3}}),
    "preventive_duration": model({"preventive": {"age": 0.3, "duration": 0.1}}),
    "inspection": repaired({"inspection": {"every": 0.3}}),
    "inspection_duration": repaired({"inspection": {"every": 0.3, "duration": 0.1}}),
    "standby": standby(),
    "standby_dormancy": standby(dormancy=0.5),
    "switch_success": standby(switch_success=0.5),
    "switch_delay": standby(switch_delay=LIFE),
    "switch": standby(switch="B"),
    "network": model(structure=simcore.network(source=1, sink=2, links=[[1, 2, "B"]])),
    "negation": tree("xor"),
    "priority_gate": tree("priority_and"),
    "spare_gate": tree("spare_gate"),
    "dependency": tree("and", dependencies=[{"trigger": "B", "fails": ["A"]}]),
    "restriction": tree("and", sequences=[["A"]]),
    "common_cause": model(common_causes={"Both": {"of": ["A"], "beta": 0.1}}),
    "costs": model(downtime_cost=5),
    "staggered": model({"preventive": {"every": 0.3, "first": 0.1}}),
    "revert": standby(revert=True),
    "directed": model(
        structure=simcore.network(source=1, sink=2, links=[[1, 2, "B"]], directed=True)
    ),
    "modes": with_modes(),
    "renewed_modes": with_modes(preventive={"age": 0.3}),
    "derating": with_modes(0.5, capacity=1),
    "capacity": model({"capacity": 1}),
    "demand": model(demand=1),
    "stepped_demand": model(demand={"values": [1, 2], "step": 0.3}),
    "tank": model({"capacity": 1}, structure={"series": [PAIR, simcore.tank(name="T", volume=1)]}),
    "warm_up": model(warm_up=1),
    "age": model({"age": 1}),
}
OF_OPERATIONS = {
    "shutdown": stopped(),
    "renewing_shutdown": stopped(renews=True),
    "held_repair": stopped({"repair_at": "Stop"}),
    "shifts": crewed(size=2, shifts={"every": 1, "windows": [[0, 0.5]]}),
    "call_out": crewed(size=2, call_out=LIFE),
    "ride_through": model(structure={"ride_through": {"of": PAIR, "time": 0.1}}),
    "restart": repaired(structure={"restart": {"of": PAIR, "time": 0.1}}),
    "load_sharing": model(structure={"load_sharing": {"of": ["A"], "exponent": 2}}),
    "condition": model({"preventive": {"check_every": 0.3, "warning": 0.1}}),
    "opportunity": model({"preventive": {"age": 0.3, "opportunity": 0.2}}),
    "phases": phased(),
    "phase_stress": phased(ageing={"A": 2}),
    "phase_demand": phased({"capacity": 1}, demand=0.5),
    "phase_repairs": phased({"repair": LIFE}, repairs=False),
}
SMALLEST |= OF_OPERATIONS


def lower(solver, system):
    if solver.lower(system, 1.0, np.array([1.0])) is None:
        raise ModelError("passed on to the next kernel")


CALLS = {
    **{one.kernel_name: partial(lower, one) for solvers in SOLVERS.values() for one in solvers},
    "exact": partial(simcore.exact, times=2),
    "cut sets": simcore.cut_sets,
    "importance": simcore.importance,
    "Open-PSA": lambda system: simcore.save(system, "model.xml"),
    "Galileo": lambda system: simcore.save(system, "model.dft"),
    "equipment list": lambda system: simcore.save(system, "model.xlsx"),
}


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def takes(consumer, system):
    try:
        CALLS[consumer](system)
    except ModelError:
        return False
    return True


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_each_feature_is_classified_once(consumer):
    assert sorted(name for name, _ in verdicts(CONSUMERS[consumer])) == sorted(FEATURES)


def test_no_declaration_and_no_kernel_is_missing_from_the_list():
    sources = Path(simcore.__file__).parent.rglob("*.py")
    assert sum(path.read_text("utf-8").count("= Support(") for path in sources) == len(CONSUMERS)
    assert CALLS.keys() <= CONSUMERS.keys()


def test_the_event_kernel_takes_everything():
    assert CONSUMERS["event"].admitted == FEATURES.keys()


def test_the_table_in_the_docs_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python -m tests.declarations"


@pytest.mark.parametrize("feature", FEATURES)
def test_consumers_do_as_they_declare(feature):
    system = build_quietly(SMALLEST[feature])
    used = set(features_of(system))
    assert feature in used
    for consumer in CALLS:
        declared = dict(verdicts(CONSUMERS[consumer]))
        # The smallest models meet every condition on their logic and their exponential laws.
        found = {declared[name] for name in used - {"static_logic", "laws"} | {feature}}
        if "no" in found or "if" not in found:
            assert takes(consumer, system) == ("no" not in found), consumer


@pytest.mark.parametrize("feature", ["labels", "crew_list", "pool_list", "costs"])
def test_what_is_declared_to_have_no_effect_has_none(feature):
    plain, other = build_quietly(model()), build_quietly(SMALLEST[feature])
    assert simcore.cut_sets(plain).equals(simcore.cut_sets(other))
    assert simcore.importance(plain).equals(simcore.importance(other))
    assert simcore.exact(plain).reliability.equals(simcore.exact(other).reliability)


@pytest.mark.parametrize("feature", OF_OPERATIONS)
def test_operations_are_declined_by_name(feature):
    system = build_quietly(SMALLEST[feature])
    for consumer in "rare", "Open-PSA", "Galileo":
        declined = CONSUMERS[consumer].declined(features_of(system))
        with pytest.raises(ModelError) as refusal:
            CALLS[consumer](system)
        assert any(use.words.removeprefix("a ") in str(refusal.value) for use in declined), consumer
    assert read_method("plain").advice_if_slow(system) == ""


@pytest.mark.parametrize("size", [1, 2])
def test_a_crew_with_only_a_size_is_that_number(size):
    number = build_quietly(repaired({"crew": "fitters"}, crews={"fitters": size}))
    in_full = build_quietly(crewed(size=size))
    assert [takes(one, number) for one in CALLS] == [takes(one, in_full) for one in CALLS]
    simulate = partial(simcore.simulate, histories=200, seed=1, threads=1)
    assert simulate(in_full).kernel == "cycle"
    assert "rare" in read_method("plain").advice_if_slow(in_full)
    for study in simulate, partial(simulate, method="rare"), CALLS["exact"]:
        assert study(number).equals(study(in_full))


class TrialComponent(Component):
    trial: float | None = None


class TrialSystem(System):
    trial: float | None = None


class TrialStandby(Standby):
    of: Items
    trial: bool = False


class TrialInspection(Inspection):
    trial: float = 1.0


class TrialWeibull(Weibull):
    trial: float = 0.0


def of(component):
    return System(mission=1, components={"A": component}, structure="A")


TRIALS = {
    "components.A.trial": lambda: of(TrialComponent(life=LIFE, trial=2)),
    "components.A.inspection.trial": lambda: of(
        Component(life=LIFE, inspection=TrialInspection(every=1, trial=0.5))
    ),
    "components.A.life.weibull.trial": lambda: of(
        Component(life=TrialWeibull(shape=2, scale=3, trial=1))
    ),
    "structure.standby.trial": lambda: System(
        **model(structure=TrialStandby(of=["A"], dormancy=1, trial=True))
    ),
    "trial": lambda: TrialSystem(**model(), trial=2),
}
STUDIES = {
    "simulate": partial(simcore.simulate, histories=10),
    "rare": partial(simcore.simulate, histories=10, method="rare"),
    "timeline": simcore.timeline,
    "count_cut_sets": simcore.count_cut_sets,
    "report": lambda system: assumptions({"": system}),
    **{name: CALLS[name] for name in ("exact", "cut sets", "importance", "Open-PSA", "Galileo")},
}


@pytest.mark.parametrize("place", TRIALS)
def test_a_key_that_no_consumer_knows_is_declined_by_all(place):
    system = TRIALS[place]()
    assert [consumer for consumer in CALLS if takes(consumer, system)] == []
    for name, study in STUDIES.items():
        with pytest.raises(ModelError) as refusal:
            study(system)
        # Galileo has no inspection at all, and says that first.
        if (name, place) != ("Galileo", "components.A.inspection.trial"):
            assert "'trial'" in str(refusal.value), name
            assert place in str(refusal.value), name


def test_an_unknown_key_at_its_default_is_no_use():
    assert all(takes(consumer, of(TrialComponent(life=LIFE))) for consumer in CALLS)


def test_a_dormancy_is_not_dropped_where_the_top_does_not_reach_its_spare_gate():
    components = {"A": {"life": LIFE}, "B": {"life": LIFE, "dormancy": 0}}
    gates = {"T": {"and": ["A", "B"]}, "Aside": {"spare_gate": ["A", "B"]}}
    system = System(mission=1, components=components, fault_tree={"top": "T", "gates": gates})
    with pytest.raises(ModelError, match=r"components\.B\.dormancy: Open-PSA has no spare gates"):
        simcore.save(system, "model.xml")
