"""Following what an error or a warning advises leads to the right answer, with no more warnings.

In a case, ``<...>`` is what the user fills in where the message has a word such as HEADER.
"""

import ast
import re
from pathlib import Path

import pytest

import simcore.formats
from simcore import ModelError

TWO_MACHINES = "2025-01-01,P1 | 2025-01-02,P2 | 2025-01-03,P1 | 2025-01-06,P2"
CODED = "Date,{} | 2025-01-01,{} | 2025-01-02,{} | 2025-01-04,{}"
# The log, the flags that were given, the advice that a user who knows the log takes, the answer.
CASES = [
    ("TBF | 515 | 1,320", "", "--decimal .", [(2, 1835)]),
    ("10,1 | 20,0", "", "--decimal .", [(1, 30)]),
    ("Date | 03/04/2025 | 05/04/2025", "", "--dates day-first", [(1, 48)]),
    ("TBF,TTR (min) | 10,30", "", "--time-unit <h>", [(1, 10, 0.5)]),
    ("TBF (Takte),TTR (h) | 10,1", "", "--code Takte=<2h>", [(1, 20, 1)]),
    (
        "Date,Downtime (Schichten) | 2025-01-01,1 | 2025-01-02,2",
        "",
        "--code shifts=<8h>",
        [(1, 16, 12)],
    ),
    ("Time,Unit | 10,h | 1,d | 2,shift", "", "--code shift=<8h>", [(3, 50)]),
    ("TBF_giorni,TTR_h | 2,1", "", "--code giorni=<d>", [(1, 2, 1 / 24)]),
    ("TBF_lathe,TTR_h | 2,1", "", "--time-unit h", [(1, 2, 1)]),
    ("p,q,Status | 10,70.5,F | 20,5,S", "", "--column time=<p>", [(1, 30)]),
    ("Life,zz | 10, | ,25 | 30,", "", "--column time=Life --column suspension_time=zz", [(2, 65)]),
    ("aa,bb | 0,10 | 10,", "", "--column period_start=<aa> --column period_end=<bb>", [(1, 15)]),
    ("Hours,Units,Failed | 4,10,2 | 10,10,3", "", "--column survivors=Units", [(5, 75)]),
    ("Hours,At risk,Failed | 4,10,2 | 10,10,3", "", "--column inspected='At risk'", [(5, 121)]),
    ("Hours,At risk,Failed | 4,10,2 | 10,9,3", "", "--column inspected='At risk'", [(5, 111)]),
    ("Hours,Replaced | 10,1 | 20,0 | 30,1", "", "--code 1=failed", [(2, 60)]),
    ("Hours,State,Pumps | 10,F,1 | 20,S,4 | 30,F,1", "", "--column quantity=Pumps", [(2, 120)]),
    (
        "Hours,truncated | 10,0 | 20,1 | 30,0",
        "",
        "--column state=truncated --code 1=suspended",
        [(2, 60)],
    ),
    (
        "Hours,Comment | 10,0 | 20,1 | 30,0 | 5,1",
        "",
        "--column state=Comment --code 1=failed",
        [(2, 65)],
    ),
    (
        "Date,Area | 2025-01-01,North | 2025-01-02,South | 2025-01-03,North | 2025-01-06,South",
        "",
        "--column machine=Area",
        [(1, 48), (1, 96)],
    ),
    ("L,U,T | 12,14,3 | 5,inf,4 | 20,30,10", "", "--column entry=T", [(2, 26)]),
    ("low,high,w | 0,10,3 | 10,20,2 | 20,,9", "", "--column count=w", [(5, 225)]),
    (
        "Hours,Cause | 10,Seal | 20,No fault found",
        "",
        "--code 'No fault found'=suspended",
        [(1, 30)],
    ),
    (
        CODED.format("PMNUM", "", "PM1004", ""),
        "",
        "--column kind=PMNUM --code blank=failure --code others=maintenance",
        [(1, 72)],
    ),
    (
        "Time,zz | 10, | 20,* | 30,",
        "",
        "--column state=zz --code blank=failed --code others=suspended",
        [(2, 60)],
    ),
    (
        "Hours,Failure date | 10,2025-01-13 | 20,",
        "",
        "--column state='Failure date' --code blank=suspended --code others=failed",
        [(1, 30)],
    ),
    ("Time,Failed/Censored | 10,1 | 20,0 | 30,1", "", "--code 1=failed", [(2, 60)]),
    (
        "Hours,State,Number of cylinders | 10,F,4 | 20,S,6",
        "",
        "--ignore 'Number of cylinders'",
        [(1, 30)],
    ),
    (
        "Hours,Failed,Already run | 10,1,8 | 20,0,13",
        "--column time=Hours",
        "--column entry='Already run'",
        [(1, 9)],
    ),
    (
        "Date,Delay (min) | 2025-01-01,60 | 2025-01-02,120",
        "",
        "--column downtime='Delay (min)'",
        [(1, 23, 1.5)],
    ),
    ("7907,7908 | 10,30 | 25,", "", "--column machine=headers", [(2, 35), (1, 30)]),
    (
        f"Date,Work center | {TWO_MACHINES}",
        "",
        "--column machine='Work center'",
        [(1, 48), (1, 96)],
    ),
    ("Lathe,Mill | 10,30 | 25,", "", "--column machine=headers", [(2, 35), (1, 30)]),
    ("Hours,Cycles,State | 10,105,F | 20,380,S", "", "--column time=Cycles", [(1, 485)]),
    ("Time,Censor | 10,0 | 20,1 | 30,0", "", "--code 0=failed", [(2, 60)]),
    ("time,status | 10,2 | 20,1 | 30,2", "", "--code 2=failed", [(2, 60)]),
    ("Time,Result | 10,P | 20,F | 30,P", "", "--code F=failed", [(1, 60)]),
    ("Time,State | 10,F | 20,S | 30,Lost", "", "--code Lost=suspended", [(1, 60)]),
    ("Time,Status | 10,Closed | 20,Signed | 30,Filed", "", "--ignore Status", [(3, 60)]),
    ("Hours,xq | 10,1 | 20,0 | 30,1", "", "--column state=xq --code 1=suspended", [(1, 60)]),
    ("Hours,xq | 10,1 | 20,0 | 30,1", "", "--column state=xq --code 1=failed", [(2, 60)]),
    ("Hours,xq | 10,ja | 20,nein | 30,ja", "", "--column state=xq --code ja=suspended", [(1, 60)]),
    ("Hours,xq | 10,1 | 20,0 | 30,1", "", "--ignore xq", [(3, 60)]),
    ("Hours,Remark | 10,seal | 20,still running", "", "--column mode=Remark", [(1, 30)]),
    ("Hours,Cause | 10,Seal | 20, | 30,Shaft", "", "--code blank=suspended", [(2, 60)]),
    ("time,status,w | 1,1,2 | 2,0,3", "", "--column quantity=w", [(2, 8)]),
    ("time,status,zz | 10,1,8 | 20,0,13", "", "--column entry=zz", [(1, 9)]),
    ("time,death,age | 1,1,50 | 2,0,64", "", "--column time=age", [(1, 114)]),
    ("Time,Right truncation | 3,10 | 5,8", "", "--ignore 'Right truncation'", [(2, 8)]),
    ("Start,End,Status | 2,10,F | 3,20,S", "", "--column entry=Start --column time=End", [(1, 25)]),
    (
        "Time1,Time2 | 2,10 | 8,20",
        "",
        "--column period_start=Time1 --column period_end=Time2",
        [(2, 20)],
    ),
    ("entry,duration,failed | 10,25,1 | 20,22,0", "", "--column follow_up=duration", [(1, 47)]),
    ("entry,x,failed | 10,5,1 | 20,22,0", "--column time=x", "--column follow_up=x", [(1, 27)]),
    ("days,fail | 10,5 | 20,16", "", "--column period_end=days", [(21, 265)]),
    ("Running hours,Failures | 70,1 | 60,3", "", "--column quantity=Failures", [(4, 250)]),
    ("Hours,Units,Failed | 4,10,1 | 10,20,4", "", "--column inspected=Units", [(5, 218)]),
    (
        "p,q,State | 2,4,Interval | 5,5,Exact",
        "--column time=q",
        "--column period_start=<p> --column period_end=<q>",
        [(2, 8)],
    ),
    ("Lower,zz,yy | 2,4,0.5 | 5,9,7.5", "", "--column period_end=<zz>", [(2, 10)]),
    ("zz,Upper | 2,4 | 5,*", "", "--column period_start=<zz>", [(1, 8)]),
    ("From,To,At risk,zz | 0,10,9,2 | 10,20,7,3", "", "--column count=<zz>", [(5, 135)]),
    ("start,end,zz | 0,10,2 | 10,20,3", "", "--column count=<zz>", [(5, 55)]),
    (
        "Start,End | 0,10 | 0,20 | 4,16",
        "",
        "--column period_start=Start --column period_end=End",
        [(3, 25)],
    ),
    (
        "aa,bb,cc | 10,50,7 | 20,,900",
        "--column suspension_time=bb",
        "--column time=<aa>",
        [(2, 80)],
    ),
    (
        "Unit,Time | A,10 | A,30 | A,50 | B,20 | B,60 | B,70",
        "",
        "--column cumulative=Time",
        [(3, 50), (3, 70)],
    ),
    (
        "Unit,Time | A,10 | A,30 | A,50 | B,20 | B,60 | B,70",
        "",
        "--column life=Time",
        [(3, 90), (3, 150)],
    ),
    (
        "Unit,Time,State | A,1,F | A,3,F | A,5,S | B,2,F | B,6,S",
        "",
        "--column life=Time",
        [(2, 9), (1, 8)],
    ),
    (
        "Date,Operating hours | 2025-01-01,100 | 2025-01-11,140 | 2025-01-22,150 | 2025-02-21,210",
        "",
        "--column meter='Operating hours'",
        [(3, 110)],
    ),
    ("Date,Hours | 2025-01-01,1200 | 2025-01-11,1400", "", "--column meter=Hours", [(1, 200)]),
    (
        "SN,Fitted,Failed | A,2024-01-01,2024-01-02 | B,2024-01-05,",
        "",
        "--end <2024-01-07>",
        [(1, 72)],
    ),
    (
        "Start,End | 2024-01-01,2024-01-04 | 2024-01-02,2024-01-03",
        "",
        "--column installed=Start --column removed=End",
        [(2, 96)],
    ),
    ("aa,bb | 1970,2000 | 1980,2005", "--column installed=aa", "--column removed=<bb>", [(2, 55)]),
    (f"Date,Objet | {TWO_MACHINES}", "", "--column machine=Objet", [(1, 48), (1, 96)]),
    (f"Date,Objet | {TWO_MACHINES}", "--machine P2", "--column machine=<Objet>", [(1, 96)]),
    (CODED.format("Asset", "A", "", "A"), "", "--code blank=above", [(2, 72)]),
    (
        CODED.format("Order type", "PM01", "PM02", "PM01"),
        "",
        "--code PM01=failure --code PM02=maintenance",
        [(1, 72)],
    ),
    (
        CODED.format("Type", "U", "P", "U"),
        "",
        "--code others=failure --code <P=maintenance>",
        [(1, 72)],
    ),
    (
        CODED.format("Cause", "Seal", "Preventive", "Seal"),
        "",
        "--code Preventive=maintenance",
        [(1, 72)],
    ),
    (
        CODED.format("zz", "Z1", "Z2", "Z1"),
        "--code Z1=failure --code Z2=maintenance",
        "--column kind=<zz>",
        [(1, 72)],
    ),
    (CODED.format("Failures", 1, 3, 1), "", "--ignore Failures", [(2, 72)]),
    (CODED.format("zz", 2, 3.5, 0.5), "", "--column downtime=zz", [(2, 66.5, 2)]),
    (
        "Date,Downtime | 2025-01-01,2 | 2025-01-09,0 | 2025-01-12,0 | 2025-01-31,4",
        "",
        "--code 0=none",
        [(1, 718, 3)],
    ),
    (
        "Failed,zz | 2025-01-01,2025-01-02 | 2025-01-11,2025-01-13",
        "",
        "--column restart=zz",
        [(1, 216, 36)],
    ),
    ("Start,End,Duration | 0,4,2 | 10,14,3", "", "--column repair=Duration", [(1, 6, 4)]),
    ("Start,End | 10,12 | 30,33", "--start 50", "--end <80>", [(0, 30)]),
]


