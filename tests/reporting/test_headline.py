"""The answer in a study's own terms, and its losses, against figures worked out on paper."""

import math

import pytest

import simcore
from simcore.reporting.durations import spell_duration
from simcore.reporting.headline import headline, headline_table
from simcore.reporting.losses import losses, spell_share
from tests.reporting.production import PLANT, TRIP
from tests.support import parse_model, system_of


def fixed(life, repair, **fields):
    return {"life": {"fixed": life}, "repair": repair, **fields}


def figures_of(system, study=simcore.simulate):
    result = study(system, histories=20, seed=1) if study is simcore.simulate else study(system)
    return {figure.title: figure.value for figure in headline(result, system)}


def losses_of(system):
    return losses(simcore.simulate(system, histories=20, seed=1), system)


def shares(found, level):
    return [(loss.name, round(loss.share, 9)) for loss in found.rankings[level]]


@pytest.mark.parametrize(
    ("amount", "unit", "words"),
    [
        (175200, "h", "20 years"),
        (8760, "hours", "1 year"),
        (18, "months", "1.5 years"),
        (730, "jours", "2 years"),
        (8736, "h", "8736 h"),
        (4380, "h", "4380 h"),
        (175200, "cycles", "175200 cycles"),
        (175200, None, "175200"),
    ],
)
def test_whole_years_are_spelled_as_years(amount, unit, words):
    assert spell_duration(amount, unit) == words


def test_a_repaired_plant_is_quoted_for_a_year():
    # Five days down in every 73: 25 days and 5 stops in a year.
    unit = fixed(68, 5, costs={"repair": 3000})
    system = system_of(time_unit="d", mission=730, components={"A": unit}, structure="A")
    assert figures_of(system) == {
        "mean availability": f"{100 * 68 / 73:.5f}%",
        "down time in a year (h)": "600",
        "stops in a year": "5",
        "length of a stop (d)": "5",
        "cost in a year": "15,000",
    }


def test_production_is_quoted_in_days_where_the_mission_has_years():
    parts = {"A": fixed(68, 5, capacity=50), "B": fixed(9000, 1, capacity=50)}
    system = system_of(
        time_unit="d", mission=730, components=parts, structure={"parallel": ["A", "B"]}
    )
    assert figures_of(system)["days lost in a year"] == "12.5"
    table = losses_of(system).table("tag")
    assert (table.header[1], table.written()) == ("days lost in a year", [["A", "12.5", "100%"]])
    short = figures_of(parse_model(PLANT))
    assert short["production availability"] == "84%"
    assert short["lost production in a mission (t)"] == "160"


def test_p90_is_the_ten_percent_quantile():
    # It fails for good at an even time, so its production availability is even from 0 to 1.
    unit = {"life": {"uniform": {"low": 0, "high": 100}}, "capacity": 1}
    system = system_of(mission=100, components={"A": unit}, structure="A")
    result = simcore.simulate(system, histories=40_000, seed=1)
    found = {one.label: one.value for one in headline(result, system)}
    for label, expected in {"P10": 90, "P50": 50, "P90": 10}.items():
        # Four standard errors of the median are 1 point.
        assert float(found[label].rstrip("%")) == pytest.approx(expected, abs=1)


def test_a_power_system_has_its_own_terms_and_a_year_of_52_weeks_is_not_rescaled():
    parts = {"A": fixed(4000, 10, capacity=60), "B": fixed(9000, 1, capacity=60)}
    fields = {"time_unit": "h", "flow_unit": "MW", "mission": 8736, "components": parts}
    fields["structure"] = {"parallel": ["A", "B"]}
    assert list(figures_of(system_of(**fields, demand=100)).items())[:3] == [
        ("LOLE in a year (h)", "20"),
        ("EENS in a year (MWh)", "800"),
        ("shortfalls in a year", "2"),
    ]
    assert "production availability" in figures_of(system_of(**fields))


def test_a_safety_function_has_its_band_and_the_exact_value_beside_it():
    system = parse_model(TRIP)
    result = simcore.simulate(system, histories=2000, seed=1)
    table = headline_table(headline(result, system, simcore.exact(system)), result)
    assert [row[0] for row in table.rows] == ["PFDavg", "SIL band"]
    assert [row[-1] for row in table.rows] == [f"{1 + math.expm1(-0.02) / 0.02:.7g}", "SIL 2"]


def test_an_unrepaired_system_has_its_reliability():
    unit = {"life": {"exponential": {"mean": 87600}}}
    system = system_of(time_unit="h", mission=43800, components={"A": unit}, structure="A")
    assert figures_of(system, simcore.exact) == {
        "reliability over 5 years": f"{100 * math.exp(-0.5):.5f}%",
        "MTTF (years)": "10",
    }


def test_one_long_stop_outranks_many_short_ones_in_the_outermost_blocks():
    # Often is down for 1 at 24, 49 and 74.
    parts = {"Often": fixed(24, 1), "Seldom": fixed(55.5, 6), "Loose": fixed(89.5, 5)}
    blocks = {"Inner": {"series": ["Often"]}, "Outer": {"series": ["Inner", "Seldom"]}}
    blocks["Plant"] = {"series": ["Outer", "Loose"]}
    found = losses_of(system_of(mission=98, components=parts, blocks=blocks, structure="Plant"))
    assert shares(found, "system") == [("Outer", round(9 / 14, 9)), ("Loose", round(5 / 14, 9))]
    assert [name for name, _ in shares(found, "tag")] == ["Seldom", "Loose", "Often"]
    assert found.sentence() == "Outer causes 64% of the down time, and Loose 36%."


def test_modes_are_ranked_with_the_tags_that_have_none():
    found = losses_of(parse_model(PLANT))
    assert shares(found, "mode") == [("Pump", 100 / 160), ("Press/leak", 60 / 160)]
    assert found.rankings["mode"][1].within == "Finishing"


def test_what_no_component_causes_has_a_row_of_its_own():
    unit = fixed(90, 5, capacity=8)
    found = losses_of(system_of(mission=100, demand=10, components={"A": unit}, structure="A"))
    assert found.table("tag").written() == [["A", "40", "17%"], [found.unassigned, "", "83%"]]
    assert found.sentence().startswith("83% of the lost production comes from demand above")


def test_systems_that_share_equipment_say_what_they_add_up_to():
    parts = {"Supply": fixed(90, 5), "A": fixed(500, 1), "B": fixed(500, 1)}
    blocks = {"Left": {"series": ["Supply", "A"]}, "Right": {"series": ["Supply", "B"]}}
    structure = {"parallel": ["Left", "Right"]}
    found = losses_of(system_of(mission=100, components=parts, blocks=blocks, structure=structure))
    assert found.notes[-1].endswith("add up to 200%.")


@pytest.mark.parametrize(
    ("share", "words"), [(1, "100%"), (0.999, "over 99%"), (0.0712, "7.1%"), (1e-5, "under 0.1%")]
)
def test_a_share_never_rounds_to_all_or_nothing(share, words):
    assert spell_share(share) == words
