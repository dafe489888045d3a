"""Files in the layouts of public data sets and of common tools' exports.

The Weibull values are the maxima of SciPy's likelihood. The times of growth.csv are those of
ReliaSoft's published example of the Crow-AMSAA model.
"""

from pathlib import Path

import pytest

import simcore

EXPORTS = Path(__file__).parents[2] / "cases" / "logs" / "exports"
LIVES = [(5, 4880)]
FIRST, SECOND = (5, 3395, 4.875), (4, 3220, 4)
WITH_PLANNED_STOPS = [(5, 3391, 4.875)]
EVERY_40_DAYS = (2, 1920, 2)
LONE_STOP = (0, 0, 2)


@pytest.mark.parametrize(
    ("name", "shape", "scale"),
    [
        ("flag_decimal", 1.58693, 2930.04),
        ("flag_header", 1.58693, 2930.04),
        ("age_beside_time", 1.58693, 2930.04),
        ("flag_in_mode", 2.70046, 113.824),
        ("late_entry", 3.24125, 53.3165),
        ("interval_codes", 2.11269, 128.321),
        ("readout", 1.20921, 1328.34),
        ("interval_words", 1.4299, 42.1954),
        ("interval_one_per_row", 1.25343, 25.2575),
        ("unit_dates", 2.54461, 47594.3),
        ("kilocycles", 2.19531, 140.152),
        ("two_lists", 1.35681, 247.027),
    ],
)
def test_fits(name, shape, scale):
    found = simcore.fit(EXPORTS / f"{name}.csv")
    assert found.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=2e-5)
    assert found.model_line


def test_a_lone_rising_column_is_cumulative_for_a_power_law(read, totals):
    assert totals(read(EXPORTS / "growth.csv", repairable=True)) == [(22, 620)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("machine_id.csv", [(3, 6000), (3, 7200), (3, 7200)]),
        ("cumulative_ages.csv", [(3, 1200), (2, 1500)]),
        ("kind_predictive.csv", [(2, 2889, 4)]),
        ("overlapping_stops.csv", [(2, 468, 5)]),
        ("two_lists.csv --column time=1", [(4, 1140)]),
        ("interval_one_per_row.csv --column period_start=1 --column period_end=2", [(5, 131)]),
        ("r03_age.csv", LIVES),
        ("r02_status12.csv --code 2=failed", LIVES),
        ("status12.csv --code 2=failed", [(3, 3003)]),
        ("motor.csv --code 1=failed", [(3, 18876)]),
        ("mtb02_censor_0_is_censored.csv --code 1=failed", LIVES),
        ("mtb02_censor_0_is_censored.csv --code 0=failed", [(3, 4880)]),
        ("r06_fustat.csv", LIVES),
        ("sheet14_german_life.csv", LIVES),
        ("r05_valveseat.csv", [(0, 761), (1, 667), (2, 667), (1, 667)]),
        ("gmao01_coswin.csv", WITH_PLANNED_STOPS),
        ("gmao05_two_types.csv", WITH_PLANNED_STOPS),
        ("max03_worktype.csv", WITH_PLANNED_STOPS),
        ("pm01.csv --code PM01=failure --code PM02=maintenance", [(2, 1916, 2)]),
        ("sap08_breakdown_flag.csv", [FIRST]),
        ("breakdown_maint.csv", [(3, 1920, 2)]),
        ("floc.csv", [EVERY_40_DAYS] * 2),
        ("libelle.csv", [EVERY_40_DAYS] * 2),
        ("blank_eq.csv", [EVERY_40_DAYS, LONE_STOP, LONE_STOP]),
        ("sheet11_german.csv", [(4, 3229, 4), (5, 3385, 4.875)]),
        ("eq_zero.csv", [(2, 1915, 3)]),
        ("sap04_dates_dur.csv", [(5, 3385, 4.875)]),
        ("sap10_start_dur.csv", [FIRST]),
        ("sheet18_unit_column.csv", [(4, 2160, 6.8125)]),
        ("tage2.csv --time-unit h", [(3, 2880, 4)]),
        ("dias.csv", [(3, 120, 1 / 6)]),
        ("sheet22_daily.csv", [(3, 592, 3)]),
        ("sheet07_dups_dates.csv", [(5, 3385, 4.875)]),
        ("wpp01_grouped.csv", [(7, 8090)]),
        ("wpp01_grouped.csv --column time=3", [(7, 8090)]),
        ("wpp02_interval.csv", [(14, 5600)]),
        ("wpp02_interval.csv --column time=4", [(14, 5600)]),
        ("max02_db.csv", [SECOND, FIRST]),
        ("max02_db.csv --column stop=ACTSTART", [SECOND, FIRST]),
        ("sap06_german.csv", [FIRST]),
        ("sap06_german.csv --column stop=Störungsbeginn", [FIRST]),
        ("sheet13_spanish_life.csv", LIVES),
        ("sheet13_spanish_life.csv --column time=Horas", LIVES),
        ("sap11_one_off.csv", [SECOND, FIRST, LONE_STOP]),
        ("wpp04_plain.csv", LIVES),
        ("mtb04_arbitrary.csv", [(74, 3_120_000)]),
        ("sap03_unconverted.txt", [SECOND, FIRST]),
        ("sap09_open.csv", [(5, 3395, 4.6)]),
        ("sap07_floc.csv", [SECOND, FIRST]),
        ("max05_assetnum.csv", [SECOND, FIRST]),
        ("cm_em_pm.csv", [(2, 1916, 2)]),
        ("max07.xls", [FIRST]),
        ("sheet03_merged.xlsx", [FIRST]),
        ("sheet10_tznames.csv", [FIRST]),
        ("r04_write_table.txt", LIVES),
        ("sheet01_wide.csv", [(4, 1720), (3, 860), (2, 315)]),
        ("sheet12_spanish.csv", [SECOND, FIRST]),
        ("sheet15.xls", [(8, 4880)]),
        ("sheet16.ods", [(8, 4880)]),
        ("notes_sheet.xlsx", [(3, 900)]),
    ],
)
def test_failures_up_times_and_down_times(read, totals, line, expected):
    name, _, flags = line.partition(" ")
    logs = read(EXPORTS / name, flags)
    assert totals(logs) == expected
    assert not any(log.warnings for log in logs)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("r02_status12.csv", "'status'.*--code 2=failed"),
        ("motor.csv", "'cens'.*--code 1=failed"),
        ("mtb02_censor_0_is_censored.csv", "'Censor'.*--code 0=failed"),
        ("pm01.csv", "'Order type'.*--code PM02=maintenance"),
        ("uncached_formulas.xlsx", r":5: .*no stored value.*\n.*:6: .*no stored value"),
    ],
)
def test_questions(read, name, message):
    with pytest.raises(simcore.ModelError, match=message):
        read(EXPORTS / name)
