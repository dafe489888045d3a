"""What a diagram says in words of shutdowns, crews, phases and the demand."""

from collections.abc import Iterator

from simcore.model.crews import Crew
from simcore.model.demand import Demand
from simcore.model.phases import Phase
from simcore.model.production import Steps
from simcore.model.shutdowns import Shutdown
from simcore.model.system import System, crews_of, demand_of
from simcore.reporting.diagram.boxes import duration_caption, number
from simcore.reporting.plain_text import listed


def on_shutdowns(system: System) -> list[str]:
    return [_shutdown(name, one) for name, one in system.shutdowns.items()]


def _shutdown(name: str, shutdown: Shutdown) -> str:
    dates = [f"every {number(shutdown.every)}"] if shutdown.every else []
    if shutdown.first is not None:
        dates.append(f"{'first' if dates else 'once'} at {number(shutdown.first)}")
    effect = "stops and renews" if shutdown.renews else "stops"
    stopped = listed(shutdown.of) if shutdown.of else "everything"
    length = duration_caption(shutdown.duration)
    return f"{name} {effect} {stopped}; {', '.join(dates)}; duration {length}"


def on_crews(system: System) -> list[str]:
    """Those that are not always at hand."""
    crews = crews_of(system).items()
    return [_crew(system, name, crew) for name, crew in crews if crew.shifts or crew.call_out]


def _crew(system: System, name: str, crew: Crew) -> str:
    served = [
        key
        for key, whole in system.components.items()
        if name in (whole.crew, *(mode.crew for mode in (whole.modes or {}).values()))
    ]
    facts = [f"{name} ({crew.size:,}), for {listed(served, 4) or 'nothing'}"]
    if crew.shifts:
        windows = [f"{number(start)} to {number(end)}" for start, end in crew.shifts.windows]
        facts.append(f"at work {listed(windows)} in every {number(crew.shifts.every)}")
    if crew.call_out:
        facts.append(f"call-out {duration_caption(crew.call_out)}")
    return "; ".join(facts)


def phase_caption(phase: Phase, system: System) -> str:
    facts = [f"lasts {_amount(phase.duration, system.time_unit)}"]
    if phase.demand is not None:
        facts.append(f"demand {_extent(phase.demand, system.flow_unit)}")
    if phase.ageing:
        factors = [f"{name} ×{number(factor)}" for name, factor in phase.ageing.items()]
        facts.append(f"ageing: {listed(factors)}")
    return "; ".join(facts + ["no repairs"] * (not phase.repairs))


def on_demand(system: System) -> Iterator[str]:
    if (steps := demand_of(system)) is None:
        return
    phases = (system.phases or {}).values()
    if phases and all(phase.demand is not None for phase in phases):
        return
    subject = "The demand"
    if any(phase.demand is not None for phase in phases):
        subject = "In a phase that has none of its own, the demand"
    if isinstance(system.demand, Demand) and not steps.is_constant:
        least, most = number(min(steps.values)), _amount(steps.peak, system.flow_unit)
        yield f"{subject} moves between {least} and {most}."
    elif system.demand:
        yield f"{subject} is {_extent(system.demand, system.flow_unit)}."
    elif phases:
        yield f"{subject} is what the phase's structure passes when all works."
    else:
        design = _amount(steps.peak, system.flow_unit)
        yield f"{subject} is {design}, which the system passes when all works."


def _extent(demand: float | Demand, unit: str | None) -> str:
    steps = Steps.of(demand)
    least = "" if steps.is_constant else f"{number(min(steps.values))} to "
    return least + _amount(steps.peak, unit)


def _amount(value: float, unit: str | None) -> str:
    return f"{number(value)} {unit or ''}".rstrip()
