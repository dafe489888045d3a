"""One model's result in the terminal: a screen with the answer, or all its tables."""

import xarray as xr

from simcore.cli.pages import PERIODS_SHOWN, drawn, page
from simcore.cli.tables import page_width, paragraph, remarks
from simcore.model.system import System
from simcore.reporting.breakdowns import breakdowns, curve_table
from simcore.reporting.headline import Figure, Question, headline, headline_table, question_of
from simcore.reporting.losses import Loss, Losses, losses, spell_share
from simcore.reporting.result_tables import (
    system_table,
    without_redundant,
)

_LOSSES_SHOWN, _MOST_ROWS = 4, 1000
_MORE = "--all prints every table, and --report FILE.html writes a report."


def result_page(
    result: xr.Dataset,
    system: System | None,
    *,
    title: str,
    exact: xr.Dataset | None = None,
    everything: bool = False,
    curves: bool = False,
    periods: bool = False,
) -> str:
    """A simulation with any exact values beside it, or exact values alone.

    What an option asked for, such as ``curves``, is shown also without ``everything``.
    """
    result, exact = without_redundant(result), xr.Dataset() if exact is None else exact
    figures, lost = headline(result, system, exact), losses(result, system)
    question = question_of(result, system)
    tables = [curve_table(result, exact) if curves else None]
    if everything:
        tables += breakdowns(result, exact, ranked=_MOST_ROWS, periods=_MOST_ROWS).values()
        tables += (lost.table(level, _MOST_ROWS) for level in lost.rankings) if lost else ()
    elif periods:
        tables.append(breakdowns(result, exact, ranked=0, periods=PERIODS_SHOWN).get("period"))
    # Where the question has no answer, as when no exact method gives it, all that is known shows.
    if everything or not figures:
        figures = [*_variables(result, exact), *figures]
    else:
        figures += _variables(_beside_the_answer(result, exact, question), exact)
    first_of_each = {figure.title: figure for figure in reversed(figures)}
    sections = [
        drawn(headline_table([one for one in figures if first_of_each[one.title] is one], result)),
        _main_losses(lost) if lost and not everything else "",
        *map(drawn, filter(None, tables)),
        _methods(result, everything),
    ]
    if everything:
        return page(result, title, sections)
    return f"{page(_without_idle_note(result, question), title, sections)}\n\n{paragraph(_MORE)}"


def _beside_the_answer(result: xr.Dataset, exact: xr.Dataset, question: Question) -> xr.Dataset:
    names = ["mttf", "mtbf"] if question == "availability" else []
    if result.attrs.get("until_failure") and question != "reliability":
        names.append("mttf")
    if "target" in result.attrs:
        names.append(result.attrs["target"])
    known = [
        name
        for name in dict.fromkeys(names)
        if name in result and (name in exact or result[name].sel(stat="value").notnull().all())
    ]
    return result[known].assign_attrs(safety_function=0)


def _variables(result: xr.Dataset, exact: xr.Dataset) -> list[Figure]:
    return [_as_figure(*map(str, row)) for row in system_table(result, exact).rows]


def _as_figure(label: str, value: str, interval: str = "", exact: str = "") -> Figure:
    return Figure(label, "", value, interval, exact, "")


def _main_losses(lost: Losses) -> str:
    """A table of the coarsest ranking, and a line for each finer one with other leaders."""
    lines, named = list[str](), set[str]()
    for level, ranked in lost.rankings.items():
        if len(ranked) < 2 or {one.name for one in ranked[:2]} <= named:
            continue
        named |= {one.name for one in ranked[:_LOSSES_SHOWN]}
        lines.append(
            _in_a_line(level, ranked) if lines else drawn(lost.table(level, _LOSSES_SHOWN))
        )
    return "\n".join([paragraph(lost.sentence()), *lines]) if lines else ""


def _in_a_line(level: str, ranked: list[Loss]) -> str:
    entries = [f"{one.name} {spell_share(one.share)}" for one in ranked[:_LOSSES_SHOWN]]
    for count in range(len(entries), 0, -1):
        line = f"By {level}: {', '.join(entries[:count])}{', ...' * (count < len(ranked))}"
        if len(line) <= page_width():
            break
    return paragraph(line, indent="  ")


def _methods(result: xr.Dataset, everything: bool) -> str:
    lines = result.attrs.get("methods", "").splitlines()
    if lines and not everything:  # without the variables that each gave
        lines = ["; ".join(line.rpartition(": ")[0] for line in lines)]
    return remarks("Method", lines)


def _without_idle_note(result: xr.Dataset, question: Question) -> xr.Dataset:
    """That the MTTF is unknown, where the screen would not have shown it anyway."""
    if question in ("availability", "reliability") or result.attrs.get("until_failure"):
        return result
    notes = (note for note in result.attrs["notes"].splitlines() if not note.startswith("mttf is"))
    return result.assign_attrs(notes="\n".join(notes))
