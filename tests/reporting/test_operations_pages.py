"""Shutdowns, shifts, timers, shared load and phases in diagrams, timelines, plots and reports."""

import json
import shlex

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from matplotlib.figure import Figure

import simcore
from simcore import ModelError, plot
from simcore.cli.inputs import example_files
from simcore.formats.results import write_result, write_timeline
from simcore.reporting.report import page
from tests.formats.strategies import operated
from tests.reporting.reports import Page, run
from tests.reporting.test_diagram import Picture
from tests.reporting.test_plot import spans
from tests.support import parse_model, system_of

# On paper: the mains fail at 13, the battery lasts to 15, and the crew works from 14 to 16 and from
# 32 to 35. The restart ends at 37. The shutdown stops the fans from 40 to 44.
PLANT = """\
simcore: 1
time_unit: h
flow_unit: MW
crews:
  Mains: {size: 2, shifts: {every: 24, windows: [[8, 16]]}, call_out: 1}
shutdowns:
  <b>: {first: 40, duration: 4, of: [Cooling], renews: true, cost: 7}
components:
  Mains: {life: {fixed: 13}, repair: 5, crew: Mains}
  Fan & belt: {count: 2, capacity: 5, life: {fixed: 900}, repair: 1, repair_at: <b>}
blocks:
  Supply: {restart: {of: Battery, time: 2}}
  Battery: {ride_through: {of: Mains, time: 2, recharge: 9}}
  Cooling: {load_sharing: {of: [Fan & belt], exponent: 2}}
  All: {series: [Supply, Cooling]}
phases:
  =Day: {duration: 20, structure: All, demand: 10, ageing: {Cooling: 3}}
  Night: {duration: 18, structure: All, demand: {values: [4, 8], step: 9}}
  Mains: {duration: 8, structure: Cooling, repairs: false}
"""


@pytest.fixture(scope="module")
def result():
    return simcore.simulate(parse_model(PLANT), histories=20, seed=1)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_a_diagram_shows_each_phase_and_the_calendars():
    picture = Picture(parse_model(PLANT))
    picture.assert_tidy()
    fans = ["Fan & belt.1", "Fan & belt.2"]
    assert picture.names == ["Mains", *fans, *fans]
    assert not any(box.is_marked for box in picture.boxes)
    assert "waits for <b>" in picture.box(fans[0]).title
    assert set(picture.texts) >= {
        *("Phase 1: =Day", "lasts 20 h; demand 10 MW; ageing: Cooling ×3"),
        *("lasts 18 h; demand 4 to 8 MW", "The same structure as =Day.", "lasts 8 h; no repairs"),
        *("rides through 2", "recharges in 9", "restart fixed 2", "shared load, exponent 2", "1/2"),
        "Shutdown: <b> stops and renews Cooling; once at 40; duration 4.",
        "Crew: Mains (2), for Mains; at work 8 to 16 in every 24; call-out 1.",
    }


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(operated())
def test_any_operated_model_is_drawn_tidily(system):
    for most_boxes in (1, 60):
        Picture(system, most_boxes=most_boxes).assert_tidy()


def test_many_phases_are_listed_and_not_drawn():
    phases = {f"P{n}": {"duration": 1, "structure": "A"} for n in range(27)}
    picture = Picture(system_of(components={"A": {"reliability": 1}}, phases=phases))
    assert "3 more phases, not drawn: P24, P25, P26." in picture.texts


def test_a_timeline_keeps_subjects_of_one_name_apart_even_from_csv(ax, tmp_path):
    write_timeline(simcore.timeline(parse_model(PLANT)), tmp_path / "events.csv")
    plot.timeline(pd.read_csv(tmp_path / "events.csv"), ax=ax)
    assert spans(ax) == {
        ("system", "system down"): [(15, 37), (40, 44)],
        ("=Day (phase)", "phase"): [(0, 20)],
        ("Night (phase)", "phase"): [(20, 38)],
        ("Mains (phase)", "phase"): [(38, 46)],
        ("<b> (shutdown)", "shutdown"): [(40, 44)],
        ("Fan & belt.1", "shutdown"): [(40, 44)],
        ("Fan & belt.2", "shutdown"): [(40, 44)],
        ("Mains (crew)", "call-out"): [(13, 14)],
        ("Mains (crew)", "job held off shift"): [(16, 32)],
        ("Mains", "failed"): [(13, 14)],
        ("Mains", "in repair"): [(14, 35)],
        ("Supply", "restart"): [(35, 37)],
    }
    marks = {line.get_label(): list(line.get_xdata()) for line in ax.lines[:-2]}
    assert marks == {"renewed": [44, 44], "on reserve": [13], "reserve empty": [15]}


