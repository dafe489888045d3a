"""The keys of operations: from a file, from Python and as changes, and what is wrong with them."""

import pytest

import simcore
from simcore import Component, Crew, Exponential, ModelError, Phase, Preventive, Shifts, Shutdown
from simcore.formats.model_file import dump_model
from simcore.model.changes import changed, read_path, write_path
from simcore.model.system import crew_sizes, mission_of, with_top
from tests.support import parse_model

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")

PLANT = """\
simcore: 1
crews:
  day: {size: 2, shifts: {every: 24, windows: [[8, 16]]}, call_out: {fixed: 1}}
  night: 1
components:
  Mains:
    life: {exponential: {mean: 100}}
    repair: {fixed: 5}
    repair_at: Turnaround
    crew: day
  Fan:
    count: 2
    life: {exponential: {mean: 100}}
    crew: night
    preventive: {age: 90, opportunity: 60}
  Gear:
    life: {exponential: {mean: 100}}
    preventive: {check_every: 10, warning: 20}
blocks:
  Supply:
    ride_through: {of: Mains, time: 2, recharge: 9}
  Drive:
    restart: {of: Gear, time: {fixed: 3}}
  Cooling:
    load_sharing: {of: [Fan], exponent: 2}
phases:
  Day:
    duration: 0.1
    structure:
      series: [Supply, Drive, Cooling]
    ageing: {Fan: 2}
  Night:
    duration: 0.2
    structure: Supply
    repairs: false
shutdowns:
  Turnaround: {every: 100, duration: {fixed: 10}, of: [Mains], renews: true}
"""


def test_python_has_the_words_of_the_file():
    life, day = Exponential(mean=100), simcore.series("Supply", "Drive", "Cooling")
    by_age = Preventive(age=90, opportunity=60)
    assert parse_model(PLANT) == simcore.System(
        crews={
            "day": Crew(size=2, shifts=Shifts(every=24, windows=[(8, 16)]), call_out=1),
            "night": 1,
        },
        components={
            "Mains": Component(life=life, repair=5, repair_at="Turnaround", crew="day"),
            "Fan": Component(count=2, life=life, crew="night", preventive=by_age),
            "Gear": Component(life=life, preventive=Preventive(check_every=10, warning=20)),
        },
        blocks={
            "Supply": simcore.ride_through("Mains", time=2, recharge=9),
            "Drive": simcore.restart("Gear", time=3),
            "Cooling": simcore.load_sharing("Fan", exponent=2),
        },
        phases={
            "Day": Phase(duration=0.1, structure=day, ageing={"Fan": 2}),
            "Night": Phase(duration=0.2, structure="Supply", repairs=False),
        },
        shutdowns={"Turnaround": Shutdown(every=100, duration=10, of="Mains", renews=True)},
    )


def test_the_text_reads_as_a_person_would_write_it():
    assert dump_model(parse_model(PLANT)) == PLANT


