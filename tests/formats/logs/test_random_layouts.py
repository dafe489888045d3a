"""A known history, written in a random layout, gives its own answer or a question."""

import csv
import random
import re
from datetime import datetime, timedelta

import pytest

from simcore import ModelError
from simcore.formats.logs import read_logs

# For each column: headers that the reader must know, and then one that it cannot.
HEADERS = {
    "time": ["Time", "T", "futime", "Hours", "Laufzeit (h)", "Durée de vie", "Horas", "lifeHours"],
    "entry": ["entry", "Age at entry", "ENTRYAGE", "Eintrittsalter", "Edad de entrada"],
    "state": ["Status", "event", "E", "Etat", "Ausfall", "Estado", "isFailed", "fustat"],
    "quantity": ["Quantity", "Freq", "Number in State", "Anzahl", "Cantidad", "Effectif"],
    "lower": ["lower", "left", "Last Inspected", "Borne inf", "Untergrenze", "Límite inferior"],
    "upper": ["upper", "right", "upperBound", "Borne sup", "Obergrenze", "Límite superior"],
    "machine": ["Machine", "machineID", "ASSETNUM", "Equipo", "Code équipement", "Techn. Platz"],
    "stop": ["Start", "ACTSTART", "Malfunct. start", "Störungsbeginn", "Fecha de parada", "Début"],
    "restart": ["End", "ACTFINISH", "Malfunction end", "Störungsende", "Fecha de arranque", "Fin"],
    "down": ["Downtime (h)", "Breakdown dur.", "Ausfalldauer", "Durée (h)", "Horas de parada"],
    "kind": ["Type", "WORKTYPE", "Type de maintenance", "Auftragsart", "Tipo de trabajo"],
    "installed": ["Installed", "Date de pose", "Einbaudatum", "Fecha de instalación", "dateIn"],
    "removed": ["Removed", "Date de dépose", "Ausbaudatum", "Fecha de retiro", "last_seen"],
}
STATES = [("F", "S"), ("1", "0"), ("1.0", "0.0"), ("Falla", "Suspensión"), ("ja", "nein")]
STATES += [("TRUE", "FALSE"), ("Défaillant", "Censuré"), ("X", "")]
KINDS = [("CM", "PM"), ("Correctif", "Préventif"), ("Störung", "Wartung"), ("EM", "Predictive")]
EXTRAS = {
    "Cost": lambda random: f"{random.uniform(50, 900):.2f}",
    "Technicien": lambda random: random.choice(["day crew", "night crew"]),
    "Description": lambda random: random.choice(["seal leak", "noise, vibration", 'gap of 2"']),
    "Temperature": lambda random: str(random.choice([150, 170, 190])),
}
DATES = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%d/%m/%Y %H:%M",
    "%m/%d/%y %I:%M %p",
    "%d-%b-%Y %H:%M",
]
ZERO = datetime(2021, 1, 13)


def lives(random, size, states, kinds):
    """Each history gives its columns, and its machines' failures and up times."""
    times = [random.randint(400, 40_000) / 4 for _ in range(size)]
    failed = [True, False, *(random.random() < 0.6 for _ in range(size - 2))]
    columns = {"time": times, "state": [states[not each] for each in failed]}
    counts, entries = [1] * size, [0] * size
    if random.random() < 0.3:
        columns["quantity"] = counts = [random.randint(1, 4) for _ in times]
    if random.random() < 0.3:
        columns["entry"] = entries = [random.randint(0, int(time)) for time in times]
    rows = list(zip(times, entries, counts, failed, strict=True))
    return columns, [(sum(n * f for *_, n, f in rows), sum((t - e) * n for t, e, n, _ in rows))]


def intervals(random, size, states, kinds):
    lows = [0, *(random.randint(20, 900) for _ in range(size - 1))]
    highs = [low + random.randint(1, 300) for low in lows[:-2]]
    mark = random.choice(["", "*", "NA"])
    columns = {"lower": [mark, *lows[1:]], "upper": [*highs, mark, mark]}
    return columns, [(size - 2, (sum(lows[:-2]) + sum(highs)) / 2 + sum(lows[-2:]))]


