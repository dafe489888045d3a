"""The sheets beside the list."""

import datetime

import pytest

from simcore import Crew, Fixed, Shutdown, SparePool, series, standby, tank
from tests.formats.equipment.lists import (
    PUMPS,
    as_xlsx,
    book_of,
    loaded,
    refusal,
    saved,
    with_warnings,
)

LIST = """
    Tag,System,Train,Arrangement,MTBF (y),MTTR (h),Crew,Spare
    A,Feed,A,3x60% standby,1,8,Fitters,Seal
    B,Feed,B,,1,8,Fitters,Seal
    C,Feed,C,,1,8,Fitters,Seal
    K,Export,,,2,24,,
"""
RESOURCES = {"Crews": "Crew,Size\nFitters,2", "Spares": "Spare,Stock,Lead time\nSeal,1,2 weeks"}


def plant(**sheets):
    return as_xlsx(LIST, **RESOURCES | sheets)


@pytest.mark.parametrize(
    "settings",
    [
        "Mission,20 y\nwarm_up,30 d\nAuthor,Reliability\nSafety function,yes",
        "Study\nSetting,Value,Unit\nMission,20,years\nWarm-up,720,h\nBy,Reliability\nSIF,1",
        "Mission (y),Warm-up (d),Author,Safety function\n20,30,Reliability,TRUE",
        "Durée,20,ans\nMise en régime,30,j\nAuteur,Reliability\nFonction de sécurité,oui",
    ],
)
def test_settings_stand_in_rows_or_in_columns(settings):
    system = loaded(plant(Settings=settings))
    assert (system.mission, system.warm_up, system.safety_function) == (175_200, 720, True)
    assert system.study.author == "Reliability"


def test_a_date_and_a_revision_become_text():
    book = book_of(PUMPS, Settings="Date,\nRevision,2")
    book["Settings"]["B1"] = datetime.date(2025, 3, 14)
    study = loaded(saved(book)).study
    assert (study.date, study.revision) == ("2025-03-14", "2")


def test_all_is_converted_to_the_time_unit():
    system = loaded(plant(Settings="Time unit,d\nMission,3650\nDowntime cost,€100 / h"))
    assert (system.mission, system.downtime_cost, system.time_unit) == (3650, 2400, "d")
    assert (system.components["K"].life.mean, system.components["K"].repair.mean) == (730, 1)


def test_a_study_may_count_in_kilometres():
    text = "Tag,Rate (per 1e6 km),MTBF\nA,4,\nB,,90000"
    a, b = loaded(as_xlsx(text, Settings="Time unit,km")).components.values()
    assert (a.life.rate, b.life.mean) == (4e-6, 90_000)
    assert "Time unit is km" in refusal(as_xlsx("Tag,MTBF (h)\nA,9", Settings="Time unit,km"))


def test_a_demand_in_per_cent_sets_how_many_trains_run():
    system = loaded(plant(Settings="Demand,55%"))
    assert (system.demand, system.blocks["Feed"]) == (55, standby("A", "B", "C"))


def test_a_demand_with_a_unit_is_what_percentages_are_of():
    settings = "Demand,4800 t/d\nShortfall cost,30 €/t"
    system = loaded(plant(Settings=settings, Tanks="Tank,After,Volume (t)\nSilo,Feed,900"))
    assert (system.flow_unit, system.demand, system.shortfall_cost) == ("t/h", 200, 30)
    assert [system.components[tag].capacity for tag in "AK"] == [120, 200]
    assert system.structure.of[1].volume == 900


@pytest.mark.parametrize("place", ["After\n{},feed", "Before\n{},Export", "After\n{},B"])
def test_a_tank_stands_between_systems(place):
    tanks = "Name,Volume,Start,Fill," + place.format("Drum,8 h,25%,10%")
    drum = tank(name="Drum", volume=800, start=200, fill=10)
    assert loaded(plant(Tanks=tanks)).structure == series("Feed", drum, "Export")


def test_crews_spares_and_shutdowns_become_their_keys():
    system = loaded(
        plant(
            Crews="Name,Size,Call-out,From,To,Days a week\nFitters,2,90 min,22:00,6,2",
            Shutdowns='Name,Every (y),Duration (d),Of,Renews,Cost\nBig,4,21,"Feed, K",yes,$5000',
        )
    )
    shifts = {"every": 168, "windows": [[22, 30], [46, 54]]}
    assert system.crews == {"Fitters": Crew(size=2, call_out=1.5, shifts=shifts)}
    assert system.spares == {"Seal": SparePool(stock=1, lead_time=Fixed(336))}
    big = Shutdown(every=35_040, duration=504, of=["Feed", "K"], renews=True, cost=5000)
    assert system.shutdowns == {"Big": big}


@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        (
            "Settings",
            "Name,X\nMission,long",
            "'Settings', row 2, column B 'Mission': 'long' is not",
        ),
        ("Settings", "Name,X\nMission,0 h", "'Settings', row 2, column B 'Mission': must be above"),
        ("Settings", "Demand,5000", "row 1, column B 'Demand': the list has percentages"),
        ("Settings", "Flow unit,MW", "what is 100% in MW?"),
        ("Settings", "Downtime cost,100", "has no unit of time"),
        ("Crews", "Crew,Size\nFiters,2", "'List', row 2, column G 'Crew': 'Fitters' is not in the"),
        ("Crews", "Crew,Size\nFitters,0", "'Crews', row 2, column B 'Size': must be at least 1"),
        ("Crews", "Crew,Size\nFitters,1\nFitters,2", "row 3, column A 'Crew': 'Fitters' is in row"),
        ("Spares", "Spare,Stock\nSeal,1", "'Spares', row 2: this row has no Lead time"),
        ("Tanks", "Tank,Volume\nT,8 h", "where does 'T' stand?"),
        ("Tanks", "Tank,After,Volume\nT,Fed,8 h", "no system or tag 'Fed'. Did you mean 'Feed'?"),
        ("Tanks", "Tank,After,Volume\nT,Feed,8 m³", "so the sheet Settings needs a Demand"),
        ("Tanks", "Tank,After,Volume,Start\nT,Feed,8 h,9 h", "row 2, column D 'Start': must be at"),
        (
            "Shutdowns",
            "Name,Every,Duration\nS,1 d,2 d",
            "row 2, column C 'Duration': must be below",
        ),
    ],
)
def test_an_error_names_its_sheet_and_cell(sheet, text, message):
    assert message in refusal(plant(**{sheet: text}))


@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        ("Settings", "Mission,8760", "this time has no unit, and is taken to be in hours"),
        ("Settings", "Mission,1 y\nClient,X", "the setting 'Client' is not used"),
        ("Settings", "Mission,1 y\nDiscount rate,5%", "row 2, column B 'Discount rate': this set"),
        ("Settings", "Setting,Value,Case 2\nMission,1 y,2 y", "the column C 'Case 2' is not used"),
        ("Crews", "Crew,Size\nFitters,1\nIdle,1", "'Crews', row 3: nothing uses Idle"),
        ("Tanks", "Tank,After,Volume\nT,Export,8 h", "passes no more than the demand"),
        ("Tanks", "Tank,After,Volume\nT,Feed,400", "this meets the demand for 4 h"),
        ("Shutdwns", "Name,Every\nS,1 y", "NOT USED, and what it holds may change the answer. Did"),
    ],
)
def test_a_likely_slip_is_warned_of(sheet, text, message):
    assert message in with_warnings(plant(**{sheet: text}))[1]
