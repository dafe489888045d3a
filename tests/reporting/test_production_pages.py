"""Production and safety functions in plots and in the report."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import simcore
from simcore import ModelError, plot
from simcore.reporting import safety
from simcore.reporting.digits import Estimate
from simcore.reporting.report import page
from tests.reporting.production import PLANT, TRIP
from tests.reporting.reports import Page
from tests.support import assert_agrees, parse_model, system_of


@pytest.fixture(scope="module")
def result():
    return simcore.simulate(parse_model(PLANT), histories=20, seed=1, period=50)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_the_output_is_drawn_beside_the_demand(result, ax):
    output, demand = plot.output(result, ax=ax).lines
    assert output.get_ydata()[[0, 47, 75]].tolist() == pytest.approx([10, 0, 6])
    assert set(demand.get_ydata()) == {10}
    assert ax.get_ylabel() == "output (t/h)"


def test_each_tank_has_its_curve(result, ax):
    [level] = plot.tank_level(result, ax=ax).lines
    assert level.get_ydata()[[0, 42, 47]].tolist() == pytest.approx([50, 30, 0])
    assert ax.get_legend().get_texts()[0].get_text() == "=Silo"


@pytest.mark.parametrize(
    ("by", "lost"),
    [
        ("component", {"Pump": 100, "Press": 60}),
        ("mode", {"Press/leak": 60, "Press/jam": 0}),
        ("block", {"Finishing": 60}),
        ("cause", {"repair": 120, "logistics": 40}),
    ],
)
def test_losses_are_ranked(result, ax, by, lost):
    plot.losses(result, by=by, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(lost)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx(list(lost.values()))


def test_a_plot_says_what_the_result_lacks(result, ax):
    with pytest.raises(ModelError, match="Did you mean 'mode'"):
        plot.losses(result, by="modes", ax=ax)
    trip = simcore.simulate(parse_model(TRIP), histories=20, seed=1)
    with pytest.raises(ModelError, match="the model has no capacity or demand"):
        plot.output(trip, ax=ax)
    with pytest.raises(ModelError, match="the model has no tanks"):
        plot.tank_level(trip, ax=ax)


def test_a_timeline_shows_its_warm_up_and_ends_a_mode_at_its_renewal(ax):
    text = PLANT.replace("capacity: 12", "capacity: 12\n    preventive: {age: 75}")
    events = simcore.timeline(parse_model(f"{text}warm_up: 50\n"), seed=1)
    plot.timeline(events, ax=ax)
    assert ax.get_xlim() == (-10, 100)
    [leak] = (bars for bars in ax.collections if bars.get_label() == "failed")
    assert leak.get_paths()[0].get_extents().intervalx.tolist() == [20, 25]
    assert {"tank empty", "warm-up"} <= {text.get_text() for text in ax.get_legend().get_texts()}


def test_the_report_gives_the_production_and_its_inputs(result, tmp_path):
    simcore.report(result, tmp_path / "r.html")
    shown = Page(tmp_path / "r.html")
    assert "delivers 84% of its demand and loses 160 t" in shown["answer"]
    assert "Output and tank level in history 0" in shown["plots"]
    assert "Press/leak|60|12|1|" in shown["results"]
    assert "Press|leak||after 70 h|2 h|output left 50%; logistic delay 10 h|" in shown["model"]
    assert "Demand10 t/h" in shown["model"]
    assert "=Silo|50 t|full|" in shown["model"]
    assert "a failure is final" not in shown["assumptions"]
    assert "--period 50" in shown["command"]


def test_a_history_shows_the_output_and_the_level_of_the_tank(result, ax):
    plot.history(result, ax=ax)
    times, output = ax.lines[1].get_data()
    assert output @ np.diff(times, append=100) == pytest.approx(1000 - 160)
    [level] = ax.child_axes[0].lines
    assert np.interp([20, 42.5, 47], *level.get_data()).tolist() == [100, 50, 0]


def test_a_history_follows_the_steps_of_a_demand_that_are_met(ax):
    unit = {"life": {"fixed": 25}, "repair": 10, "capacity": 9}
    demand = {"values": [4, 8], "step": 10}
    system = system_of(mission=50, demand=demand, components={"A": unit}, structure="A")
    plot.history(simcore.simulate(system, histories=20, seed=1), ax=ax)
    assert dict(zip(*ax.lines[1].get_data(), strict=True)) == {
        **{0: 4, 10: 8, 20: 4, 25: 0},
        **{30: 0, 35: 8, 40: 4, 50: 4},
    }


def test_without_production_the_losses_are_those_of_down_time(ax):
    parts = {
        "Often": {"life": {"fixed": 24}, "repair": 1},
        "Once": {"life": {"fixed": 60}, "repair": 9},
    }
    blocks = {"Feed": {"series": ["Often"]}}
    structure = {"series": ["Feed", "Once"]}
    system = system_of(mission=98, components=parts, blocks=blocks, structure=structure)
    result = simcore.simulate(system, histories=20, seed=1)
    for by, second in (("component", "Often"), ("system", "Feed")):
        ax.clear()
        plot.losses(result, by=by, ax=ax)
        assert [label.get_text() for label in ax.get_yticklabels()] == ["Once", second]
        assert [bar.get_width() for bar in ax.patches] == pytest.approx([9, 3])


def test_each_period_is_drawn_on_an_axis_that_reaches_no_loss(result, ax):
    plot.periods(result, ax=ax)
    assert ax.lines[0].get_ydata().tolist() == pytest.approx([90, 78])
    assert ax.get_ylim()[1] == 100


def test_the_exceedance_curve_of_an_even_spread_is_a_straight_line(ax):
    unit = {"life": {"uniform": {"low": 0, "high": 100}}, "capacity": 1}
    system = system_of(mission=100, components={"A": unit}, structure="A")
    result = simcore.simulate(system, histories=40_000, seed=1)
    assert_agrees(result.production_exceedance, 1 - result["exceedance"].values, max_se=0.004)
    # A result of an earlier version has only the quantiles.
    for source, points in ((result, 23), (result.drop_dims("exceedance"), 6)):
        ax.clear()
        reached, share = plot.exceedance(source, ax=ax).lines[0].get_data()
        assert reached + share == pytest.approx([100] * points, abs=1)


def test_the_report_of_a_safety_function_leads_with_its_band(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "pictures", lambda *_: [])
    simcore.report(simcore.exact(parse_model(TRIP)), tmp_path / "r.html")
    answer = "The PFDavg is 0.009933665, which is in the low-demand band of SIL 2."
    assert Page(tmp_path / "r.html")["answer"] == answer


@pytest.mark.parametrize(
    ("pfd", "band"),
    [(1e-7, "SIL 4"), (1e-4, "SIL 3"), (0.1**3, "SIL 2"), (0.0999, "SIL 1"), (0.1, "no SIL")],
)
def test_a_band_includes_its_lower_limit(pfd, band):
    assert safety.band(pfd) == band


def test_a_run_that_saw_no_failure_claims_no_band():
    assert safety.settled_band(Estimate(0, 0, 0.004)) == "unknown"
    assert safety.bands_spanned(Estimate(0, 0, 0.004)) == "SIL 2 to SIL 4"
    assert safety.settled_band(Estimate(0, 0, 4e-5)) == "SIL 4"
