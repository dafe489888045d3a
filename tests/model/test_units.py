"""Times and rates with units, the short forms, and the warnings of slips."""

import pickle
import warnings

import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import Component, Exponential, Mode, ModelError, ModelWarning, System, Weibull
from simcore.formats.model_file import read_model
from simcore.model.changes import changed


def alone(component, **keys):
    return System(components={"A": component}, structure="A", **keys)


def read(text):
    return read_model(f"simcore: 1\nstructure: A\n{text}", "plant.yaml")[0]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("30 min", 0.5),
        ("2 d", 48),
        ("20y", 175_200),
        ("1.5 Years", 13_140),
        ("6 months", 4380),
        ("2 weeks", 336),
        ("90 s", 0.025),
        ("1e3 h", 1000),
        ("1_000\N{NO-BREAK SPACE}heures", 1000),
        ("3 j", 72),
    ],
)
def test_a_time_is_read_in_hours(text, hours):
    system = alone(Component(mtbf=text))
    assert (system.components["A"].life, system.time_unit) == (Exponential(mean=hours), "h")


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("0.5 / y", 0.5 / 8760),
        ("25 per 1e6 h", 25e-6),
        ("25/10^6 h", 25e-6),
        ("25 failures per million hours", 25e-6),
        ("25 FPMH", 25e-6),
        ("3 FIT", 3e-9),
        ("1e-4 h^-1", 1e-4),
        ("2 par an", 2 / 8760),
    ],
)
def test_a_rate_is_read_per_hour_to_the_last_bit(text, per_hour):
    assert alone(Component(failure_rate=text)).components["A"].life == Exponential(rate=per_hour)


def plant(time, rate, unit):
    """Every key that is a time, built part by part before the system says its unit."""
    laws = [
        Exponential(rate=rate),
        Weibull(shape=2, scale=time(900), location=time(3)),
        simcore.Lognormal(mean=time(800), sd=time(50)),
        simcore.Normal(mean=time(700), sd=time(50)),
        simcore.Gamma(shape=2, scale=time(400)),
        simcore.Uniform(low=time(100), high=time(2000)),
        simcore.Empirical(time(days) for days in (500, 600)),
        {"scipy": {"name": "fisk", "parameters": {"c": 3, "scale": time(500), "loc": time(1)}}},
    ]
    work = simcore.Preventive
    test = simcore.Inspection(every=time(30), first=time(5), duration=time(1))
    shifts = simcore.Shifts(every=time(7), windows=[[0, time(5)]])
    group = simcore.standby("B", "C", switch_delay=time(1))
    timers = simcore.restart(
        simcore.ride_through("A", time=time(2), recharge=time(3)), time=time(1)
    )
    return System(
        time_unit=unit,
        mission=time(365),
        warm_up=time(10),
        downtime_cost=rate,
        crews={"fitters": simcore.Crew(shifts=shifts, call_out=time(1))},
        spares={"seals": simcore.SparePool(stock=1, lead_time=time(20))},
        shutdowns={"Stop": simcore.Shutdown(every=time(90), first=time(9), duration=time(4))},
        components={
            "A": Component(life=simcore.FirstOf(laws), age=time(6), repair=time(2), crew="fitters"),
            "B": Component(
                modes={"leak": Mode(mtbf=time(99), mttr=time(1), inspection=test, spare="seals")},
                preventive=work(age=time(50), opportunity=time(40), duration=time(1)),
            ),
            "C": Component(mtbf=time(80), preventive=work(check_every=time(7), warning=time(9))),
            "D": Component(
                mtbf=time(70),
                mttr=time(1),
                logistic_delay=time(2),
                preventive=work(every=time(60), first=time(6)),
            ),
        },
        phases={
            "Out": simcore.Phase(
                duration=time(30),
                structure=simcore.series(timers, group),
                demand=simcore.Demand(values=[1, 2], step=time(1)),
            ),
            "Back": simcore.Phase(
                duration=time(20),
                structure=simcore.network(source="a", sink="b", links=[("a", "b", "D")]),
                demand=simcore.Demand(steps=[[0, 1], [time(2), 3]], repeat=time(4)),
            ),
        },
    )


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
@pytest.mark.parametrize(("unit", "in_a_day"), [("d", 1), ("hours", 24), ("min", 1440)])
def test_every_time_of_a_model_is_converted(unit, in_a_day):
    bare = plant(lambda days: days * in_a_day, 1 / (1000 * in_a_day), unit)
    assert plant(lambda days: f"{days} d", "1 per 1000 d", unit) == bare


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(1, 10**6), st.permutations([("min", 1), ("h", 60), ("d", 1440), ("y", 525_600)]))
def test_a_file_and_python_convert_alike(number, units):
    (written, size), (own, own_size) = units[:2]
    text = f"time_unit: {own}\ncomponents:\n  A: {{mtbf: {number} {written}}}"
    expected = alone(Component(mtbf=number * size / own_size), time_unit=own)
    assert read(text) == alone(Component(mtbf=f"{number} {written}"), time_unit=own) == expected


