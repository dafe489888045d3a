"""Each shape of log, against failures, up times and down times worked out by hand."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from simcore import ModelError

LIVES = [
    ("Time,Status | 10,Pass | 20,Fail | 30,Pass", [(1, 60)]),
    ("Time,Event | 10,T | 20,F | 30,T", [(2, 60)]),
    ("Time,Censored | 10,TRUE | 20,FALSE | 30,TRUE", [(1, 60)]),
    ("Time,Censor | 10,C | 20,F | 30,F", [(2, 60)]),
    ("Hours,Still running | 10,no | 20,yes | 30,no", [(2, 60)]),
    ("Hours,Failures | 10,1 | 20,0 | 30,1", [(2, 60)]),
    ("Hours,Failures | 10,1 | 20,2 | 30,1", [(4, 80)]),
    ("Hours,Failed? | 10,Y | 20,N | 30,Y", [(2, 60)]),
    ("Hours,Mode | 10,A | 20,B | 30,C", [(3, 60)]),
    ("Hours,Warranty,Temperature | 10,yes,80 | 20,no,90 | 30,no,85", [(3, 60)]),
    ("time,status,n | 1,1,2 | 2,0,3 | 3,1,1", [(3, 11)]),
    ("Durée;Etat;Nb de pièces | 1;F;2 | 2;S;3", [(2, 8)]),
    ("Hours,Part status,Frequency (Hz) | 10,1,50 | 20,0,60", [(1, 30)]),
    ("Number,Time | 1,10 | 2,25 | 3,30 | 4,70", [(4, 135)]),
    ("Betriebsstunden;Status | 10;ausgefallen | 20;in Betrieb", [(1, 30)]),
    ("Lebensdauer [Lastwechsel];Bruch | 100;ja | 200;nein", [(1, 300)]),
    ("Vida útil (días);Estado;Cantidad | 10;Fallo;2 | 20;Censurado;3", [(2, 80)]),
    ("Cycles | <6 | 10 | >20 | 30+ | 40*", [(2, 103)]),
    ("Time,Unit,State | 10,h,F | 2,d,S", [(1, 58)]),
    ("TBF,Unit,Repair,Unit | 10,d,12,h | 20,d,1,d", [(2, 30, 0.75)]),
    ("TBF,Month | 10,1 | 25,1 | 30,2", [(3, 65)]),
    ("Date,TBF (h),Repair (h) | 2025-01-01,,2 | 2025-01-11,238,3", [(1, 238, 3)]),
    ("Failure times,Suspension times | 10,50 | 20, | 35,", [(3, 115)]),
    ("TBF Pump 1 (h),TBF Pump 2 (h) | 10,30 | 25,", [(2, 35), (1, 30)]),
    ("age_in,age_out,failed | 2,10,1 | 3,20,0 | 0,30,1", [(2, 55)]),
    ("start,stop,event | 2,10,1 | 3,20,0 | 0,30,1", [(2, 55)]),
    ("Alter bei Eintritt;Alter;Ausfall | 2;10;1 | ;20;0", [(1, 28)]),
    ("entry,exit,time,death | 70,80,10,1 | 60,90,30,0", [(1, 40)]),
    ("entry,time,death | 70,10,1 | 60,30,0", [(1, 40)]),
    ("Time,Running | 10,0 | 20,1 | 30,0 | 40,0", [(3, 100)]),
    ("Time,Group | 10,Failed | 20,Survivor | 30,Failed", [(2, 60)]),
    ("Time,Event | 10,Failure | 50,End of test | 30,Failure | 20,End of test", [(2, 110)]),
    ("Hours,Removal reason | 10,Failure | 20,Scheduled | 30,Failure", [(2, 60)]),
    ("Hours,Failed,Censored | 10,1,0 | 20,0,1 | 30,1,0", [(2, 60)]),
    ("Stunden;Ausfall (1=ja, 0=nein) | 10;1 | 20;0 | 30;1", [(2, 60)]),
    ("Heures;Défaillance (1) / Suspension (0) | 10;1 | 20;0 | 30;1", [(2, 60)]),
    ("time,status,wt.loss | 10,1,-2 | 20,0,3", [(1, 30)]),
    ("Hours,Diameter | 10,20 | 25,30", [(2, 35)]),
    ("Failures,,Suspensions, | Time,Qty,Time,Qty | 10,2,50,3 | 20,1,,", [(3, 190)]),
    ("Pump 1,,Pump 2, | TBF,TTR,TBF,TTR | 10,2,30,3 | 20,4,,", [(2, 30, 3), (1, 30, 3)]),
    ("TBF P-101,TBF P-102 | 10,30 | 25,", [(2, 35), (1, 30)]),
]
INTERVALS = [
    ("Start,End | *,10 | 10,20 | 15,15 | 20,*", [(3, 55)]),
    ("Time1,Time2,Freq | .,10,2 | 10,20,3 | 20,.,5", [(5, 155)]),
    ("left,right | 0,10 | 10,20 | 20,inf", [(2, 40)]),
    ("Von;Bis;Anzahl | 0;10;2 | 10;20;3 | 20;99999;5", [(5, 155)]),
    ("Interval,Failures | <10,2 | 10-20,3 | >20,5", [(5, 155)]),
    ("time,time2,event | 10,20,3 | 15,NA,0 | 12,NA,1 | 6,NA,2", [(3, 45)]),
    ("entry,lower,upper | 4,,10 | 0,10,20 | 5,20,", [(2, 33)]),
    ("Inspection time,Failed,Removed | 10,2,1 | 20,3,4", [(5, 145)]),
    ("Readout,At risk,Failures | 10,50,2 | 20,45,3", [(5, 10 + 30 + 45 + 840)]),
    ("Hours,Units at risk,Failed | 10,20,1 | 20,19,0 | 30,19,1", [(2, 570)]),
    ("time,n.risk,n.event,n.censor | 5,10,1,0 | 8,9,1,2 | 12,6,2,4", [(4, 101)]),
    ("hours,inspected,failed | 4,10,1 | 10,20,4", [(5, 2 + 36 + 20 + 160)]),
    ("Hours,Entered,zz | 10,20,2 | 20,18,3 | 30,15,1", [(6, 10 + 45 + 25 + 420)]),
    ("time,n.risk,n.event,n.censor | 5,3,1,0 | 8,2,0,1 | 12,1,1,0", [(2, 25)]),
    ("Time,Cumulative failures,Sample size | 10,2,9 | 20,5,9", [(5, 135)]),
    ("lower,upper,event | 10,10,1 | 10,20,0 | 30,inf,0", [(2, 55)]),
    ("Time,Cumulative failures | 10,2 | 20,5", [(5, 55)]),
]
UNITS = [
    ("Installed,Failed | 2024-01-01,2024-01-03 | 2024-02-01,2024-02-04", [(2, 120)]),
    (
        "SN,Fitted,Failed on,Last seen | A,2024-01-01,2024-01-02, | B,2024-01-05,,2024-01-07",
        [(1, 72)],
    ),
    ("Pose;Dépose;Motif | 13/01/24;14/01/24;Panne | 14/01/24;16/01/24;Préventif", [(1, 72)]),
    ("Pipe,Laid,Seen,Failed | A,2024-01-01,2024-01-04,1 | B,2024-01-02,2024-01-04,0", [(1, 120)]),
    ("Install year,Failure year,Last seen year | 1970,2000, | 1980,,2005", [(1, 55)]),
    ("Asset,Install year,Failure year | a,1970,2000 | b,1980,2005", [(2, 55)]),
    ("Asset,Commissioned,Failed | P,2020-01-01,2024-01-11 | P,2020-01-01,2024-01-12", [(1, 24)]),
]
CUMULATIVE = [
    ("Unit,Event,Age | 1,E,50 | 1,F,10 | 1,F,30 | 2,F,20 | 2,E,60", [(2, 50), (1, 60)]),
    ("System,Age,Cost | 1,10,9 | 1,30,4 | 1,50,0 | 2,20,7 | 2,60,0", [(2, 50), (1, 60)]),
    ("System,Age,Censor | 1,10,0 | 1,30,0 | 1,50,1 | 2,20,0 | 2,60,1", [(2, 50), (1, 60)]),
    ("id,Days,Replacements | 1,10,1 | 1,30,2 | 1,50,0 | 2,20,1 | 2,60,0", [(3, 50), (1, 60)]),
    ("Qz,Miles,State | a,1,F | a,3,F | a,4,F | a,5,S | b,2,F | b,6,S", [(3, 5), (1, 6)]),
    ("Truck,Odometer,Type | A,10,Repair | A,50,End | B,20,Repair | B,60,End", [(1, 50), (1, 60)]),
    ("System,Age,End of observation | A,10,50 | A,30,50 | B,20,60", [(2, 50), (1, 60)]),
    ("Failure,Cumulative hours | 1,10 | 2,30 | 3,50", [(3, 50)]),
    ("Unit,TBF,State | 1,10,F | 1,30,F | 1,50,S | 2,20,F | 2,60,S", [(2, 90), (1, 80)]),
]
STOPS = [
    (
        "Date,Planned,Downtime (h) | 2025-01-01,No,1 | 2025-01-02,Yes,3 | 2025-01-04,No,1",
        [(1, 68, 1)],
    ),
    ("Date,A1,B2 | 2025-01-01,2,0 | 2025-01-02,0,1 | 2025-01-03,4,3", [(1, 46, 3), (1, 23, 2)]),
    ("Pump A,Pump B | 2025-01-01,2025-01-05 | 2025-01-02,2025-01-07", [(1, 24), (1, 48)]),
    ("Date,Hours down | 2025-01-01,1 | 2025-01-02,0 | 2025-01-03,24 | 2025-01-04,5", [(1, 47, 15)]),
    ("Date,Run hours,Failure | 2025-01-01,20,1 | 2025-01-02,24,0 | 2025-01-03,18,1", [(2, 62)]),
    (
        "Stop,Start | 2025-01-01 08:00,2025-01-01 10:00 | 2025-01-02 10:00,2025-01-02 12:00",
        [(1, 24, 2)],
    ),
    ("Datum;von;bis | 01.01.2025;08:00;10:00 | 02.01.2025;10:00;12:00", [(1, 24, 2)]),
    ("Date,Time down,Time up | 2025-01-01,08:00,10:00 | 2025-01-02,10:00,12:00", [(1, 24, 2)]),
    ("EQUNR;AUSVN;AUZTV;AUSZT | 0010;20250101;080000;2 | 10;20250102;100000;4", [(1, 24, 3)]),
    ("Date,Hours,Status | 2025-01-01,2,CLOSE | 2025-01-02,5,CAN | 2025-01-03,4,COMP", [(1, 46, 3)]),
    ("Machine,Date | A,2025-01-01 | ,2025-01-02 | B,2025-01-02 | ,2025-01-04", [(1, 24), (1, 48)]),
    ("Year,Month,Day,Hour,Minute | 2025,1,13,8,30 | 2025,1,14,9,0", [(1, 24.5)]),
    ("Date,Hours,Minutes | 2025-01-01,1,30 | 2025-01-02,2,0", [(1, 22.5, 1.75)]),
    ("Date,DT_MIN | 2025-01-01,90 | 2025-01-02,120", [(1, 22.5, 1.75)]),
    ("Date out,Date in | 2025-01-01,2025-01-02 | 2025-01-11,2025-01-14", [(1, 216, 48)]),
    (
        "Start (UTC),End (CET) | 2025-01-01 08:00,2025-01-01 10:00 | "
        "2025-01-02 08:00,2025-01-02 12:00",
        [(1, 23, 2)],
    ),
    (
        "Date,Run hours,Down hours | 2025-01-01,20,4 | 2025-01-02,24,0 | 2025-01-03,22,2",
        [(2, 66, 3)],
    ),
    (
        "Date,Event | 2025-01-01,Failure | 2025-01-02,Repaired | 2025-01-05,Failure | "
        "2025-01-08,Repaired",
        [(1, 72, 48)],
    ),
    (
        "CHANGEDATE,ISRUNNING | 2025-01-01,0 | 2025-01-02,1 | 2025-01-05,0 | 2025-01-08,1",
        [(1, 72, 48)],
    ),
    ("timestamp,asset | 1735718400,A | 1735754400,A", [(1, 10)]),
    ("Date | 29.03.2025 08:00 MEZ | 30.03.2025 08:00 MESZ", [(1, 23)]),
    ("Date,Time zone | 2025-03-29 08:00,CET | 2025-03-30 08:00,CEST", [(1, 23)]),
    ("Start,End | 2025-01-01 08:00,2025-01-01 10:00 | 2025-01-02 10:00,ongoing", [(1, 24, 2)]),
    ("Date;Etat | 13/01/2025;Panne | 14/01/2025;Marche | 17/01/2025;Panne", [(1, 72, 24)]),
    (
        "From,To,State | 2025-01-01,2025-01-03,Running | 2025-01-03,2025-01-04,Fault | "
        "2025-01-04,2025-01-05,Running",
        [(1, 72, 24)],
    ),
    (
        "Start,End,Type | 0,2,Failure | 10,20,Preventive | 12,14,Failure | 13,16,Failure | "
        "50,53,Failure",
        [(2, 38, 3)],
    ),
]


@pytest.mark.parametrize(("text", "expected"), LIVES + INTERVALS + UNITS + CUMULATIVE + STOPS)
def test_a_clean_log_is_read_with_no_warning(read, totals, text, expected):
    logs = read(text)
    assert totals(logs) == expected
    assert [log.warnings for log in logs] == [()] * len(logs)


def test_each_kind_of_censoring_has_its_bounds(read):
    (log,) = read("Lower,Upper,Censoring | 5,5,Left | 5,9,Interval | 7,7,Exact | 3,8,Right")
    assert sorted(zip(log.low, log.high, strict=True)) == [(0, 5), (5, 9), (7, 7), (8, np.inf)]


def test_units_in_service_before_the_start_enter_late(read):
    rows = "Fitted,Failed | 2024-01-01,2024-01-21 | 2024-01-15, | 2024-01-01,2024-01-05"
    (log,) = read(rows, "--start 2024-01-11 --end 2024-01-31 --time-unit d")
    assert np.c_[log.entry, log.low, log.high].tolist() == [[10, 20, 20], [0, 16, np.inf]]
    assert log.up_time == 26


def test_an_observed_period_with_no_zone_is_in_that_of_the_log(read):
    (log,) = read("Date | 2025-01-01T08:00+05:00", "--start 2025-01-01 --end 2025-01-02")
    assert log.low.tolist() == [8, 16]


def test_an_open_last_stop_lasts_to_the_end(read):
    assert read("Start,End | 10,12 | 30,", "--start 0 --end 100")[0].up_time == 28


@pytest.mark.parametrize(
    ("text", "flags", "modes"),
    [
        (
            "Time,Mode | 1,Seal | 2,Suspended | 3,seal | 4,Shaft",
            "",
            ["Seal", None, "Seal", "Shaft"],
        ),
        ("Time,State,Cause | 1,F,Seal | 2,S,Seal | 3,F,", "", ["Seal", None, None]),
        (
            "time,status | 1,1 | 2,0 | 3,2",
            "--code 0=suspended --code others=failed",
            ["1", None, "2"],
        ),
        ("Meter,Cause | 10,A | 20,B | 40,C", "--end 50", ["B", "C", None]),
        ("Start,End,Cause | 1,2,A | 10,12,B | 10,11,A", "--start 0", ["A", "A + B"]),
    ],
)
def test_modes_go_with_their_lives(read, text, flags, modes):
    assert read(text, flags)[0].modes.tolist() == modes


@pytest.mark.parametrize(("header", "lives"), [("Time", [10, 20, 30]), ("TBF", [10, 30, 60])])
def test_rising_times_of_a_repairable_system_are_its_ages(read, header, lives):
    assert read(f"{header} | 10 | 30 | 60", repairable=True)[0].low.tolist() == lives


def test_a_meter_gives_a_repairable_system_its_age(read):
    (log,) = read("Odometer | 120 | 300 | 410", "--start 50", repairable=True)
    assert (log.entry.tolist(), log.low.tolist()) == ([50, 0, 0], [120, 180, 110])


@pytest.mark.parametrize(
    ("header", "lives"), [("Part,Hours,Removal reason", [10, 20, 30]), ("Line,TBF,Type", [10, 50])]
)
def test_planned_work_ends_the_life_of_a_part_and_pauses_a_machine(read, header, lives):
    (log,) = read(f"{header} | A,10,Unscheduled | A,20,Scheduled | A,30,Unscheduled")
    assert (log.low.tolist(), log.failures) == (lives, 2)


def test_only_the_formulas_that_matter_need_a_stored_value(read, totals, tmp_path):
    def book(*rows):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        workbook.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    assert totals(read(book(["Hours"], [10], [25], ["=SUM(A2:A3)"]))) == [(2, 35)]
    stops = ["2025-01-01", "2025-01-02", "=B2-A2"], ["2025-01-04", "2025-01-05", "=B3-A3"]
    assert totals(read(book(["Start", "End", "Duration"], *stops))) == [(1, 48, 24)]
    with pytest.raises(ModelError, match=r":2: 'Downtime'.*no stored value"):
        read(book(["Start", "Created", "Downtime"], *stops))


def test_an_unknown_word_beside_a_duration_is_not_taken_for_hours(read, totals):
    text = "Date,Downtime,Unit | 2025-01-01,1,jornada | 2025-01-02,2,jornada"
    assert "--column unit=Unit" in read(text)[0].warnings[0]
    with pytest.raises(ModelError, match="--code jornada="):
        read(text, "--column unit=Unit")
    assert totals(read(text, "--column unit=Unit --code jornada=8h")) == [(1, 16, 12)]


def test_lists_in_memory(read, totals):
    assert totals(read({"failures": [10, 20], "right_censored": [50]})) == [(2, 80)]
    assert totals(read(pd.DataFrame({"T": [1.125, 2], "E": [True, False]}))) == [(1, 3.125)]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("Time,State | 1,F", "--code PM01=failure", "--code pm01 is in no column"),
        ("Time,State | 1,F", "--code F=brokn", "unknown meaning"),
        ("Time,State | 1,F", "--ignore Stat", "Did you mean 'State'"),
        ("Time,Note | 1,2", "--column survivors=2 --column restart=1", "recognised|does not go"),
        ("System,Age,Event | A,,F | A,30,F | A,50,End", "", ":2: .*empty cell"),
        ("Hours | 10 | 20 S", "", ":3: .*or a suspension"),
        ("Date | 2025-01-01 08:00 XYZT", "", ":2: .*unknown time zone"),
        ("Hours,At risk,Failed | 1,9,2 | 2,8,3", "", ":2: .*does not follow"),
        (
            "Fitted,Failed | 2024-01-01,2024-02-01 | 2024-03-01,2024-02-02 | 2024-01-05,2024-03-01",
            "",
            ":3: .*before it starts",
        ),
    ],
)
def test_refusals(read, text, flags, message):
    with pytest.raises(ModelError, match=message):
        read(text, flags)
