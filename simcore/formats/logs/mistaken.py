"""Dated logs that look like a list of stops, and are something else."""

import re

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.dates import is_date
from simcore.formats.logs.roles import mostly
from simcore.formats.logs.table import Table

_RESTARTED = re.compile(
    r"(?:re)?start(?:ed)?|(?:re)?demarrage|(?:re)?mise en \w+|(?:en )?marche|reprise|up|running"
)
_STOPPED = re.compile(r"stop(?:ped)?|arret|down|(?:en )?panne|fail(?:ed|ure)|breakdown")
_INSTALLED = re.compile(r"\b(?:install\w*|mise en service|in service|pose|montage|fitted)\b")
_SAMPLE = 200


def refuse_other_dated_logs(table: Table) -> None:
    """For a log with neither restarts nor durations, in which every row would be a failure."""
    way_out = "If each row is one stop, pass --column stop=HEADER"
    dated = [column for column in table.columns if mostly(column, is_date)]
    for column in table.columns:
        texts = {cell: words.fold(cell) for cell in set(column.cells[:_SAMPLE])}
        if any(map(_STOPPED.fullmatch, texts.values())):
            restarts = [cell for cell, text in texts.items() if _RESTARTED.fullmatch(text)]
            cause = f"is a restart. Put it on the row of its stop. {way_out}"
            table.refuse_cells(column, np.isin(column.cells[:_SAMPLE], restarts), cause)
    for column in dated if len(dated) > 1 else ():
        if _INSTALLED.search(words.fold(column.header)) and len(set(column.cells)) > 1:
            raise table.error(
                f"{column} may begin each unit's life. Give the lives in a column. {way_out}"
            )
