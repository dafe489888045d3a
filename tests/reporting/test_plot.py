"""Each plot holds the numbers of its result."""

import io
import math
import subprocess
import sys
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import simcore
from simcore import Component, Exponential, ModelError, System, plot
from simcore.formats.results import write_result, write_timeline
from simcore.reporting.plot import curves
from simcore.reporting.plot.canvas import distinct_labels

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MODELS = Path(__file__).parents[2] / "models"
ODD = ["$x$", r"$\bad{$", "<script>", "=SUM(A1)", "_leading", "Pompe à eau", "泵一号"]
RUN = {"histories": 2000, "seed": 1, "threads": 1}


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(curves, "_SECONDS", math.inf)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def unit(rate=0.01, repair=10, **fields):
    part = Component(life=Exponential(rate=rate), repair=Exponential(mean=repair))
    fields = {"mission": 100, "time_unit": "h", "downtime_cost": 5} | fields
    return System(components={"A": part}, structure="A", **fields)


def chain(names):
    parts = {
        n: Component(life=Exponential(rate=i / 1000), repair=5) for i, n in enumerate(names, 1)
    }
    return System(components=parts, structure=simcore.series(*names), mission=1000)


@cache
def run(**fields):
    return simcore.simulate(unit(**fields), **RUN)


@cache
def swept():
    grid = {"mission": [100, 20, 50, 70], "downtime_cost": [1, 2, 3]}
    grid["components.A.repair"] = [5, {"fixed": 9}, {"exponential": {"mean": 2}}]
    return simcore.sweep(unit(), grid, times=3, **RUN | {"histories": 50})


@cache
def compared():
    return simcore.compare({"_a": unit(), ODD[1]: unit(repair=2), "same": unit()}, **RUN)


def down_at(times, rate=0.01, mend=0.1):
    return rate / (rate + mend) * -np.expm1(-(rate + mend) * times)


def stat(variable, name="value"):
    return variable.sel(stat=name).to_numpy()


def texts(artists):
    return [artist.get_text() for artist in artists]


def legend(ax):
    return texts(ax.get_legend().get_texts())


def arms(bars):
    """The two ends of each error bar, as [bar, end, x or y]."""
    return np.array(bars.lines[2][0].get_segments())


def spans(ax):
    rows, found = texts(ax.get_yticklabels()), {}
    for bars in ax.collections:
        for box in (path.get_extents() for path in bars.get_paths()):
            key = rows[round(box.intervaly.mean())], bars.get_label()
            found.setdefault(key, []).append((box.x0, box.x1))
    return found


