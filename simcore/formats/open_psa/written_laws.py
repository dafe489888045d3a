"""A component's life, repair and inspection as an expression for its probability."""

from xml.etree.ElementTree import Element

from simcore.formats.open_psa.arithmetic import require
from simcore.formats.open_psa.markup import numbers, tag
from simcore.model.component import Component
from simcore.model.laws import Exponential, Fixed, Law, Weibull
from simcore.model.maintenance import Inspection


def expression_for(component: Component) -> Element:
    """Raises a ValueError that says what the format lacks."""
    life, repair = component.life, component.repair
    if life is None:
        return numbers(component.fixed_probabilities[0])[0]
    require(component.logistic_delay in (None, Fixed(value=0)), "logistic delay")
    require(component.restoration == 1, "imperfect repair")
    require(component.preventive is None, "preventive work")
    require(component.spare is None, "spare parts")
    if isinstance(life, Weibull) and not (repair or component.failed_at_start):
        require(life.location >= 0, "Weibull life with a negative location")
        if not _stops(component.inspection):
            return _over_time("Weibull", life.scale, life.shape, life.location)
    beside = " with repair, inspection or failed_at_start" if isinstance(life, Weibull) else ""
    rate = _rate(life, f"{life.key} life{beside}")
    if component.inspection is not None:
        require(not component.failed_at_start, "inspection with failed_at_start")
        return _periodic_test(rate, repair, component.inspection)
    if repair is None and not component.failed_at_start:
        return _over_time("exponential", rate)
    return _over_time("GLM", component.failed_at_start, rate, _repair_rate(repair))


def _periodic_test(rate: float, repair: Law | None, inspection: Inspection) -> Element:
    calendar = (inspection.every, inspection.start)
    if not _stops(inspection):
        repair_rate = () if repair == Fixed(value=0) else (_repair_rate(repair),)
        return _over_time("periodic-test", rate, *repair_rate, *calendar)
    duration = inspection.duration
    if not isinstance(duration, Fixed) or duration.value > inspection.every:
        raise ValueError("inspection whose duration is random, or longer than its period")
    # It does not age, is out of service, is never harmed, and shows every failure.
    test = (0, duration.value, 0, 1, 0)
    return _over_time("periodic-test", rate, 0, _repair_rate(repair), *calendar, *test)


def _stops(inspection: Inspection | None) -> bool:
    return inspection is not None and inspection.duration != Fixed(value=0)


def _repair_rate(repair: Law | None) -> float:
    return 0.0 if repair is None else _rate(repair, f"{repair.key} repair, only exponential")


def _rate(law: Law, what: str) -> float:
    if isinstance(law, Exponential):
        return law.rate or 1 / law.scale
    if isinstance(law, Weibull) and (law.shape, law.location) == (1, 0):
        return 1 / law.scale
    raise ValueError(what)


def _over_time(kind: str, *arguments: float) -> Element:
    return tag(kind, *numbers(*arguments), tag("system-mission-time"))
