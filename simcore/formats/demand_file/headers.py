"""What the headers of a demand's table say: which hold times, and in what unit the flow is."""

import re
import unicodedata

from simcore.formats.tables.units import multiple_in, unit_named
from simcore.formats.tables.words import fold
from simcore.model.units import SECONDS

_TIME = frozenset(
    fold(
        "t time timestamp stamp date datetime temps horodate zeit uhrzeit datum fecha tiempo"
    ).split()
)
_COUNTER = frozenset(
    fold("step timestep period interval index row id n no nr pas période schritt periodo").split()
)
_QUALIFIER = frozenset(
    fold("of the start end ending beginning from to local utc gmt cet elapsed number de du").split()
)
_DEMAND = frozenset(
    fold("demand load flow power output demande charge débit last bedarf demanda carga").split()
)
_AMOUNT = r"(?:[kmns]{0,2}m3|[mk]?l|k?g|k?t|te|ton(?:ne)?s?|bbl|gal|lb|ft3|[kmg]j|units|parts|pcs)"
_FLOW_UNIT = re.compile(
    r"(?<![^\W_])(?:[kmgt](?:wh?|var?)|w(?=\W*$)|p\.?u|mmscfd|[kb]?bo?pd|gpm|lpm|tp[hd]|cfm"
    rf"|(?:{_AMOUNT}|(?<=[(\[])\w+) ?(?:/|[ _]per[ _]) ?[^\W\d_]+|{_AMOUNT}_[hds]|m3[hds]?)"
    r"(?![^\W_])|%"
)


def names_times(header: str) -> bool:
    """Such as ``Time (h)``, ``Hour ending`` or ``Step``, and not ``Hourly load`` or ``m³/h``."""
    words = [word for word in fold(header).split() if word not in _QUALIFIER]
    is_known = (word in _TIME | _COUNTER or unit_named(word) in SECONDS for word in words)
    return bool(words) and "/" not in header.lower().replace("date/", "") and all(is_known)


def unit_of_times(header: str) -> str | None:
    """One of ``SECONDS``, "" for the model's own, or None for a mere count of the rows."""
    words = fold(header).split()
    if unit := next(filter(SECONDS.__contains__, map(unit_named, words)), None):
        return unit
    if not _COUNTER.isdisjoint(words) or _TIME.isdisjoint(words):
        return None
    return "d" if any(word.startswith("dat") for word in words) else ""  # a spreadsheet's dates


def score(header: str, wanted: str | None) -> int:
    words = fold(header).split()
    if wanted and words[: len(fold(wanted).split())] == fold(wanted).split():
        return 2 if len(words) < len(fold(wanted).split()) + 3 else 1
    if not _DEMAND.isdisjoint(words):
        return 2 if len(words) < 3 else 1
    return 2 * (names_times(header) and not (unit_named(header) and len(header) < 4))


def is_flow_unit(text: str) -> bool:
    return bool(_FLOW_UNIT.fullmatch(_plain(text).strip("()[] ")))


def without_unit(header: str) -> str:
    return _FLOW_UNIT.sub(" ", _plain(header))


def other_unit(header: str, flow_unit: str, step_unit: str) -> str | None:
    """The unit in a header, if it is not ``flow_unit``, or that times a step of ``step_unit``."""
    if multiple_in(header) != multiple_in(f"({flow_unit})"):
        return "another multiple"
    found = [*_FLOW_UNIT.finditer(_plain(header))]
    if not (found and flow_unit) or f"({_plain(flow_unit)})" in _plain(header):
        return None
    own, stated = _spelling(flow_unit), _spelling(found[-1][0])
    amount = own.removesuffix(step_unit) if "/" in flow_unit else own + step_unit
    return None if stated in (own, amount) else "another unit"


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("^", "").lower()


def _spelling(unit: str) -> str:
    """One for ``m³/h``, ``m3 per hour`` and ``m3h``."""
    parts = re.split(r" ?/ ?|[ _]per[ _]|_|(?<=^t)p(?=[hd]$)", _plain(unit).strip())
    return "".join([parts[0], *(unit_named(part) or part for part in parts[1:])])
