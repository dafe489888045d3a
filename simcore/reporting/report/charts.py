"""Which plots a report has: those of its question, less any whose data say nothing."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from simcore.model.laws import rough_mean
from simcore.model.system import System, demand_of
from simcore.reporting import plot
from simcore.reporting.headline import Question, question_of
from simcore.reporting.losses import Losses
from simcore.reporting.plot.bars import draw_losses
from simcore.reporting.plot.histories import draw_history
from simcore.reporting.plot.readings import Band
from simcore.reporting.report.subject import Subject
from simcore.reporting.report.wording import in_plain_words
from simcore.results.variables import in_words

Draw = Callable[..., object]
Charts = Iterator[tuple[str, Draw]]
"""Each with its caption for those who cannot see it."""

_EARLY, _FEW_SURVIVE = 0.2, 0.1
_SETTLING = 0.05
_SLIGHT = 0.02


def charts(subject: Subject, exact: xr.Dataset | None, losses: Losses | None) -> Charts:
    result = subject.result.assign_attrs(name="")  # The page has it at its top.
    if not subject.is_single:
        is_sweep = subject.command == "sweep"
        draw, each = (_sweep, "choice") if is_sweep else (plot.comparison, "design")
        for name in (name for name in (subject.leading_variable, "cost") if name in result):
            yield f"The {in_words(name)} of each {each}", partial(draw, result, variable=name)
        return
    system = subject.system
    question = question_of(result, system)
    curves = _curves(result, system, exact, question) if subject.mission else iter(())
    if question == "reliability":
        yield from curves
    if losses and len(losses.main[1]) > 1:
        level = losses.main[0]
        yield f"The {losses.of}, by {level}", partial(draw_losses, result, losses, level)
    if subject.mission:
        yield from _of_missions(result, system, question)
    yield from curves
    if losses and len(losses.causes) > 1 and losses.causes[1].share > _SLIGHT:
        yield f"The {losses.of}, by cause", partial(draw_losses, result, losses, "cause")


def _sweep(result: xr.Dataset, *, variable: str, ax: Axes) -> Axes:
    """With the paths of the model in words."""
    plot.sweep(result, variable=variable, ax=ax)
    legend = ax.get_legend()
    for text in (ax.xaxis.label, ax.yaxis.label, *(legend.get_texts() if legend else ())):
        text.set_text(in_plain_words(text.get_text()))
    return ax


def _of_missions(result: xr.Dataset, system: System | None, question: Question) -> Charts:
    has_flow = "production_availability" in result
    kind = "production_availability" if has_flow else "availability"
    is_repaired = question != "reliability"
    spread = "production" if question == "production" else "downtime"
    if is_repaired and question != "safety" and _is_spread(result, f"{spread}_quantile"):
        name = kind if question == "production" else spread
        yield "The exceedance curve", partial(plot.exceedance, result, variable=name)
    if is_repaired and result.sizes.get("period", 0) > 1 and _any(result, f"period_{kind}"):
        yield "The figure of each period", partial(plot.periods, result)
    if system and "production_quantile" in result and _any(result, "lost_production"):
        yield "The output in one history", partial(draw_history, result, system)
    if _any(result, "phase_failures") or _any(result, f"phase_{kind}"):
        name = f"phase_{kind}" if is_repaired else "phase_failures"
        yield "The figure of each phase", partial(plot.phases, result, variable=name)
    if _is_spread(result, "cost_quantile"):
        yield "The exceedance curve of cost", partial(plot.exceedance, result, variable="cost")


def _curves(
    result: xr.Dataset, system: System | None, exact: xr.Dataset | None, question: Question
) -> Charts:
    # On None, each plot would look for it again.
    known: xr.Dataset | Literal[False] = False if exact is None else exact
    if question != "reliability" and not _is_aliased(result, system):
        if "output" in result:
            if _changes(result):
                yield "The mean output", partial(plot.output, result)
        elif _changes(result):
            yield "The probability of being up", partial(plot.availability, result, exact=known)
        elif exact is not None and _changes(exact):
            alone = exact.assign_attrs(name="")
            yield "The exact probability of being up", partial(plot.availability, alone)
    if question in ("reliability", "availability") and _declines_slowly(result):
        yield "The probability of no failure so far", partial(plot.reliability, result, exact=known)


def _declines_slowly(result: xr.Dataset) -> bool:
    """False if no failure was seen, or if nearly every mission has one early on."""
    if not _any(result, "unreliability"):
        return False
    times, failed = result["time"].to_numpy(), Band.of(result["unreliability"]).value
    return bool(np.interp(_EARLY * times[-1], times, failed) < 1 - _FEW_SURVIVE)


def _changes(result: xr.Dataset) -> bool:
    """Whether the point unavailability, once under way, moves by more than its intervals."""
    if "unavailability" not in result:
        return False
    times = result["time"].to_numpy()
    band = Band.of(result["unavailability"]).at(times >= _SETTLING * times[-1])
    noise = np.mean(band.high - band.low) / 2
    return bool(band.value.std() > max(noise, _SLIGHT * band.value.mean()))


def _is_aliased(result: xr.Dataset, system: System | None) -> bool:
    """Whether the curves are read too seldom for the steps of the demand, or for a shutdown."""
    if system is None:
        return False
    spacing = result.attrs["mission"] / max(result.sizes.get("time", 0) - 1, 1)
    if any(0 < (rough_mean(one.duration) or 0) < spacing for one in system.shutdowns.values()):
        return True
    if (demand := demand_of(system)) is None:
        return False
    steps = len(demand.values) * max(result.attrs["mission"] / demand.cycle, 1)
    return bool(steps > result.sizes.get("time", 0))


def _is_spread(result: xr.Dataset, name: str) -> bool:
    """False if most missions are alike, as when most lose nothing."""
    if name not in result:
        return False
    values = Band.of(result[name]).value
    median = Band.of(result[name].sel(quantile=0.5)).value.item()
    return bool(values.min() < median < values.max())


def _any(result: xr.Dataset, name: str) -> bool:
    """Whether a variable shows any loss: an availability under 1, or anything else above 0."""
    if name not in result:
        return False
    values = Band.of(result[name]).value
    return bool((values < 1 if name.endswith("_availability") else values > 0).any())
