"""The French and English words of headers, units, states and kinds of stop."""

import re
import unicodedata

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "weeks": 604_800}
SECONDS |= {"months": 730 * 3600, "years": 8760 * 3600}
_UNITS = {
    "s": "s|secs?|seconde?s?",
    "min": "mn|mins?|minutes?|mm ss",
    "h": "h|hrs?|hours?|heures?|hh? mm(?: ss)?",
    "d": "d|j|jrs?|days?|jours?",
    "weeks": "weeks?|sem|semaines?",
    "months": "months?|mois",
    "years": "years?|yrs?|ans?|annees?",
    "km": "kms?|kilomet(?:re|er)s?|kilometrage",
    "miles": "miles?",
    "cycles": "cycles?",
}
_STOP = "debut|start(?:ed)?|begin|from|stop(?:ped)?|arret|down|panne|failure|failed|defaillance"
_RESTART = (
    "fin|end(?:ed)?|restart(?:ed)?|remise|reprise|redemarrage|restored?|repaired|resumed?|"
    "retour|return(?:ed)?|back|up|finish(?:ed)?|to|retablissement|cloture|completed"
)
_FAILURES = "failures?|failed|pannes?|defaillances?|defaillants?|breakdowns?|avaries?|defauts?"
_NUMBER = "nb|nbre?|nombre|number|count|no of"
_SUSPENDED = r"censor\w*|censur\w*|suspen\w*"
# The first that fits wins. An empty role is a column that must not pass for another.
_HEADERS = {
    "time": r"m?tbf|m?ttf|tbfs|bon fonctionnement|between|entre|up ?times?|(?:to|until) fail\w*|"
    r"avant (?:la )?(?:panne|defaillance)|duree de vie|life ?times?|inter ?arrival",
    "": r"couts?|costs?|prix|price|comment\w*|description|remarques?|notes?|observations?|"
    r"attente|wait\w*|delai|delay|taux|rate|technici[ea]ns?|intervenants?|operat(?:eu|o)rs?",
    "meter": r"cumul\w*(?! (?:des? )?(?:fail|pann|defail))|compteur|meter|odometer|horametre",
    "survivors": r"surviv\w*|at risk|restants?|remaining|en vie",
    "period_start": r"^(?:de|du|lower|low)$|borne inf\w*|lower bound|last inspect\w*",
    "period_end": r"^(?:a|au|upper|high)$|borne sup\w*|upper bound",
    "kind": r"^(?!.*(?:machine|equip))(?:.* )?(?:type|kind|nature|categor\w+|motif|reason)",
    "suspended": _SUSPENDED,
    "state": r"state|status|etat|statut|event|evenement|f s|f or s|outcome|^(?:failed|delta)$",
    "count": rf"(?:{_NUMBER}) (?:\w+ )?(?:{_FAILURES})|(?:{_FAILURES}) count|"
    r"^(?:failures|pannes|defaillances|defaillants|breakdowns|avaries)(?: ni?)?$",
    "quantity": rf"quantit\w+|qty|qte|effectifs?|freq\w*|^(?:{_NUMBER}|ni|units|weight)$|"
    r"(?:nombre|nb|number) (?:d|de|of) \w+",
    "restart": r"^(?:(?:date|heure|time) )?(?:de |of )?(?:fin|end)|(?:end|fin)$",
    "stop": r"^(?:(?:date|heure|time) )?(?:de |of )?(?:debut|start)|(?:start|debut)$",
    "repair": r"m?ttr|repairs?|reparations?|depannage|(?:duree|temps) (?:\w+ )?interventions?",
    "downtime": r"down ?times?|m?dt|outage|immobilisation|indisponibilite|time down|ta|"
    r"(?:duree|temps|heures) (?:\w+ ){0,2}(?:arrets?|panne)|(?:stop|stoppage) duration",
    "life": r"fonctionnement|marche|running|run ?time|operating|life|lives|age|vie|mileage",
    "machine": r"machines?|equipe?ments?|assets?|materiel|appareil|vehic\w+|engin|tag|repere|"
    r"installation|device|^(?:unit|unite|ligne|line|pump|pompe|system|systeme)(?: id| name)?$",
    "period": r"periode?s?|class(?:es?)?|interval(?:le)?s?|tranches?",
    "duration": r"durees?|durations?|temps|times?|t|distance|values?|valeurs?",
}
_STATES = {
    "failed": rf"f|d|p|ko|hs|fail|{_FAILURES}|defaillante?s?|en panne|broken|dead|casse\w*|"
    r"rupture|exact|uncensored|non censure\w*|complete?|correcti\w+",
    "suspended": rf"s|c|rc|ok|susp|(?:right )?(?:{_SUSPENDED})|surviv\w+|running|working|alive|"
    r"en (?:service|marche|fonctionnement|cours|vie)|in service|still \w+|removed|retire\w*|"
    r"(?:not |un|non )(?:failed|defaillante?)|no failure|preventi\w+",
    "yes": "1|yes|y|oui|o|true|vrai|x",
    "no": "0|no|n|non|false|faux",
}
_PLANNED = "planned|scheduled|planifiee?|programmee?|prevue?"
# These mean a failure only where no other word says that the stop was planned.
_TROUBLES = (
    r"repair|reparation|me[ck]h?ani\w+|electr\w+|hydrauli\w+|pneumati\w+|fuite|leak|bourrage|jam"
)
_KINDS = {
    "logistics": r"logisti\w+|attente|wait\w*|spares?|approvisionnement",
    "failure": rf"{_FAILURES}|correcti\w+|curati\w+|unplanned|unscheduled|fault|cm|"
    rf"(?:non|not) (?:{_PLANNED})|imprevue?|fortuite?|break down|depannage|casse",
    "changeover": r"change ?over|changements?|reglages?|set ?up|tool change",
    "maintenance": rf"preventi\w+|maintenance|entretien|pm|inspection|revision|{_PLANNED}|"
    r"overhaul|visite|graissage",
    "operating": r"operat\w+|exploitation|production|pause|break|idle|manque|nettoyage|cleaning|"
    r"organisation\w*",
}
_MONTHS = ["jan", "fe[bv]", "mar", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|aou"]
_MONTHS += ["sep", "oct", "nov", "dec"]


def fold(text: str) -> str:
    """Lower-case words with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def _has(pattern: str, folded: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", folded))


def _named(text: str, patterns: dict[str, str]) -> str | None:
    folded = fold(text)
    return next((name for name, words in patterns.items() if re.fullmatch(words, folded)), None)


def unit_named(word: str) -> str | None:
    return _named(word, _UNITS)


def state_named(word: str) -> str | None:
    return _named(word, _STATES)


def kind_named(text: str) -> str | None:
    folded = fold(text)
    kinds = (*_KINDS.items(), ("failure", _TROUBLES))
    return next((kind for kind, words in kinds if _has(words, folded)), None)


def legend_in(header: str) -> dict[str, str]:
    """The states that a header such as ``Status (1 = censored)`` gives to digits."""
    folded, name = fold(header), r"((?:non |not |en |in )?[a-z]+)"
    if folded[-1:].isdigit():
        found = [pair[::-1] for pair in re.findall(rf"{name} (\d)\b", folded) if "=" in header]
    else:
        found = re.findall(rf"\b(\d) (?:if |si |for |pour )?{name}", folded)
    states = {digit: state_named(word) for digit, word in found}
    return {digit: state for digit, state in states.items() if state in ("failed", "suspended")}


def multiple_in(header: str) -> int:
    """The 1000 of ``TBF (x1000 h)`` or ``milliers de km``."""
    folded = fold(header)
    if _has("millions?|(?:x ?)?1 ?000 ?000", folded) or re.search(r"10(?:⁶|\^6)", header):
        return 1_000_000
    scaled = re.search(r"(?:[(\[]|\b[xX]|[×*]|\b[ei]n) ?(?:1[ ,]?000(?!\d)|10³|10\^3)", header)
    return 1000 if scaled or _has("milliers?|thousands?|kh|kcycles", folded) else 1


def month_named(word: str) -> int | None:
    return next((n for n, start in enumerate(_MONTHS, 1) if re.match(start, fold(word))), None)


def unit_in(header: str) -> str | None:
    """The unit of ``TBF (j)``, ``tbf_h`` or ``Heures d'arrêt``."""
    words = fold(re.sub(r"\b[dDsS]['’]|(?<=\w)\(s\)|[fFdD]/[sS]", " ", header)).split()
    if words[-2:] == ["mm", "ss"] and words[-3:-2] not in (["h"], ["hh"]):
        return "mm:ss"
    # A lone letter within a header is more often an article than a unit.
    candidates = [" ".join(words[-3:]), " ".join(words[-2:]), *words[-1:]]
    candidates += [word for word in reversed(words) if len(word) > 1 or word in "hj"]
    return next(filter(None, map(unit_named, candidates)), None)


def meaning_of(header: str) -> str | None:
    """What a header suggests that its column holds."""
    if re.match(r"\w ?\(ti?\)", header):  # F(t) and the like were worked out from the times
        return ""
    bare = fold(re.sub(r"[(\[].*?[)\]]", " ", header))
    for text in (bare, fold(header)):
        for meaning, words in _HEADERS.items():
            if _has(words, text):
                return "meter" if meaning == "time" and "cumul" in text else meaning
    if bare in ("from", "to"):
        return side_of(header)
    if unit_in(header):
        return "downtime" if _has("arrets?|down|stop", bare) else "duration"
    return "state" if re.fullmatch(_FAILURES, bare) else side_of(header)


def side_of(header: str) -> str | None:
    """Whether a header, over dates or times of day, speaks of the stop or of the restart."""
    folded = fold(header)
    if _has(_RESTART, folded):
        return "restart"
    return "stop" if _has(_STOP, folded) else None


def is_time_of_day(header: str) -> bool:
    folded = fold(header)
    return meaning_of(header) in ("stop", "restart") or (
        meaning_of(header) != "time"
        and _has("heure|time|hour", folded)
        and not _has("duree|duration|down time|repair time|to repair|running|operating", folded)
    )


def is_up_time(header: str) -> bool:
    return _has("marche|fonctionnement|running|operating|run ?time|up ?time", fold(header))


def is_total(text: str) -> bool:
    total = r"(?:sous |sub ?|grand )?tota(?:l|ls|ux)(?: .*)?|somme|sum|cumul"
    summary = r"moyennes?|mean|average|mtbf|mttr|ecart type|mediane?|m(?:in|ax)(?:i|imum)?"
    bare = fold(re.sub(r"\(.*?\)", " ", text))
    return bool(re.fullmatch(rf"{total}|(?:{summary})(?: (?:{summary}))?", bare))
