"""How the trains of a system share the work: ``2x50%``, ``3x50% standby`` or ``2oo3``."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from simcore.formats.equipment.words import sense_of

_SHARES = re.compile(r"(?i)(\d{1,6})\s*[x×*]\s*(\d{1,6}(?:[.,](\d{1,20}))?)\s*%")
_VOTE = re.compile(r"(?i)(\d{1,6})[\s-]*(?:oo|out[\s-]of|of|sur|parmi|/)[\s-]*(\d{1,6})")
_SMALLEST_PART = 12


class Arrangement(NamedTuple):
    trains: int | None
    percentage: Fraction | None = None
    """What each train passes."""
    need: int | None = None
    """How many must work, where no percentage says so."""
    dormancy: float | None = None
    """None unless it is a standby group."""

    def running(self, demand: Fraction | int) -> int:
        """How many trains it takes to meet a demand in per cent, or all if they cannot."""
        if self.percentage is None or self.trains is None:
            return self.need or 1
        return min(math.ceil(demand / self.percentage), self.trains)


def read_arrangement(cell: str) -> Arrangement:
    found = _SHARES.search(cell) or _VOTE.search(cell)
    words = cell.replace(found[0], " ") if found else cell
    sense = sense_of(words, "arrangement")
    if not (sense or (found and not re.search(r"[\w%]", words))) or (found and sense == "series"):
        raise ValueError("is no arrangement. Write it like 2x50%, 3x50% standby or 2oo3")
    dormancy = {"standby": 0.0, "hot": 1.0}.get(sense or "")
    if not found:
        return Arrangement(1 if sense == "series" else None, need=1, dormancy=dormancy)
    if found.re is _VOTE:
        if not 0 < int(found[1]) <= int(found[2]):
            raise ValueError(f"needs {found[1]} of {found[2]} trains. In 2oo3, 2 of 3 must work")
        return Arrangement(int(found[2]), need=int(found[1]), dormancy=dormancy)
    percentage = _unrounded(Fraction(found[2].replace(",", ".")), len(found[3] or ""))
    if not (int(found[1]) and percentage):
        raise ValueError("passes nothing")
    return Arrangement(int(found[1]), percentage, dormancy=dormancy)


def _unrounded(percentage: Fraction, decimals: int) -> Fraction:
    """33% and 33.3% stand for a third, or else three such trains would never meet the demand."""
    parts = (Fraction(100, count) for count in range(1, _SMALLEST_PART + 1))
    return next((p for p in parts if 0 <= p - percentage < Fraction(1, 10**decimals)), percentage)