def test_a_part_keeps_its_units_through_copies_and_in_two_systems():
    pump = Component(life=Weibull(shape=2, scale="2 y"), repair="2 d")
    assert pump.life.scale == 17_520
    for copy in pickle.loads(pickle.dumps(pump)), pump.model_copy(update={"description": "Pump"}):
        assert alone(copy, time_unit="d").components["A"].life.scale == 730
    assert alone(Component(life=pump.life), time_unit="y").components["A"].life.scale == 2
    assert alone(pump).components["A"].life.scale == 17_520


def test_a_part_of_a_system_stays_in_that_unit():
    pump = alone(Component(mtbf="2 y"), time_unit="d").components["A"]
    assert pump.model_copy(update={"description": "Pump"}).life.mean == 730


def test_a_bare_time_is_compared_with_one_that_has_a_unit_only_in_its_system():
    stop = {"Stop": simcore.Shutdown(every=365, duration="20 d")}
    in_days = alone(Component(mtbf=900), shutdowns=stop, time_unit="d")
    assert in_days.shutdowns["Stop"].duration == simcore.Fixed(20)
    with pytest.raises(ModelError, match=r"shutdowns.Stop.duration: must be below 'every', 365"):
        alone(Component(mtbf=900), shutdowns=stop)


def test_a_model_in_another_measure_takes_its_own_unit():
    tyre = read("time_unit: km\nmission: 5000 km\ncomponents: {A: {failure_rate: 2 per 1e6 km}}")
    assert (tyre.mission, tyre.components["A"].life.rate) == (5000, 2e-6)


def test_the_step_of_a_demands_file_takes_a_unit(tmp_path):
    (tmp_path / "load.csv").write_text("load\n5\n7\n")
    model = "simcore: 1\ndemand: {file: load.csv, step: 1 d}\nstructure: A\n"
    (tmp_path / "plant.yaml").write_text(model + "components: {A: {mtbf: 9000}}")
    system = simcore.load(tmp_path / "plant.yaml")
    assert (system.demand.step, system.time_unit) == (24, "h")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("mtbf: 2 m", "A.mtbf: unknown unit in '2 m'. Write a time in s, min"),
        ("mtbf: 25 FPMH", "A.mtbf: '25 FPMH' is a rate"),
        ("failure_rate: 2 y", "A.failure_rate: '2 y' is a time"),
        ("mtbf: 1,5 y", r"A.mtbf: '1,5 y' has a comma. Write decimals with a point \(1.5 y\)"),
        ("mtbf: -2 y", "A.mtbf: must be above 0"),
        ("mtbf: 1e999 y", "A.mtbf: must be a finite number"),
        ("failure_rate: 1 per 0 h", "A.failure_rate: unknown unit"),
        ("mtbf: 9, failure_rate: 1", "A.failure_rate: give either mtbf or failure_rate"),
        ("mtbf: 9, repair: 1, mttr: 1", "A.mttr: give either repair or mttr"),
        ("reliability: 0.9, mttr: 1", "A.mttr: 'mttr' has no effect without 'life'"),
        ("life: 2 y", "A.life: '2 y' names no law. For an exponential one, write 'mtbf'"),
        ("life: {weibull: {shape: 2 h, scale: 9}}", "shape: expected a number.* with no unit"),
        ("life: {weibull: {beta: 2, eta: 9}}", "'beta' is called 'shape'.*\n.*'eta' is .*'scale'"),
        ("life: {beta: 2, eta: 9}", "'beta' is no law. Write {weibull: {shape: β, scale: η}}"),
        ("Beta: 2, eta: 9", "'Beta' belongs to a law. Write 'life: {weibull: {shape: β, scale"),
        ("life: {exponential: {failure_rate: 1}}", "'failure_rate' is called 'rate' here"),
        ("failure rate: 1", "Did you mean 'failure_rate'"),
        ("modes: {leak: {MTBF: 9}}", "leak: unknown key 'MTBF'. Did you mean 'mtbf'"),
    ],
)
def test_a_fault_is_named_at_its_key(keys, message):
    with pytest.raises(ModelError, match=f"^plant.yaml:4: components.*{message}"):
        read(f"components:\n  A: {{{keys}}}")