WINDOW, NIGHT = "[[8, 16]]", "structure: Supply"


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        (WINDOW, "[[8, 16], [12, 20]]", 3, "windows[1]: [12, 20] overlaps [8, 16]"),
        (WINDOW, "[[25, 30]]", 3, "[25, 30] lies outside the period, 0 to 24"),
        (WINDOW, "[[22, 30]]", 3, "is two windows: [0, 6], [22, 24]"),
        (WINDOW, "[[22, 6]]", 3, "is two windows: [0, 6], [22, 24]"),
        (WINDOW, "[[16, 0]]", 3, "To end with the period, write [16, 24]"),
        (WINDOW, "[]", 3, "the shift has no hours"),
        (WINDOW, "[[8, 8]]", 3, "[8, 8] has no hours"),
        (WINDOW, "[8, 16]", 3, "brackets of its own: [[8, 16]]"),
        (WINDOW, "[[8:30, 16:00]]", 3, "'8:30' is a time of day"),
        (WINDOW, "[8-16]", 3, "a window is a list of two"),
        (WINDOW, f"{WINDOW}, size: 2", 3, "'size' belongs to the crew"),
        ("size: 2", "every: 24", 3, "'every' belongs inside 'shifts'"),
        ("size: 2", "count: 2", 3, "is called 'size'"),
        ("night: 1", "night: 0", 4, "crews.night: must be at least 1"),
        ("at: Turnaround", "at: Turnround", 9, "shutdown 'Turnround'. Did you mean 'Turnaround'?"),
        ("repair: {fixed: 5}", "preventive: {age: 5}", 9, "no effect without 'repair'"),
        ("crew: day", "call_out: 2", 10, "'call_out' belongs to a crew"),
        ("crew: day", "restart: 2", 10, "'restart' is a block of the structure"),
        ("opportunity: 60", "opportunity: 91", 15, "must be at most the age, 90; got 91"),
        ("age: 90", "every: 90", 15, "opportunity: has no effect without 'age'"),
        (", warning: 20", "", 18, "missing key 'warning'"),
        ("check_every: 10", "every: 10", 18, "has no effect without 'check_every'"),
        ("warning: 20", "warning: 20, first: 5", 18, "at the multiples of 'check_every'"),
        ("of: Mains", "of: [Mains, Gear]", 21, "takes one item, got 2"),
        ("of: Mains", "of: Fan", 21, "'Fan' stands for 2 components"),
        ("exponent: 2", "need: 3", 25, "3 is above the number of units listed, 2"),
        ("{Fan: 2}", "{Fans: 2}", 31, "Did you mean 'Fan'?"),
        ("{Fan: 2}", "{Fan: 2, Cooling: 3}", 31, "'Fan.1' already has the factor of 'Fan'"),
        ("ageing:", "stress:", 31, "is called 'ageing'"),
        ("duration: 0.2", "duration: 0", 33, "phases.Night.duration: must be above 0"),
        ("repairs: false", "demand: -1", 35, "must be at least 0"),
        ("repairs: false", "demand: 5", 29, "or the phase a 'demand'"),
        (NIGHT, "fault_tree: {top: Mains}", 34, "cannot stand in a phase"),
        ("phases:", f"{NIGHT}\nphases:", 26, "give either 'structure' or 'phases'"),
        ("  Turnaround: ", "  - ", 36, "shutdowns: each needs a name"),
        ("every: 100, ", "", 37, "missing key 'every', or 'first'"),
        ("every: 100", "every: 10", 37, "must be below 'every', 10"),
        ("of: [Mains]", "of: [Main]", 37, "Did you mean 'Mains'?"),
        ("of: [Mains]", "of: all", 37, "To stop everything, leave out 'of'"),
    ],
)
def test_a_slip_gets_its_line_and_its_cause(right, wrong, line, cause):
    with pytest.raises(ModelError) as refusal:
        parse_model(PLANT.replace(right, wrong, 1), "m.yaml")
    assert str(refusal.value).startswith(f"m.yaml:{line}: ")
    assert cause in str(refusal.value)


LIFE = {"life": {"exponential": {"rate": 1}}}
TANK = {"tank": {"name": "T", "volume": 1}}


def phased(*phases):
    return {
        "phases": {f"P{n}": {"duration": 1, "structure": "A", **p} for n, p in enumerate(phases)}
    }


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (phased({"structure": {"series": ["A", TANK]}}, {}), "its tanks differ from those of 'P0'"),
        (phased({"demand": 0}), "the demand is zero all the time"),
        (phased({"demand": 1}) | {"demand": 2}, "each phase has its own"),
        (phased({"demand": 1}, {}) | {"demand": {"values": [1, 2], "step": 1}}, "cannot go with"),
        (phased({}) | {"shutdowns": {"S": {"first": 1, "duration": 1, "of": "A/m"}}}, "is a mode"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(fields, cause):
    with pytest.raises(ModelError, match=cause):
        simcore.System(components={"A": {"capacity": 1, "modes": {"m": LIFE}}}, **fields)


def test_the_mission_is_one_pass_and_moves_with_a_phase():
    system = parse_model(PLANT)
    assert mission_of(system) == 0.3
    assert mission_of(changed(system, {"phases.Day.duration": 5})) == 5.2
    assert mission_of(changed(system, {"phases.Day.duration": 5, "mission": 9})) == 9


def test_a_crew_has_a_size_whether_or_not_it_is_a_number():
    sizes = {"crews.day.size": 3, "crews.night.size": 4}
    system = changed(parse_model(PLANT), sizes)
    assert crew_sizes(system) == {"day": 3, "night": 4}
    assert system.crews["day"].shifts.windows == ((8, 16),)
    called = changed(parse_model(PLANT), {"crews.night": 5, "crews.night.call_out": 2})
    assert called.crews["night"] == Crew(size=5, call_out=2)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("crews.day", "a number would drop its shifts. Add .size"),
        ("crews.dy.size", "Did you mean 'day'"),
        ("shutdowns.Turnround.every", "Did you mean 'Turnaround'"),
        ("phases.Nihgt.duration", "Did you mean 'Night'"),
    ],
)
def test_a_change_that_would_mislead_is_refused(path, cause):
    with pytest.raises(ModelError, match=cause):
        changed(parse_model(PLANT), {path: 3})


@pytest.mark.parametrize("name", ["a.b", 'the "long" one', "it's", "[0]"])
def test_a_path_is_written_as_it_is_read(name):
    assert read_path(write_path(("phases", name, 0))) == ("phases", name, 0)


def test_another_top_holds_in_every_phase():
    phases = with_top(parse_model(PLANT), "Drive").phases
    assert [phase.structure for phase in phases.values()] == ["Drive", "Drive"]
    assert phases["Day"].ageing == {"Fan": 2}
