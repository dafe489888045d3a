"""The workbooks that ``simcore examples`` offers. They are made when they are asked for."""

import csv
from pathlib import Path

from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS
from simcore.formats.equipment.writer import Rows, settings_rows

_PUMP = """\
P-101{0},Feed pump,Feed,{0},{1},Seal leak,60,,,,16,48,70%,,Mechanics,Seal kit,,1500,Invented
P-101{0},Feed pump,Feed,{0},,Bearing wear,,,2.5,4,24,,,,Mechanics,,,4000,Invented"""
_COMPRESSOR = """\
K-201{0},Compressor,Compression,{0},{1},Breakdown,,3,,,4 d,,,,Mechanics,,,25000,Invented
M-201{0},Motor,Compression,{0},,Winding fault,,8,,,48,,,,Electricians,,,8000,Invented"""
_METER = "FT-301{0},Flow meter,Metering,{0},{1},,5,,,,6,,,,Electricians,,6,500,Invented"
_TEMPLATE = {
    EQUIPMENT: [
        "Tag,Description,System,Train,Arrangement,Failure mode,Rate (per 1e6 h),MTBF (y),Shape,"
        "Scale (y),MTTR (h),Delay (h),Output,Capacity,Crew,Spare,Test interval (months),"
        "Repair cost,Source",
        "F-101,Strainer,Feed,,,,40,,,,4,,,120%,Mechanics,,,200,Invented",
        *map(_PUMP.format, "AB", ["2x120% standby", ""]),
        *map(_COMPRESSOR.format, "AB", ["2x50%", ""]),
        *map(_METER.format, "ABC", ["2oo3", "", ""]),
    ],
    "Crews": [
        "Crew,Size,Call-out (h),Shift start,Shift end,Days a week",
        "Mechanics,2,,,,",
        "Electricians,1,2,8:00,16:00,5",
    ],
    "Spares": ["Spare,Stock,Lead time (d)", "Seal kit,2,30"],
    "Tanks": ["Tank,After,Volume,Start,Fill,Draw", "Feed drum,Feed,800 m³,100%,,"],
    "Shutdowns": [
        "Shutdown,Every (y),First (y),Duration (d),Stops,Renews,Cost",
        "Turnaround,4,,14,Feed; Compression,yes,300000",
    ],
}
_SETTINGS = {
    "Mission": "10 y",
    "Flow unit": "m³/h",
    "Demand": 200,
    "Shortfall cost": "15 / m³",
    "Safety function": "no",
}


def sheets_of_list(file: Path, title: str) -> dict[str, Rows]:
    """An example's list, less the comment on its first line, for a mission of 20 years."""
    listed = file.read_text(encoding="utf-8").partition("\n")[2]
    return {EQUIPMENT: _rows(listed), SETTINGS: settings_rows({"Name": title, "Mission": "20 y"})}


def sheets_of_template(title: str) -> dict[str, Rows]:
    sheets = {kind: _rows("\n".join(lines)) for kind, lines in _TEMPLATE.items()}
    sheets[SETTINGS] = settings_rows(dict.fromkeys(FIELDS[SETTINGS]) | _SETTINGS | {"Name": title})
    return {kind: sheets[kind] for kind in FIELDS}


def _rows(text: str) -> Rows:
    rows = csv.reader(text.splitlines())
    return [
        [float(c) if c.replace(".", "").isdecimal() else c or None for c in row] for row in rows
    ]