def told(read, text, flags):
    try:
        return "\n".join(line for log in read(text, flags) for line in log.warnings + log.reading)
    except ModelError as error:
        return str(error)


def with_advice(flags, advice):
    """A column that is given a new role loses its old one."""
    advice = re.sub("[<>]", "", advice)
    for header in re.findall(r"--column \w+=(\S+)", advice):
        flags = re.sub(rf"--column \w+={header}\b", "", flags)
    return f"{flags} {advice}"


@pytest.mark.parametrize(("text", "flags", "advice", "expected"), CASES)
def test_advice_leads_to_the_right_answer(read, totals, text, flags, advice, expected):
    message = told(read, text, flags)
    for option in re.split(r" (?=--)", advice):
        assert re.sub(" ?<.*", "", option) in message
    logs = read(text, with_advice(flags, advice))
    assert totals(logs) == expected
    assert not any(log.warnings for log in logs)


def advice_in_source():
    """The longest fixed text of each message of the reader that says what to pass."""
    folder = Path(simcore.formats.__file__).parent
    for path in [*folder.glob("logs/*.py"), *folder.glob("tables/*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        inner = {id(part) for n in nodes if isinstance(n, ast.JoinedStr) for part in n.values}
        inner |= {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            texts = [str(part.value) for part in parts if isinstance(part, ast.Constant)]
            if id(node) not in inner and re.search(r"\b[Pp]ass |--code ", "".join(texts)):
                yield max(texts, key=len)


def test_every_message_that_advises_an_option_has_a_case(read):
    messages = "\n".join(told(read, text, flags) for text, flags, _, _ in CASES)
    advised = list(advice_in_source())
    assert len(advised) > 25
    assert [text for text in advised if text not in messages] == []