def test_hours_are_not_converted_to_cycles():
    with pytest.raises(ModelError, match=r"cannot convert '2 y', since .* time_unit is 'cycles'"):
        alone(Component(mtbf="2 y"), time_unit="cycles")


def test_options_take_units():
    unit = alone(Component(mtbf=100, mttr=2), time_unit="d")
    bare = {"mission": 730, "period": 182.5, "times": [0.5, 365]}
    written = {"mission": "2 y", "period": "6 months", "times": ["12 h", "1 y"]}
    xr.testing.assert_identical(simcore.exact(unit, **written), simcore.exact(unit, **bare))
    first, second = (simcore.simulate(unit, histories=50, seed=1, **one) for one in (written, bare))
    xr.testing.assert_equal(first, second)


def test_an_option_with_a_unit_puts_a_model_in_hours():
    attrs = simcore.exact(alone(Component(mtbf=9000)), mission="2 y").attrs
    assert (attrs["mission"], attrs["time_unit"]) == (17_520, "h")


def test_a_sweep_over_times_with_units_has_an_axis_of_numbers():
    unit = alone(Component(mtbf=100, mttr=2), time_unit="d", mission=50)
    written = {"components.A.mtbf": ["1 y", "48 h", 30], "mission": ["1 week", "1 y"]}
    bare = {"components.A.mtbf": [365, 2, 30], "mission": [7, 365]}
    first, second = (simcore.sweep(unit, grid, histories=50, seed=1) for grid in (written, bare))
    xr.testing.assert_equal(first, second)


def test_a_name_that_looks_like_a_time_stays_a_name():
    crews = {"1D": 1, "2D": 2}
    with pytest.warns(ModelWarning, match="nothing uses"):
        unit = alone(Component(mtbf=100, mttr=2, crew="1D"), crews=crews, mission=50)
    result = simcore.sweep(unit, {"components.A.crew": list(crews)}, histories=10, seed=1)
    assert result["components.A.crew"].values.tolist() == list(crews)


def test_a_short_form_replaces_only_an_exponential_law():
    pump = alone(Component(modes={"leak": Mode(failure_rate=0.01, repair=2)}))
    longer = changed(pump, {"components.A.modes.leak.mtbf": "1 y"})
    assert longer.components["A"].modes["leak"].life == Exponential(mean=8760)
    with pytest.raises(ModelError, match="is for an exponential repair, and this one is fixed"):
        changed(pump, {"components.A.modes.leak.mttr": 3})


def test_converted_times_are_not_relabelled():
    with pytest.raises(ModelError, match="time_unit: the times were converted to h"):
        changed(alone(Component(mtbf="2 y")), {"time_unit": "d"})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"mtbf": 5, "mttr": "1 d"}, "A: its mean life, 5 h, is shorter than its repair, 24 h"),
        ({"modes": {"leak": {"failure_rate": 25, "mttr": 6}}}, "leak: its mean life, 0.04,"),
        ({"life": Weibull(shape=0.5, scale=3), "repair": 7}, "its mean life, 6, is shorter"),
        ({"mtbf": 5, "mttr": 1, "logistic_delay": 72}, "shorter than its logistic delay, 72"),
        ({"mtbf": 1e5, "mttr": 8, "inspection": {"every": 1}}, "its test interval, 1, is shorter"),
        ({"mtbf": 1e5, "preventive": {"every": 2, "duration": 8}}, "its preventive interval, 2,"),
    ],
)
def test_a_probable_slip_of_units_is_warned_of(keys, message):
    with pytest.warns(ModelWarning, match=message):
        alone(Component(**keys), mission=1000)


def test_the_notes_judge_the_mission_of_the_run():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        unit = alone(Component(mtbf="2 y", mttr="4 d"), mission="20 y")
    slip = "the mission, 20 h, is shorter than its repair, 96 h"
    assert slip in simcore.exact(unit, mission=20).attrs["notes"]
    assert "shorter" not in simcore.exact(unit).attrs["notes"]


def test_a_rate_that_is_given_as_a_mean_is_noted():
    result = simcore.simulate(alone(Component(mtbf=2e-5)), mission=1000, histories=10, seed=1)
    assert "its mean life, 2e-05, is under a millionth of the mission" in result.attrs["notes"]