def unit_dates(random, size, states, kinds):
    columns, _ = lives(random, size, states, kinds)
    starts = [ZERO + timedelta(hours=random.randint(0, 9000)) for _ in range(size)]
    ends = [at + timedelta(hours=life) for at, life in zip(starts, columns["time"], strict=True)]
    failures = columns["state"].count(states[0])
    dated = {"installed": starts, "removed": ends, "state": columns["state"]}
    return dated, [(failures, sum(columns["time"]))]


def stops(random, size, states, kinds):
    rows, expected = [], []
    planned_share = random.choice([0, 0.3])
    for machine in random.sample(["P-101", "P-102", "4711"], random.randint(1, 3)):
        at, failures, up_time = ZERO, -1, 0
        for number in range(size):
            run, down = random.randint(100, 2000), random.randint(1, 40) / 4
            planned = number > 0 and random.random() < planned_share
            at += timedelta(hours=run)
            rows.append((machine, at, at := at + timedelta(hours=down), down, kinds[planned]))
            failures, up_time = failures + (not planned), up_time + run * (number > 0)
        expected.append((failures, up_time))
    random.shuffle(rows)
    names = ("machine", "stop", "restart", "down", "kind")
    columns = dict(zip(names, zip(*rows, strict=True), strict=True))
    columns.pop(random.choice(["restart", "down", None]), None)
    if not planned_share:
        del columns["kind"]
    return columns, expected


def write(path, random, *, obscure):
    """Writes a history. If ``obscure``, one header or one pair of codes means nothing."""
    history = random.choice([lives, lives, intervals, unit_dates, stops, stops])
    codes = obscure and history is not intervals and random.random() < 0.3
    states = random.choice([("2", "1"), ("A", "B"), ("1", "2")] if codes else STATES)
    kinds = random.choice([("PM01", "PM02"), ("ZK", "ZV"), ("1", "2")] if codes else KINDS)
    columns, expected = history(random, random.randint(6, 20), states, kinds)
    hidden = random.choice(list(columns)) if obscure and not codes else None
    table = {"Qzx" if k == hidden else random.choice(HEADERS[k]): v for k, v in columns.items()}
    size = len(next(iter(table.values())))
    for header in random.sample(list(EXTRAS), random.randint(0, 2)):
        table[header] = [EXTRAS[header](random) for _ in range(size)]
    mark, spelling = random.choice(",;\t|"), random.choice(DATES)

    def cell(value):
        text = value.strftime(spelling) if isinstance(value, datetime) else str(value)
        return text.replace(".", ",") if mark == ";" and re.fullmatch(r"\d+\.\d+", text) else text

    headers = random.sample(list(table), len(table))
    with path.open(
        "w", encoding=random.choice(["utf-8-sig", "utf-16", "cp1252"]), newline=""
    ) as file:
        file.write(random.choice(["", "", "Plant history\r\n\r\n", "# exported\n"]))
        writer = csv.writer(file, delimiter=mark, quoting=random.choice([0, csv.QUOTE_ALL]))
        writer.writerow(random.choice([str, str, str.upper, str.lower])(h) for h in headers)
        writer.writerows(zip(*(map(cell, table[header]) for header in headers), strict=True))
    return sorted(expected)


def outcome(path, expected):
    """Whether the answer is "right", a "question", or wrong in silence."""
    try:
        logs = read_logs(path)
    except ModelError as error:
        return "question" if "--" in str(error) else str(error)
    if any("--" in warning for log in logs for warning in log.warnings):
        return "question"
    found = sorted((log.failures, round(log.up_time, 6)) for log in logs)
    return "right" if found == expected else f"{found} for {expected}"


@pytest.mark.parametrize(("obscure", "fewest_right"), [(False, 146), (True, 10)])
def test_the_same_answer_or_a_question(tmp_path, obscure, fewest_right):
    path, right = tmp_path / "log.csv", 0
    for seed in range(150):
        found = outcome(path, write(path, random.Random(seed), obscure=obscure))
        assert found in ("right", "question"), f"seed {seed}"
        right += found == "right"
    assert right >= fewest_right
