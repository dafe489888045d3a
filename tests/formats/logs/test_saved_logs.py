"""Logs as people save them, against running times worked out by hand."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import ModelError
from simcore.formats.logs import ReadingOptions, read_logs
from simcore.model import limits


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "log.csv"

    def write(text, encoding="utf-8"):
        path.write_text(text, encoding=encoding)
        return path

    return write


@pytest.mark.parametrize(
    ("text", "failures", "up_time"),
    [
        ("N°;TBF;TTR\n-;h;min\n1;10;30\n2;20;60", 2, 30),
        ("Bilan\nHeures;Coût\n10;5\n20;6", 2, 30),
        ("TBF;TTR\n10;1\n20;2\nTotal;30;3\nMTBF (h);15\nMax;20", 2, 30),
        ("Machine;TBF\nA;10\nA;20\nA Total;30", 2, 30),
        ("Cause;TBF\nArrêt total;10\nFuite;20", 2, 30),
        ("TBF (milliers d'heures)\n1,5\n2,5", 2, 4000),
        ("TBF (x1000 h)\n1.5\n2.5", 2, 4000),
        ("N°;TBF;TTR\n1;10;1\n2;20;2\n3;;\n4;;", 2, 30),
        ("TBF;TBF cumulé\n10;10\n20;30", 2, 30),
        ("Time,Censored\n10,\n20,x\n30,", 2, 60),
        ("Date;Durée (h)\n20250113;2\n20250201;1", 1, 19 * 24 - 2),
        ("Date;Heure;Durée\n45670;08:00;2\n45671;09:00;1", 1, 23),
        ("515 740 165", 3, 1420),
        ("TBF;TTR;Nombre de techniciens;Qté pièces;Statut\n10;1;2;4;OK\n20;2;3;1;OK", 2, 30),
        ("Compteur (km)\n12 000\n15 500\n21 000", 2, 9000),
        ("Temps;Survivants\n0;100\n10;90\n20;70", 30, 10 * 5 + 20 * 15 + 70 * 20),
        ("Mois;Nombre de pannes\n1;3\n2;\n3;1", 4, 3 * 0.5 + 2.5),
        ("Début;Fin\n45670,25;45670,5\n45672,5;45672,75", 1, 48),
        ("Date;Durée\n13 janvier 2025;2\n1er février 2025;3\n03-mars-25;1", 2, 49 * 24 - 5),
        ('Date,Downtime (hrs)\n"Mar 3, 2025",2\n"March 5, 2025",3', 1, 46),
        ("Du;01/01/2025;au;31/01/2025\nDébut;Fin\n13/01/25;14/01/25\n16/01/25;17/01/25", 1, 48),
    ],
)
def test_failures_and_up_time(save, text, failures, up_time):
    (log,) = read_logs(save(text))
    assert (log.failures, log.up_time) == (failures, up_time)


@pytest.mark.parametrize(
    ("header", "failed"),
    [
        ("Censure (0 = censuré)", 20),
        ("Status (1=censored)", 10),
        ("Status (0=failed 1=censored)", 10),
        ("Etat (panne=0)", 10),
        ("Censored", 10),
        ("Status", 20),
    ],
)
def test_a_header_says_what_its_digits_mean(save, header, failed):
    (log,) = read_logs(save(f"Time;{header}\n10;0\n20;1"))
    assert log.low[np.isfinite(log.high)].tolist() == [failed]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,end\n0,10\n10,20\n20,30", "no running time"),
        ("515 740 165\n915 320 330", "one number or several"),
        ("Date;Nombre de pannes\n2025-01-01;1\n2025-02-01;3", ":3: .*one date"),
        ("Heures de marche;Nombre de pannes\n700;1\n650;3", ":3: .*their sum"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(ModelError, match=message):
        read_logs(save(text))


def test_a_column_worked_out_from_the_times_is_no_repair_time(save):
    assert read_logs(save("TBF;F(t)\n10;0,2\n20;0,5"))[0].repairs is None


def test_a_fit_takes_the_header_s_scale_and_states(save):
    path = save("Life (x1000 h);Status (1=censored)\n1;0\n2;1\n3;0\n4;0")
    assert simcore.fit(path, law="exponential").mtbf == pytest.approx(10_000 / 3)


def test_a_chosen_meter_stands_for_the_dates(save):
    path = save("Date;Compteur (h)\n13/01/2025;1000\n14/02/2025;1300")
    assert read_logs(path, options=ReadingOptions(columns={"meter": 2}))[0].up_time == 300


def test_kinds_of_stop_give_both_availabilities(save):
    stops = [
        "10;12;Mécanique",
        "20;23;Réparation préventive",
        "30;31;Changement de série",
        "40;45;Attente pièces",
        "50;54;Arrêt non prévu",
        "60;65;Nettoyage",
    ]
    result = simcore.indicators(save("\n".join(["Début;Fin;Type", *stops])), start=0, end=100)
    value = result.sel(stat="value")
    assert (value.mtbf, value.mttr) == (40, 3)
    assert float(value.intrinsic_availability) == pytest.approx(80 / 90)
    assert float(value.operational_availability) == pytest.approx(80 / 100)


def test_logs_have_their_own_size_limit(save, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 3)
    assert read_logs(save("10\n20"))[0].up_time == 30
    monkeypatch.setattr(limits, "LOG_BYTES", 3)
    with pytest.raises(ModelError, match="larger than the limit"):
        read_logs(save("10\n20"))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    minutes=st.lists(st.tuples(st.integers(1, 10**5), st.integers(1, 3000)), min_size=1),
    spelling=st.sampled_from(["%d/%m/%Y %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%y %Hh%M"]),
    mark=st.sampled_from(";,\t"),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
    newest_first=st.booleans(),
)
def test_dated_stops_give_back_their_times(save, minutes, spelling, mark, encoding, newest_first):
    start = datetime(2024, 1, 1)
    moments = [start + timedelta(minutes=int(n)) for n in np.cumsum(minutes)]
    cells = [moment.strftime(spelling) for moment in moments]
    rows = [mark.join(pair) for pair in zip(cells[::2], cells[1::2], strict=True)]
    text = "\n".join([f"Arrêt{mark}Redémarrage", *(rows[::-1] if newest_first else rows)])
    options = ReadingOptions(start=start, dates="day-first", time_unit="min")
    (log,) = read_logs(save(text, encoding), options=options)
    assert np.column_stack([log.low, log.outages]) == pytest.approx(np.array(minutes))
