"""Every consumer's declaration, and the table made from them.

``python -m tests.declarations`` writes that table into docs/reference/features.md.
"""

from collections import defaultdict
from pathlib import Path

from simcore.formats.equipment import writer as equipment_list
from simcore.formats.galileo import writer as galileo
from simcore.formats.open_psa import writer as open_psa
from simcore.model.feature_catalogue import FEATURES
from simcore.solvers.cycle import support as cycle
from simcore.solvers.event import support as event
from simcore.solvers.exact import support as exact
from simcore.solvers.lifetime import support as lifetime
from simcore.solvers.rare import support as rare

CONSUMERS = {
    "event": event.SUPPORT,
    "cycle": cycle.SUPPORT,
    "lifetime": lifetime.SUPPORT,
    "rare": rare.SUPPORT,
    "exact": exact.EXACT,
    "single component": exact.SINGLE_COMPONENT,
    "lumped chain": exact.LUMPED_CHAIN,
    "dynamic chain": exact.DYNAMIC_CHAIN,
    "convolution": exact.CONVOLUTION,
    "two machines": exact.TWO_MACHINES,
    "phased mission": exact.PHASED_MISSION,
    "cut sets": exact.CUT_SETS,
    "importance": exact.IMPORTANCE,
    "Open-PSA": open_psa.SUPPORT,
    "Galileo": galileo.SUPPORT,
    "equipment list": equipment_list.SUPPORT,
}
PAGE = Path(__file__).parents[1] / "docs/reference/features.md"
_MARK = "<!-- The rest is written by `python -m tests.declarations`. -->\n"


def verdicts(support):
    """Each feature that a declaration names, with its entry in the table."""
    lists = {
        "yes": support.supports,
        "if": " ".join(support.partly),
        "–": support.ignores,
        "no": support.declines,
    }
    return [(name, verdict) for verdict, names in lists.items() for name in names.split()]


def page():
    introduction = PAGE.read_text(encoding="utf-8").partition(_MARK)[0]
    return "\n".join([introduction + _MARK, *_table(), "", "## Conditions", *_conditions(), ""])


def _table():
    columns = [dict(verdicts(support)) for support in CONSUMERS.values()]
    yield f"| feature | couples | {' | '.join(CONSUMERS)} |"
    yield "|---" * (len(CONSUMERS) + 2) + "|"
    for name, feature in FEATURES.items():
        cells = [feature.words, "yes" if feature.couples else "no", *(c[name] for c in columns)]
        yield f"| {' | '.join(cells)} |"


def _conditions():
    for consumer, support in CONSUMERS.items():
        by_condition = defaultdict(list)
        for names, condition in support.partly.items():
            by_condition[condition] += [FEATURES[name].words for name in names.split()]
        if by_condition:
            yield f"\n### {consumer[0].upper()}{consumer[1:]}\n\n| feature | condition |\n|---|---|"
        for condition, features in by_condition.items():
            yield f"| {'; '.join(features)} | {condition} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