def test_the_module_loads_only_when_asked_for_and_by_any_route():
    code = """
import sys, simcore
assert "matplotlib" not in sys.modules
first = simcore.plot.availability
import simcore.plot
from simcore.plot import availability
assert first is availability is simcore.plot.availability
assert not {"numba", "matplotlib.pyplot"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_with_no_axes_a_plot_makes_a_figure_and_leaves_the_settings_alone():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    pyplot.close("all")
    before = matplotlib.rcParams.copy()
    with pytest.raises(ModelError):
        plot.sweep(run())
    figure = plot.cost(run()).figure
    assert pyplot.get_fignums() == [figure.number]
    pyplot.close(figure)
    assert matplotlib.rcParams == before


@pytest.mark.parametrize(
    ("name", "formula"),
    [("availability", lambda t: 1 - down_at(t)), ("reliability", lambda t: np.exp(-0.01 * t))],
)
def test_a_saved_result_shows_its_curve_its_band_and_the_formula(name, formula, ax, tmp_path):
    write_result(run(), tmp_path / "run.nc")
    assert getattr(plot, name)(simcore.load_result(tmp_path / "run.nc"), ax=ax) is ax
    simulated, exact = ax.lines
    assert_array_equal(simulated.get_data(), [run().time, stat(run()[name])])
    assert_allclose(exact.get_ydata(), formula(exact.get_xdata()), rtol=1e-6)
    corners = set(map(tuple, ax.collections[0].get_paths()[0].vertices))
    ends = [zip(run().time.values, stat(run()[name], end), strict=True) for end in ("low", "high")]
    assert corners == {*ends[0], *ends[1]}
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("time (h)", name)
    assert legend(ax) == ["simulated", "95% interval", "exact"]


def test_the_exact_curve_can_be_given_or_refused_and_is_not_waited_for(ax, monkeypatch):
    plot.availability(run(), exact=simcore.exact(unit(rate=0.02), times=5), ax=ax)
    assert_allclose(ax.lines[1].get_ydata(), 1 - down_at(np.linspace(0, 100, 5), rate=0.02))
    assert len(plot.availability(run(), exact=False, ax=Figure().add_subplot()).lines) == 1
    monkeypatch.setattr(curves, "_LONGEST_MODEL", 10)
    assert len(plot.availability(run(), ax=Figure().add_subplot()).lines) == 1


def test_a_point_of_a_sweep_does_not_get_the_exact_curve_of_the_unchanged_model(ax):
    point = swept().isel({"mission": 1, "downtime_cost": 0, "components.A.repair": 0})
    [line] = plot.availability(point, ax=ax).lines
    assert list(line.get_xdata()) == [0, 10, 20]


def test_many_nines_are_drawn_as_their_complement_with_all_its_digits(ax):
    [line] = plot.availability(simcore.exact(unit(rate=1e-18)), ax=ax).lines
    assert (ax.get_yscale(), ax.get_ylabel()) == ("log", "unavailability")
    assert_allclose(line.get_ydata()[1:], down_at(line.get_xdata()[1:], rate=1e-18), rtol=1e-6)
    assert not ax.collections


def test_five_nines_are_written_in_full(ax):
    plot.availability(
        simcore.exact(unit(rate=1e-6)), log=False, ax=ax
    ).figure.draw_without_rendering()
    assert {"0.999990", "1.000000"} <= set(texts(ax.get_yticklabels()))
    assert not ax.yaxis.get_offset_text().get_text()


def test_the_rare_method_has_only_a_mean_availability_which_is_drawn_level(ax):
    result = simcore.simulate(unit(rate=1e-12), method="rare", **RUN)
    level, exact = plot.availability(result, ax=ax).lines
    assert set(level.get_ydata()) == {stat(result.mean_unavailability).item()}
    assert exact.get_ydata()[-1] == pytest.approx(down_at(100, rate=1e-12), rel=1e-6, abs=0)
    assert legend(ax)[0] == "simulated mean over the mission"
    with pytest.raises(ModelError, match="the rare method does not estimate it"):
        plot.criticality(result, ax=ax)


def test_a_run_with_no_failure_says_so_and_shows_its_band(ax):
    plot.reliability(run(rate=1e-12), ax=ax)
    assert "none of 2,000 histories" in ax.get_title()
    assert ax.get_ylim()[0] < 0.025 ** (1 / 2000) < 1 < ax.get_ylim()[1] < 1.001
    ranking = plot.criticality(run(rate=1e-12), ax=Figure().add_subplot())
    assert ranking.get_xlabel() == "share of the mission spent down"


def test_a_model_with_no_mission_is_a_point_beside_the_exact_one(ax):
    system = System(components={"A": Component(failure_probability=0.3)}, structure="A")
    result = simcore.simulate(system, **RUN)
    simulated, exact = plot.availability(result, ax=ax).containers
    assert_allclose(arms(simulated)[0, :, 1], result.availability[0].sel(stat=["low", "high"]))
    assert exact.lines[0].get_ydata()[0] == pytest.approx(0.7)
    with pytest.raises(ModelError, match="no mission"):
        plot.downtime(result, ax=ax)


def test_curves_share_axes_and_a_legend(ax):
    plot.availability(run(), label="_old", ax=ax)
    plot.availability(run(repair=2), label="$new$", ax=ax)
    assert legend(ax) == ["_old", "95% interval", "exact", "$new$"]
    assert ax.lines[0].get_color() != ax.lines[2].get_color()


def test_components_are_ranked_and_the_rest_are_summed(ax):
    result = simcore.simulate(chain("ABCDE"), **RUN)
    plot.criticality(result, limit=3, ax=ax)
    shares = result.component_criticality.sel(component=list("EDC"))
    assert texts(ax.get_yticklabels()) == list("EDC")
    assert_array_equal([bar.get_width() for bar in ax.patches], stat(shares))
    assert_allclose(arms(ax.containers[1])[..., 0], shares.sel(stat=["low", "high"]))
    assert f"the other 2 together: {1 - stat(shares).sum():.3g}" in ax.get_xlabel()


def test_a_seldom_but_long_failure_leads_the_down_time_and_not_the_count(ax):
    components = {
        "Often": {"life": simcore.Exponential(mean=10), "repair": 0.01},
        "Long": {"life": simcore.Exponential(mean=100), "repair": 5},
    }
    system = simcore.System(
        mission=200, components=components, structure=simcore.series(*components)
    )
    result = simcore.simulate(system, histories=2000, seed=1)
    assert texts(plot.culprits(result, ax=ax).get_yticklabels()) == ["Long", "Often"]
    assert_allclose(
        sum(bar.get_width() for bar in ax.patches), 200 * stat(result.mean_unavailability)
    )
    ranking = plot.criticality(result, ax=Figure().add_subplot())
    assert texts(ranking.get_yticklabels()) == ["Often", "Long"]


@pytest.mark.parametrize(("name", "price"), [("downtime", 1), ("cost", 5)])
def test_the_spread_is_the_quantiles_and_the_mean(name, price, ax):
    getattr(plot, name)(run(), ax=ax)
    assert_array_equal([bar.get_width() for bar in ax.patches], stat(run()[f"{name}_quantile"]))
    assert texts(ax.get_yticklabels()) == ["5%", "10%", "50%", "90%", "95%", "99%"]
    assert_allclose(ax.lines[0].get_xdata(), price * 100 * stat(run().mean_unavailability))


def test_a_timeline_is_the_history_on_paper_even_from_csv(ax, tmp_path):
    events = simcore.timeline(simcore.load(MODELS / "night_shift.yaml"), mission=125)
    write_timeline(events, tmp_path / "events.csv")
    plot.timeline(pd.read_csv(tmp_path / "events.csv"), ax=ax)
    assert spans(ax) == {
        ("system", "system down"): [(102, 120)],
        ("Pump A", "in repair"): [(100, 110)],
        ("Valve", "failed"): [(104, 110)],
        ("Valve", "in repair"): [(110, 120)],
        ("Pump B", "failed"): [(102, 120)],
        ("Pump B", "in repair"): [(120, 125)],
    }
    assert (ax.get_xlim(), ax.get_xlabel()) == ((0, 125), "time (h)")


def test_an_inspection_stops_a_working_component_and_hides_no_failure(ax):
    checks = simcore.Inspection(every=10, duration=1)
    part = Component(life=simcore.Fixed(14), repair=3, inspection=checks)
    plot.timeline(
        simcore.timeline(System(components={"A": part}, structure="A", mission=28)), ax=ax
    )
    own = {state: found for (name, state), found in spans(ax).items() if name == "A"}
    assert own == {"planned work": [(10, 11)], "failed": [(15, 21)], "in repair": [(21, 24)]}


def test_a_large_plant_folds_but_keeps_what_stopped_it(ax):
    parts = {f"U{n}": Component(life=simcore.Fixed(n)) for n in range(1, 301)}
    system = System(components=parts, structure=simcore.parallel(*parts), mission=400)
    plot.timeline(simcore.timeline(system), limit=3, ax=ax)
    assert texts(ax.get_yticklabels()) == ["system", "U1", "U2", "U300", "297 others"]
    assert sorted(spans(ax)["297 others", "failed"]) == [(n, 400) for n in range(3, 300)]


def test_a_sweep_has_a_line_for_each_value_of_the_other_parameter(ax):
    result = swept().isel({"components.A.repair": 0})
    plot.sweep(result, variable="cost", ax=ax)
    costs = result.cost.sortby("mission").transpose("downtime_cost", ...)
    lines = [line.get_data() for line in ax.lines if line.get_linestyle() == "-"]
    assert_array_equal(lines, [([20, 50, 70, 100], values) for values in stat(costs)])
    assert_allclose(arms(ax.containers[2])[..., 1], costs[2].sel(stat=["low", "high"]))
    assert legend(ax) == [f"downtime_cost = {price}" for price in (1, 2, 3)]
    assert ax.get_xlabel() == "mission (h)"


def test_a_sweep_over_words_reads_a_curve_at_the_end_of_its_own_mission(ax):
    result = swept().sel(mission=50, downtime_cost=1)
    plot.sweep(result, variable="reliability", ax=ax)
    assert_array_equal(ax.lines[0].get_ydata(), stat(result.reliability.sel(time=50)))
    labels = [text.replace("\n", " ") for text in texts(ax.get_xticklabels())]
    assert labels == ["5", "{fixed: 9}", "{exponential: {mean: 2}}"]


def test_a_sweep_of_many_lines_is_a_map(ax):
    plot.sweep(swept(), ax=ax)
    cells = stat(swept().mean_availability.sortby("mission"))
    assert_array_equal(ax.images[0].get_array(), cells.reshape(4, 9).T)
    assert texts(ax.get_yticklabels())[:2] == ["1, 5", "1, {fixed: 9}"]


def test_a_comparison_shows_the_paired_intervals_and_which_hold_zero(ax):
    settled, unsettled = plot.comparison(compared(), variable="cost", ax=ax).containers
    ends = compared().cost_difference.sel(stat=["low", "high"]).to_numpy()
    assert_allclose(arms(settled)[0].T, [ends[1], [1, 1]])
    assert_allclose(arms(unsettled)[0].T, [ends[2], [2, 2]])
    assert legend(ax) == ["differs", "cannot tell"]


def test_weibull_paper_makes_the_law_a_line_whose_slope_is_the_shape(ax):
    lives = [120, 300, 410, 560, 800, 950]
    fitted = simcore.fit(lives)
    points, line = plot.fit(fitted, ax=ax).lines
    assert list(points.get_xdata()) == lives
    shape, scale = fitted.law.shape, fitted.law.scale
    assert_allclose(line.get_ydata(), shape * np.log(line.get_xdata() / scale), atol=1e-9)


def test_the_cost_of_replacement_is_that_of_the_renewal_formula(ax):
    plot.replacement(simcore.Uniform(low=0, high=10), planned_cost=1, failure_cost=5, ax=ax)
    ages, rates = ax.lines[0].get_data()
    ages = np.minimum(ages, 10)
    assert_allclose(rates, (1 + 4 * ages / 10) / (ages - ages**2 / 20), rtol=1e-6)


def test_users_words_stay_words():
    system = chain(ODD).model_copy(update={"name": ODD[1] + ODD[-1], "time_unit": ODD[1]})
    figure = Figure(figsize=(14, 9))
    ranking, history, curves, differences = figure.subplots(2, 2).flat
    plot.criticality(simcore.simulate(system, **RUN), ax=ranking)
    plot.timeline(simcore.timeline(system, mission=20_000, seed=1), ax=history)
    plot.reliability(compared(), ax=curves)
    plot.comparison(compared(), ax=differences)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := io.StringIO(), format="svg")
    assert svg.getvalue().count(">$x$</text>") == 2
    assert texts(ranking.get_yticklabels())[-6:] == ODD[5::-1]
    assert set(ODD[:-1]) < set(texts(history.get_yticklabels()))
    assert history.get_xlabel() == r"time ($\bad{$)"
    assert legend(curves)[:2] == texts(differences.get_yticklabels())[:2] == ["_a", ODD[1]]


@given(st.lists(st.text("ab", max_size=30), unique=True, max_size=6), st.integers(12, 40))
def test_long_names_are_cut_but_never_to_look_the_same(middles, width):
    labels = distinct_labels([f"{'x' * 30}{middle}{'y' * 30}" for middle in middles], width)
    assert len(set(labels)) == len(middles)
    assert all(len(label) <= width + 4 for label in labels)


@pytest.mark.parametrize("name", sorted(set(plot.__all__) - {"replacement"}))
def test_the_wrong_kind_of_thing_is_refused(name):
    for wrong in (None, "run.nc", unit(), run().availability, pd.DataFrame({"a": [1]})):
        with pytest.raises(ModelError, match=r"expected the (result|events) of simcore\."):
            getattr(plot, name)(wrong)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plot.availability(run().sel(stat="value")), "dimension 'stat'"),
        (lambda: plot.availability(run().sel(time=100)), "dimension 'time'"),
        (lambda: plot.availability(run().isel(time=[])), "is empty"),
        (lambda: plot.availability(run(), exact=run()), "exact: expected a result of"),
        (lambda: plot.availability(run(), log="yes"), "log: expected True or False"),
        (lambda: plot.availability(run(), ax=Figure()), "ax: expected one matplotlib Axes"),
        (lambda: plot.availability(swept()), "36 curves"),
        (lambda: plot.criticality(run(), limit=0), "limit: must be from 1"),
        (lambda: plot.criticality(compared()), r"result\.sel\(\{'design': '_a'\}\)"),
        (lambda: plot.cost(run(downtime_cost=None)), "the model has no costs"),
        (lambda: plot.downtime(simcore.exact(unit())), "no exact method"),
        (lambda: plot.comparison(run()), "simcore.compare"),
        (lambda: plot.sweep(compared()), "simcore.sweep"),
        (lambda: plot.sweep(swept(), variable="cots"), "Did you mean 'cost'"),
        (lambda: plot.sweep(swept(), variable="component_failures"), "varies with component"),
    ],
)
def test_a_refusal_names_its_cause(call, cause):
    with pytest.raises(ModelError, match=cause):
        call()
