"""Trees on which tools disagree. The values are Storm's, or closed forms where it has none."""

import math
import warnings

import pytest

import simcore
from simcore import ModelWarning
from tests.support import assert_agrees, at_end, value_of

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")


def failed(rate):
    return -math.expm1(-rate)


def cold(**rates):
    return "".join(f"{name} lambda={rate} dorm=0;" for name, rate in rates.items())


DISKS = cold(A=0.5, B=0.5, P=0.1)
BOTH_DISKS = failed(0.5) ** 2
TREES = {
    "a spare in the top": (
        "T or A C; S wsp B C;" + cold(A=0.1, B=2, C=1),
        0.667129,
        "'C': in use from the start",
    ),
    "part of a spare in the top": (
        "T or X S; X and A C; S wsp B M; M or C D;" + cold(A=1, B=1, C=1, D=2),
        0.747645,
        "'C', 'D': in use from the start",
    ),
    "a dependent in a sequence": (
        "T and A B; S seq A B; F fdep P B;" + cold(A=1, B=0.1, P=2),
        0.551377,
        "may hold back a dependent",
    ),
    "a gate as a dependent": (
        "T and A B; F fdep P T;" + DISKS,
        1 - (1 - BOTH_DISKS) * (1 - failed(0.1)),
        "'T': a gate under a dependency",
    ),
    "a gate as a dependent by chance": (
        "T and A B; F pdep=0.4 P T;" + DISKS,
        1 - (1 - BOTH_DISKS) * (1 - 0.4 * failed(0.1)),
        "'T/F': an added event",
    ),
    "a gate whose inputs do not fail with it": (
        "T and G A; G or A B; F fdep P G;" + DISKS,
        failed(0.5),
        "'G': a gate under a dependency",
    ),
    "gates that fail one another": (
        "T and G H; G or A; H or B; F fdep G H; E fdep H G;" + cold(A=0.5, B=0.5),
        failed(1),
        "'H', 'G': a gate under a dependency",
    ),
    "a spare that stays cold under a dependency": (
        "T or S P; S wsp A G; G or B; F fdep P G;" + cold(A=1, B=1, P=0.1),
        1 - 2 * math.exp(-1.1),
        "'G': a gate under a dependency",
    ),
    "a spelling against its dorm": (
        "T hsp A B;" + cold(A=1, B=1),
        1 - 2 / math.e,
        "'B': dorm= decides",
    ),
}


@pytest.mark.parametrize("name", TREES)
def test_each_method_follows_the_convention_and_says_so(load, name):
    text, expected, note = TREES[name]
    system = load(f"toplevel T; {text}")
    exact = simcore.exact(system, times=2)
    simulated = simcore.simulate(system, histories=50_000, seed=1, times=2)
    assert value_of(at_end(exact.unreliability)) == pytest.approx(expected, rel=2e-6)
    assert_agrees(at_end(simulated.unreliability), expected, max_se=2.3e-3)
    assert note in exact.attrs["notes"]
    assert note in simulated.attrs["notes"]


def test_a_gate_comes_back_with_its_trigger(load):
    system = load("toplevel T; T or A; F fdep P T; A lambda=0; P lambda=1 repair=3;")
    assert value_of(simcore.exact(system).long_run_unavailability) == pytest.approx(0.25)


@pytest.mark.parametrize("gate", ["csp", "wsp"])
def test_a_spare_with_no_dorm_is_hot_with_a_warning(load, gate):
    with pytest.warns(ModelWarning, match="tree.dft:2: 'B': no dorm=.*DFTCalc's default is 0"):
        result = simcore.exact(load(f"toplevel T; T {gate} A B; A lambda=1;\nB lambda=1;"))
    assert value_of(at_end(result.unreliability)) == pytest.approx(failed(1) ** 2)
    assert "'B': no dorm=" in result.attrs["notes"]


@pytest.mark.parametrize(
    "gates",
    [
        "toplevel T; T or A; F fdep G A; G or S H; H and B P; S wsp B C;",
        "toplevel S; S wsp A B; Unused or B S C P;",
        "toplevel T; T or S G P; G and B C; S wsp A B;",
    ],
)
def test_a_spare_that_storm_may_never_activate_has_a_note(load, gates):
    with warnings.catch_warnings(action="ignore"):
        notes = simcore.exact(load(gates + cold(A=1, B=1, C=1, P=1))).attrs["notes"]
    assert "'B': also read by a gate beside its spare gate" in notes


def test_a_spare_gate_beside_the_top_keeps_its_spare_dormant(load):
    gates = "toplevel A; S wsp B C; G and C D; F fdep G B;"
    result = simcore.exact(load(gates + cold(A=1, B=1, C=1, D=1)))
    assert value_of(result.component_failures.sel(component="C")) == pytest.approx(1 - 2 / math.e)


def test_a_dependent_that_a_repair_frees_is_counted_alike_by_both_methods(load):
    events = "A lambda=1 repair=2; B lambda=0.5 repair=1; C lambda=2 repair=3;"
    system = load(f"toplevel B; M mutex G B; G and A C; F fdep G B; E fdep B A; {events}")
    exact = simcore.exact(system, mission=3, times=2)
    simulated = simcore.simulate(system, mission=3, histories=50_000, seed=1, times=2)
    for name in ("failures", "mean_unavailability", "component_failures", "component_criticality"):
        assert_agrees(simulated[name], value_of(exact[name]), max_se=0.01)
