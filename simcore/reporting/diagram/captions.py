"""Laws, components and groups in a few words."""

from simcore.model import laws
from simcore.model.component import Component
from simcore.model.laws import Scipy
from simcore.model.structure import Standby
from simcore.model.value import given_fields

_SYMBOLS = {"rate": "λ", "mu": "μ", "sigma": "σ"}
_WEIBULL_SYMBOLS = {"shape": "β", "scale": "η", "location": "γ"}


def number(value: float) -> str:
    """Four digits, or all that keep a large number whole and a probability short of 1."""
    if 0.999 < value < 1:
        return repr(value)
    text = f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.4g}"
    return text.replace("e+", "e").replace("e0", "e").replace("e-0", "e-")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def law_caption(law: laws.Law) -> str:
    match law:
        case laws.Fixed():
            return f"fixed {number(law.value)}"
        case laws.Empirical():
            return f"empirical, {counted(len(law.values), 'value')}"
        case laws.FirstOf():
            return f"first of {counted(len(law.causes()), 'cause')}"
        case laws.Uniform():
            return f"uniform {number(law.low)} to {number(law.high)}"
        case laws.Weibull():
            return _with_parameters("Weibull", given_fields(law), _WEIBULL_SYMBOLS)
        case laws.Exponential():
            return _with_parameters("exp.", given_fields(law), _SYMBOLS)
        case Scipy():
            return _with_parameters(law.name, law.parameters, {})
    return _with_parameters(law.key, given_fields(law), _SYMBOLS)


def component_captions(component: Component) -> list[str]:
    if component.reliability is not None:
        return [f"reliability {number(component.reliability)}"]
    if component.life is None:
        return [f"fails with p {number(component.fixed_probabilities[0])}"]
    captions = [law_caption(component.life)]
    if component.repair is not None:
        captions.append(f"repair {law_caption(component.repair)}")
    if component.inspection is not None:
        captions.append(f"inspected every {number(component.inspection.every)}")
    if component.dormancy is not None:
        captions.append(f"dormancy {number(component.dormancy)}")
    return captions


def standby_captions(block: Standby, units: int) -> list[str]:
    warmth = {0.0: "cold standby", 1.0: "hot standby"}.get(block.dormancy)
    warmth = warmth or f"warm standby ({number(block.dormancy)})"
    captions = [f"{warmth}, needs {block.need:,} of {units:,}"]
    if block.switch_success < 1:
        captions.append(f"switch succeeds with p {number(block.switch_success)}")
    if "switch_delay" in given_fields(block):
        captions.append(f"switch delay {law_caption(block.switch_delay)}")
    return captions


def _with_parameters(name: str, values: dict[str, float], symbols: dict[str, str]) -> str:
    listed = ", ".join(f"{symbols.get(key, key)} {number(one)}" for key, one in values.items())
    return f"{name} {listed}"
