"""What the columns of a list mean."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import simcore
from simcore import Exponential, Fixed, Weibull, k_of_n, parallel, series, standby
from simcore.formats.equipment.fields import FIELDS
from simcore.formats.equipment.words import meanings_of
from simcore.formats.logs.reader import read_logs
from simcore.model.value import given_fields
from tests.formats.equipment.lists import PUMPS, as_csv, loaded, refusal, tidy, with_warnings

ROOT = Path(__file__).parents[3]
PER_MILLION_HOURS = (
    "(per 1e6 h)|[FPMH]|per million hours|(/10⁶ h)|(10^-6/h)|(x10-6 /h)|(E-6/h)|(/Mh)|(f/10^6h)|"
    "(failures per 10^6 hrs)|(1e-6 h^-1)|(par million d'heures)|(per 1E+06 h)|(10⁻⁶ h⁻¹)|"
    "（ｐｅｒ 1e6 h）|(per 1 000 000 h)"
)


def only(header, cells):
    return loaded(as_csv(f"Tag,{header}\nA,{cells}")).components["A"]


def trains(arrangement, count, more=""):
    rows = "".join(f"{tag},S,{tag},{arrangement},5000,8\n" for tag in "ABCDEF"[:count])
    return as_csv(f"Tag,System,Train,Arrangement,MTBF (h),MTTR (h)\n{rows}{more}")


def test_the_platforms_list_is_its_model_file():
    listed = loaded(ROOT / "models/platform.csv")
    written = simcore.load(ROOT / "benchmarks/workloads/platform.yaml")
    bare = {n: one.model_copy(update={"description": None}) for n, one in listed.components.items()}
    same = listed.model_copy(update={"components": bare, "name": written.name, "mission": 175_200})
    assert repr(same) == repr(written)  # which, unlike equality, has the order
    assert listed.components["21-PA-001B"].description == "Pump"


@pytest.mark.parametrize(
    ("header", "cell", "rate"),
    [
        *[(f"Rate {unit}", "25", 25e-6) for unit in PER_MILLION_HOURS.split("|")],
        ("λ (1/h)", "2.5E-05", 25e-6),
        ("Rate (/h)", '"2,500E-05"', 25e-6),
        ("FIT", "25000", 25e-6),
        ("failure_rate_per_year", "0.219", 25e-6),
        ("Failures/yr", "0.219", 25e-6),
        ("Taux de défaillance (/an)", "0.219", 25e-6),
        ("Rate (per 1000 h)", "0.025", 25e-6),
        ("Rate", "25 FPMH", 25e-6),
        ("Rate", "2.5 x 10^-5 /h", 25e-6),
        ("Rate (FIT)", "0.219 / y", 25e-6),
        ("Rate", "0", 0),
    ],
)
def test_a_rate_is_converted_exactly(header, cell, rate):
    assert only(header, cell).life == Exponential(rate=rate)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("MTBF (d)", "1.5"),
        ("mttf_hours", "36"),
        ("MTBF in days", "1.5"),
        ("MTBF / h", "36"),
        ("MTBF (1000 h)", "0.036"),
        ("MTBF (y)", "36 h"),
        ("MTBF", "1 d 12 h"),
        ("MTBF", "36:00"),
        ("MTBF (jours)", "1.5"),
    ],
)
def test_a_time_is_converted_to_hours(header, cell):
    assert only(header, cell).life == Exponential(mean=36)


@pytest.mark.parametrize("sheet", FIELDS)
def test_each_title_stands_for_its_own_column(sheet):
    assert [min(meanings_of(title, sheet)).title for title in FIELDS[sheet]] == list(FIELDS[sheet])


def test_the_optional_columns_become_their_keys():
    part = only(
        "Beta,Eta (y),MTTR (h),Repair law,Delay (d),Test interval,Repair cost (k€),Source",
        "2,3,8,fixed,2,6 months,1.5,Site records",
    )
    assert given_fields(part) == {
        "source": "Site records",
        "life": Weibull(shape=2, scale=26_280),
        "repair": Fixed(8),
        "logistic_delay": Fixed(48),
        "inspection": simcore.Inspection(every=4380),
        "costs": simcore.Costs(repair=1500),
    }


@pytest.mark.parametrize(
    ("arrangement", "count", "block", "capacity"),
    [
        ("2x50%", 2, parallel("A", "B"), 50),
        ("2 × 100 %", 2, parallel("A", "B"), 100),
        ("3x50% standby", 3, standby("A", "B", "C", need=2), 50),
        ("3x60% (Stand-by)", 3, standby("A", "B", "C", need=2), 60),
        ("2x100% hot standby", 2, standby("A", "B", dormancy=1), 100),
        ("3x33%", 3, parallel("A", "B", "C"), 100 / 3),
        ("4x33.3% secours", 4, standby(*"ABCD", need=3), 100 / 3),
        ("1x100%", 1, series("A"), 100),
        ("2oo3", 3, k_of_n("A", "B", "C", need=2), None),
        ("1 out of 2", 2, parallel("A", "B"), None),
        ("2oo3 standby", 3, standby("A", "B", "C", need=2), None),
        ("duty/standby", 2, standby("A", "B"), None),
    ],
)
def test_an_arrangement_becomes_its_block(arrangement, count, block, capacity):
    system = loaded(trains(arrangement, count))
    assert (system.blocks["S"], system.components["A"].capacity) == (block, capacity)
    assert system.demand == (capacity and 100)


def test_a_vote_among_percentages_shares_the_demand():
    system = loaded(trains("2oo3", 3, "V,Outlet,,1x100%,5000,8"))
    assert [one.capacity for one in system.components.values()] == [50, 50, 50, 100]
    works = 5000 / 5008
    exact = simcore.exact(system, mission=2000).availability.sel(stat="value")[-1]
    assert exact == pytest.approx((3 * works**2 - 2 * works**3) * works, rel=1e-9)


def test_a_tag_with_no_train_stands_in_series_with_the_trains():
    system = loaded(trains("2x50%", 2, "V,S,,,5000,8"))
    assert system.blocks["S"] == series(parallel("A", "B"), "V")
    assert system.components["V"].capacity == 100


def test_a_list_needs_no_systems():
    text = "Tag,Train,Arrangement,MTBF (h)\nV,,,1\nA,1,1oo2,2\nB,2,,2"
    system = loaded(as_csv(text))
    assert (system.structure, system.blocks) == (series("V", parallel("A", "B")), {})
    assert system.components["V"].repair is None


def test_a_system_may_have_the_name_of_a_tag():
    system = loaded(as_csv("Tag,System,MTBF (h)\nPress,Press,9\nMotor,Press,9"))
    assert system.blocks == {"Press (system)": series("Press", "Motor")}


@pytest.mark.parametrize(("header", "cell"), [("", "70%"), ("", "0.7"), (" (%)", "70")])
def test_an_output_brings_capacities(header, cell):
    part = only(f"MTBF (h),MTTR (h),Delay (h),Output{header}", f"900,6,48,{cell}")
    assert (part.capacity, part.modes["failure"].output) == (100, 0.7)


def test_labels_go_to_the_modes_only_where_they_differ():
    text = """
        Tag,Failure mode,MTBF (h),Description,Source
        A,x,1,Pump,Vendor
        A,y,1,,
        B,x,1,Seal,Vendor
        B,y,1,Shaft,Vendor
    """
    a, b = loaded(as_csv(text)).components.values()
    assert (a.description, a.source, a.modes["x"].source) == ("Pump", None, "Vendor")
    assert (b.description, b.source, b.modes["y"].description) == (None, "Vendor", "Shaft")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" (per 1e6 h)", "", "row 2, column F 'Rate': '2.5' has no unit. Is it per hour"),
        ("(per 1e6 h)", "(h)", "'2.5' is in 'h', which is no unit of a rate"),
        ("MTTR (h)", "MTTR", "row 2, column G 'MTTR': '6' has no unit. Put one in the header"),
        ("MTTR (h)", "MTTR (shifts)", "is in 'shifts', which is no unit of time"),
        ("Leak,2.5", "Leak,often", "row 2, column F 'Rate (per 1e6 h)': 'often' is not a number"),
        ("Leak,2.5", "Leak,-2.5", "'-2.5' is negative"),
        ("Leak,2.5", "Leak,2-3", "'2-3' is not one number"),
        ("(per 1e6 h)", "(per 1e-999 h)", "'2.5' is too large in that unit"),
        ("Leak,2.5", "Leak,1e999", "'1e999' is too large"),
        ("Leak,2.5", "Leak,", "row 2, column F 'Rate (per 1e6 h)': this row has no Rate"),
        ("Leak,2.5", "Leak,2,5", "row 2: this row has more cells than the header"),
        ("Leak,2.5,6,", "Leak,2.5,,3", "column H 'Delay (h)': this has no effect"),
        ("70%\nP-A", "70\nP-A", "row 3, column I 'Output': '70' is above 1"),
        ("70%\nP-A", "170%\nP-A", "'170%' is above 100%"),
        ("2x50%", "3x50%", "row 3, column D 'Arrangement': '3x50%' is for 3 trains, and the"),
        ("2x50%", "", "'Pumps' has 2 trains ('A', 'B') and no Arrangement"),
        ("2x50%", "2x50", "'2x50' is no arrangement"),
        ("2x50%", "3oo2", "needs 3 of 2 trains"),
        ("2x50%", "2x50% warm standby", "is no arrangement"),
        ("Inlet,,", "Inlet,,2x50%", "'Inlet' has none. Name each tag's train"),
        ("M-B,Pumps,B,", "M-B,Pumps,B,1oo2", "Arrangement '1oo2' here, and '2x50%' in row 3"),
        ("M-B,", "V-1,", "row 8, column B 'System': 'V-1' has the System 'Pumps' here"),
        ("M-B,", "M-A,", "row 8, column C 'Train': 'M-A' has the Train 'B' here"),
        ("A,,Bearing", "A,,seal", "row 4, column E 'Failure mode': 'P-A' has the mode 'Seal' in"),
        ("A,,Bearing", "A,,", "row 4, column A 'Tag': 'P-A' is in row 3 too"),
        ("V-1,", ",", "row 2, column A 'Tag': this row has no tag"),
        ("Tag,", "Thing,", "row 1: no column is named Tag"),
        ("Delay (h)", "Repair time (h)", "this gives the MTTR, and so does 'MTTR (h)'"),
        ("Delay (h)", "MTBF (h)", "row 3, column H 'MTBF (h)': this is not 1 over the Rate"),
        ("Delay (h)", "Shape", "give either Rate, or Shape and Scale"),
        ("Delay (h)", "Spare", "'72' needs a Stock and a Lead time"),
        ("Delay (h)", "Capacity", "row 3, column H 'Capacity': the list has percentages"),
    ],
)
def test_an_error_names_its_cell(old, new, message):
    assert old in tidy(PUMPS)
    printed = refusal(as_csv(tidy(PUMPS).replace(old, new)))
    assert printed.startswith("list.csv, row ")
    assert message in printed


def test_a_header_with_no_unit_is_blamed_once():
    assert "\n" not in refusal(as_csv(PUMPS.replace(" (per 1e6 h)", "")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Tag,MTBF (h)\nA,"1,234"', "'1,234' may hold decimals or thousands"),
        ("Tag;MTBF (h)\nA;1.234", "'1.234' may hold decimals or thousands"),
        ("Tag,MTBF (h),Output (%)\nA,9,0.7", "'0.7' may be 0.7% or 70%"),
        ("Tag,MTBF (h)\nA,9\n,7", "row 3, column A 'Tag': this row has no tag"),
        ("Tag,MTBF (h)\nA,9\nFeed pump,", "row 3, column B 'MTBF (h)': this row has no Rate"),
        ("Tag,MTBF (h)\nA,9\nB,0", "row 3, column B 'MTBF (h)': B: must be above 0"),
        ("Tag,Mode,Shape,Scale (h)\nA,x,1,9\nA,y,0,9", "row 3, column C 'Shape': A/y: must be"),
        ("Tag,MTBF (h)", "there are no rows of equipment"),
        ("Machine,Stop,Restart\nP,2024-01-02,2024-01-03\nP,2024-02-02,2024-02-04", "simcore fit"),
    ],
)
def test_what_is_ambiguous_or_impossible_is_refused(text, message):
    assert message in refusal(as_csv(text))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Output", "Vendor", "list.csv: the column 'Vendor' is not used"),
        ("Output", "Quantity", "column I 'Quantity': this column is NOT USED, and what it holds"),
        ("Output", "Beta", "column I 'Beta': this column is NOT USED"),
        ("Output", "Ouptut", "Did you mean 'Output'?"),
        ("Output", "", "the column I is not used"),
        ("Leak,2.5,6", "Leak,2.5,", "row 2, column G 'MTTR (h)': with no MTTR, this failure is"),
        ("Leak,2.5,6", "Leak,2.5 / h,6", "row 2: V-1/Leak: its mean life, 0.4 h, is shorter"),
        (",72,", ",,", "row 3, column I 'Output': this holds only until the repair starts"),
        ("V-1", "# V-1", "row 2, column A 'Tag': this row has figures, so it is used"),
        ("Tag,", "Mission:,20 y\n    Tag,", "row 1: this setting is NOT USED"),
        ("2x50%", "2x40%", "passes 80% at most"),
        ("Delay (h)", "Crew", "no sheet Crews gives the size of '72'"),
        ("M-B,", "m-a,", "'m-a' is not taken for 'M-A' of row 5"),
        ("P-B,Pumps,B,,Bearing", ",Pumps,B,,Bearing", "row 7, column A 'Tag': this row has no tag"),
    ],
)
def test_a_likely_slip_is_warned_of(old, new, message):
    assert message in with_warnings(as_csv(PUMPS.replace(old, new)))[1]


def test_a_list_given_as_a_log_is_recognised():
    with pytest.raises(simcore.ModelError, match=r"equipment list.*simcore run list\.csv"):
        simcore.fit(as_csv(PUMPS))
    with_means = as_csv(PUMPS.replace("Rate (per 1e6 h)", "MTBF (h)"))
    assert "looks like an equipment list" in "".join(read_logs(with_means)[0].warnings)


@pytest.mark.parametrize("name", ["model.csv", "model.txt"])
@pytest.mark.parametrize("original", ["model.yaml", "model.json"])
def test_a_model_file_is_read_whatever_its_name(name, original):
    system = simcore.load(ROOT / "models/radio.yaml")
    simcore.save(system, original)
    assert simcore.load(Path(original).rename(name)) == system


CELLS = st.sampled_from(
    ["", "-", '"', "0", "1e-400", "1:2", "5%", "2oo2", "standby", "Total", "A", "=A1", "1 / 0 h"]
)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 8), CELLS | st.text(max_size=4))))
def test_any_cell_gives_a_model_or_an_error_with_its_place(changes):
    rows = [line.split(",") for line in tidy(PUMPS).splitlines()]
    for row, column, cell in changes:
        rows[row][column] = cell
    try:
        outcome = with_warnings(as_csv("\n".join(map(",".join, rows))))[0].time_unit
    except simcore.ModelError as error:
        outcome = str(error)
    assert outcome == "h" or outcome.startswith("list.csv")