def test_planned_work_goes_on_through_a_shutdowns_renewal(ax):
    part = {"life": {"fixed": 99}, "preventive": {"check_every": 11, "warning": 90, "duration": 6}}
    parts = {"A": part, "B": {"life": {"fixed": 99}, "inspection": {"every": 12, "duration": 6}}}
    shutdowns = {"S": {"first": 10, "duration": 4, "renews": True}}
    system = system_of(components=parts, structure="A", shutdowns=shutdowns, mission=20)
    plot.timeline(simcore.timeline(system), ax=ax)
    assert spans(ax)["A", "planned work"] == [(11, 17)]
    assert spans(ax)["B", "planned work"] == [(12, 18)]
    assert [line.get_label() for line in ax.lines[:-2]] == ["renewed", "warning found"]


def test_a_warm_up_may_start_in_any_phase():
    assert simcore.timeline(parse_model(f"{PLANT}warm_up: 10")).attrs["first_phase"] == "Night"


def test_the_listing_names_the_first_phase_and_what_a_shutdown_stops(tmp_path, capsys):
    (tmp_path / "m.yaml").write_text(PLANT)
    assert run(f"timeline {shlex.quote(str(tmp_path / 'm.yaml'))}") == 0
    listing = capsys.readouterr().out
    assert "It starts in the phase =Day" in listing
    assert "<b>, which stops Fan & belt.1, Fan & belt.2\n" in listing


@pytest.mark.parametrize(
    ("variable", "widths"),
    [
        ("phase_failures", [1, 0, 0]),
        ("phase_availability", [5 / 20, 17 / 18, 4 / 8]),
        ("phase_production_availability", [5 / 20, 100 / 108, 4 / 8]),
    ],
)
def test_phases_are_drawn_in_their_order(result, ax, variable, widths):
    plot.phases(result, variable=variable, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["=Day", "Night", "Mains"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx(widths)


def test_the_plot_of_phases_says_when_there_are_none(result, ax):
    with pytest.raises(ModelError, match="the model has no phases"):
        plot.phases(result.drop_dims("phase"), ax=ax)


def test_the_report_gives_the_phases_the_causes_and_every_input(result, tmp_path):
    simcore.report(result, tmp_path / "r.html")
    shown = Page(tmp_path / "r.html")
    assert "Lost production, by phase" in shown["plots"]
    for row in ("=Day|0.75|0.75|1|", "off shift|100|16|", "restart|16|2|", "shutdown|40|4|"):
        assert row in shown["results"]
    for row in (
        "|10 MW|Cooling ×3|yes|",
        "<b>|40 h|once|4 h|Cooling|yes|7|",
        "Mains|2|8 to 16, in every 24 h|1 h|",
        "repair held until <b>",
    ):
        assert row in shown["model"]
    for topic in ("Shutdowns that renew", "Call-outs", "Shared load", "Planned outages"):
        assert topic in shown["assumptions"]


def test_the_report_of_a_flight_leads_with_its_reliability(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "pictures", lambda *_: [])
    flight = simcore.simulate(simcore.load(example_files()["phased_flight"]), seed=1)
    simcore.report(flight, tmp_path / "r.html")
    assert "a mission of 12 h with no system failure is 98." in Page(tmp_path / "r.html")["answer"]


def test_a_saved_result_and_a_checkpoint_hold_the_model_and_its_phases(tmp_path):
    system, file = parse_model(PLANT), tmp_path / "run.nc"
    simcore.simulate(system, histories=20, seed=1, checkpoint=file)
    resumed = simcore.simulate(system, histories=40, seed=1, checkpoint=file)
    write_result(resumed, tmp_path / "out.nc")
    for saved in map(simcore.load_result, (file, tmp_path / "out.nc")):
        assert parse_model(saved.attrs["model"]) == system
        assert saved.phase_failures.sel(stat="value").to_series().to_dict() == {
            "=Day": 1,
            "Night": 0,
            "Mains": 0,
        }
    write_result(resumed, tmp_path / "out.csv")
    rows = pd.read_csv(tmp_path / "out.csv").set_index("variable")
    assert rows.loc["phase_failures", "phase"].tolist() == ["'=Day", "Night", "Mains"]
    assert {"shutdown", "off shift", "restart"} <= set(rows.loc["downtime_by_cause", "cause"])


def test_a_sweep_can_leave_out_a_call_out(tmp_path, capsys):
    (tmp_path / "m.yaml").write_text(PLANT)
    file = shlex.quote(str(tmp_path / "m.yaml"))
    assert run(f"sweep {file} --vary crews.Mains.call_out=null,1 --histories 20 --json") == 0
    found = json.loads(capsys.readouterr().out)["variables"]["mean_availability"]["value"]
    assert found == pytest.approx([1 - 25 / 46, 1 - 26 / 46])


def test_a_sweep_over_a_phase_gives_each_choice_its_mission(tmp_path, monkeypatch):
    grid = simcore.sweep(parse_model(PLANT), {"phases.Mains.duration": [2, 8]}, histories=20)
    assert grid["mission"].values.tolist() == [40, 46]
    monkeypatch.setattr(page, "pictures", lambda *_: [])
    simcore.report(grid, tmp_path / "r.html")
    shown = Page(tmp_path / "r.html")
    assert "--mission" not in shown["command"]
    assert "histories of" not in shown["status"]
    assert "from 40 to 46" in shown["results"]
