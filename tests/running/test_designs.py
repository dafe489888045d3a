"""Designs that run side by side, and short runs that do without a pilot."""

import pickle

import numpy as np
import pytest
import xarray as xr

import simcore
from simcore.model.alike_graphs import cached_by_structure
from simcore.model.changes import changed
from simcore.model.system import graph_of
from simcore.running import designs
from simcore.running.planning import Planner
from simcore.solvers.compiled_model import CompiledModel, Job, Signals
from simcore.solvers.selection import compile_model
from tests.support import system_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

PUMP = {"count": 2, "life": {"weibull": {"shape": 1.5, "scale": 100}}, "repair": 10}
PAIR = system_of(mission=200, components={"Pump": PUMP}, structure={"parallel": ["Pump"]})
PLANT = system_of(
    mission=200,
    demand=90,
    shortfall_cost=2,
    crews={"fitters": 1},
    components={"Pump": PUMP | {"capacity": 50, "crew": "fitters", "costs": {"repair": 5}}},
    structure={"series": [{"parallel": ["Pump"]}, {"tank": {"name": "Day", "volume": 100}}]},
)
SCALE = "components.Pump.life.weibull.scale"


@pytest.mark.parametrize(
    ("system", "path", "values"),
    [
        (PAIR, SCALE, [1e6, 10, 100, 1000]),
        (PAIR, "components.Pump.life.weibull.shape", [0.2, 1, 3]),
        (PAIR, "components.Pump.count", [2, 1, 3, 20]),
        (PAIR, "components.Pump.repair", [None, 10, {"lognormal": {"mu": 0, "sigma": 3}}]),
        (PAIR, "mission", [100, 1, 300_000]),
        (PLANT, SCALE, [1e6, 10, 100]),
        (PLANT, "demand", [40, 90, 120]),
        (PLANT, "crews.fitters", [1, 2]),
        (PLANT, "shortfall_cost", [None, 0, 2]),
        (PLANT, "structure.series[1].tank.volume", [1, 100, 1e6]),
    ],
)
def test_each_point_has_the_estimates_and_the_notes_of_its_own_run(system, path, values):
    options = {"histories": 100, "seed": 1, "times": 3}
    grid = simcore.sweep(system, {path: values}, threads=3, **options)
    runs = [simcore.simulate(changed(system, {path: one}), threads=1, **options) for one in values]
    for at, alone in enumerate(runs):
        point = grid.isel({path: at}, drop=True)
        xr.testing.assert_equal(point[list(alone)].sel(alone.coords), alone)
        assert point.count().to_dataarray().sum() == alone.count().to_dataarray().sum()
        assert all(note in grid.attrs["notes"] for note in alone.attrs["notes"].splitlines())
    assert grid.attrs["trusted"] == min(alone.attrs["trusted"] for alone in runs)


def test_the_size_of_the_groups_changes_no_bit(monkeypatch):
    """In groups of one, the chunks of each design are shared out in place of the designs."""
    options = {"histories": 3000, "seed": 1, "mission": 20_000, "threads": 2}
    grid = {SCALE: [80, 90, 100, 110, 120]}
    together = simcore.sweep(PAIR, grid, **options)
    monkeypatch.setattr(designs, "_BYTES_IN_A_GROUP", 0)
    xr.testing.assert_identical(simcore.sweep(PAIR, grid, **options), together)


def compiled_from(system):
    return compile_model(system, system.mission, np.array([0, system.mission]))


@pytest.fixture
def simulated(monkeypatch):
    """The totals of every call of a kernel."""
    calls, run = [], CompiledModel.run

    def watched(compiled, job, histories):
        calls.append(run(compiled, job, histories))
        return calls[-1]

    monkeypatch.setattr(CompiledModel, "run", watched)
    return calls


def test_a_short_run_of_a_sweep_takes_few_histories_more_than_it_counts(simulated):
    grid = simcore.sweep(PAIR, {SCALE: [50, 100]}, histories=100, seed=1)
    assert sum(totals.histories for totals in simulated) <= 2 * 110
    assert grid.mttf.notnull().all()


@pytest.mark.parametrize("histories", [1, 20, 100])
@pytest.mark.parametrize(("count", "is_carried_on"), [(2, True), (20, False)])
def test_a_short_run_carries_on_if_a_full_pilot_would(count, is_carried_on, histories):
    compiled = compiled_from(changed(PAIR, {"components.Pump.count": count, "mission": 20}))
    planner = Planner(compiled, histories, until_failure=False)
    short, full = planner.plan_for(1, Signals())[0], planner.plan(Signals())
    assert bool(short.carry_limit) == bool(full.carry_limit) == is_carried_on
    assert list(short.chunks(histories)) == list(full.chunks(histories))


def test_a_few_histories_show_that_carrying_on_is_hopeless(simulated):
    grid = simcore.sweep(PAIR, {"components.Pump.count": [20]}, mission=20, histories=100, seed=1)
    assert grid.mttf.isnull().all()
    assert 0 < sum(totals.carried_events for totals in simulated) < 100_000


def test_chunks_merge_into_the_histograms_of_one_long_chunk():
    compiled, job = compiled_from(PLANT), Job(1, Signals())
    merged = compiled.empty_totals()
    for chunk in range(3), range(3, 300), range(300, 301):
        merged = pickle.loads(pickle.dumps(merged))
        merged.add(compiled.run(job, chunk))
        assert merged.tally.lost_spread.array["count"].sum() == chunk.stop
    whole = compiled.run(job, range(301)).arrays()
    for name, numbers in merged.arrays().items():
        if name.endswith("_spread"):
            np.testing.assert_array_equal(numbers, whole[name])


def test_only_graphs_that_differ_in_nothing_but_components_share_what_follows_from_them():
    ask = cached_by_structure(lambda _: object())
    others = {"components.Pump.count": 3}, {"structure": {"series": ["Pump"]}}
    for change in {SCALE: 7}, *others:
        first, second = graph_of(changed(PAIR, {SCALE: 5})), graph_of(changed(PAIR, change))
        assert (ask(first) is ask(second)) == (change not in others)
