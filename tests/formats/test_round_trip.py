import json
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from ruamel.yaml import YAML
from scipy import stats

import simcore
from simcore import Component, ModelError, System
from simcore.formats.model_file import dump_json, dump_model
from simcore.model import limits
from tests.formats.strategies import systems
from tests.support import parse_model

FILES = Path(__file__).parent / "files"


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(systems())
def test_every_model_comes_back_from_its_text(system):
    text = dump_model(system)
    for copy in (parse_model(text), parse_model(dump_json(system))):
        assert copy == system
        assert dump_model(copy) == text  # equality overlooks order, and the digits of a Decimal
    assert YAML(typ="safe", pure=True).load(text) == json.loads(dump_json(system))


@pytest.mark.parametrize("name", ["m.yaml", "m.yml", "m.json", "M.JSON", "m.txt", "m"])
def test_save_then_load(tmp_path, name):
    system = simcore.load(FILES / "format_1.yaml")
    simcore.save(system, str(tmp_path / name))
    assert simcore.load(tmp_path / name) == system
    assert (tmp_path / name).read_bytes().startswith(b"{") == ("json" in name.lower())


def test_format_1_keeps_its_meaning():
    system = simcore.load(FILES / "format_1.yaml")
    assert system.components["Pump"] == Component(
        description="Duty and standby",
        count=3,
        life=simcore.Weibull(shape=1.4, scale=770, location=10),
        repair=simcore.Lognormal(mu=3.5, sigma=0.8),
        logistic_delay=simcore.Fixed(4),
        crew="fitters",
        priority=1,
    )
    assert system.components["Filter"] == Component(
        life=simcore.FirstOf([simcore.Gamma(shape=2, scale=500), simcore.Fixed(2000)]),
        repair=stats.fisk(3, scale=5),
    )
    assert system.blocks["Pumping"] == simcore.standby(
        "Pump", need=2, dormancy=0.25, switch_success=0.98, switch_delay=0.5, switch="Détecteur"
    )
    assert system.ages_while_system_down is False
    assert system.expected["mean_availability"].as_tuple() == Decimal("0.950").as_tuple()


def test_the_text_reads_as_a_person_would_write_it():
    text = """\
simcore: 1
name: Cooling pumps
mission: 8760
crews: {mechanics: 1}
components:
  Pump:
    count: 3
    life: {weibull: {shape: 1.4, scale: 770}}
    repair: {fixed: 12}
    crew: mechanics
  Valve:
    reliability: 0.99
structure:
  series:
    - standby: {of: [Pump], need: 2, switch_success: 0.98}
    - Valve
"""
    assert dump_model(parse_model(text)) == text


def test_a_mode_takes_a_line_and_a_long_demand_several():
    text = """\
simcore: 1
demand:
  step: 0.5
  values: [
    1, 2.05, 30, 4e-05, 5, 6, 7, 8,
    9, 1e+20]
components:
  Press:
    capacity: 120
    modes:
      seal leak: {life: {exponential: {mean: 900}}, output: 0.6}
      breakdown: {life: {weibull: {shape: 2, scale: 9000}}}
structure: Press
"""
    assert dump_model(parse_model(text)) == text


def test_the_deepest_model_allowed_comes_back():
    law = simcore.Empirical([1])
    for _ in range(limits.LAW_NESTING):
        law = simcore.FirstOf([law])
    block = simcore.standby("A", switch_delay=law)
    for _ in range(limits.NESTING - 1):
        block = simcore.network(source="a", sink="b", links=[("a", "b", block)])
    system = System(components={"A": Component(reliability=1)}, structure=block)
    assert dump_model(parse_model(dump_model(system))) == dump_model(system)


def test_an_own_scipy_law_is_not_saved_as_another(tmp_path):
    class Wearing(stats.rv_continuous):
        def _cdf(self, x):
            return x**2

    law = Wearing(a=0, b=1, name="fisk")()
    system = System(components={"A": Component(life=law)}, structure="A")
    with pytest.raises(ModelError, match=r"components\.A\.life: Wearing is your own"):
        simcore.save(system, tmp_path / "m.yaml")
    assert not list(tmp_path.iterdir())


def test_a_very_long_name_is_saved_only_where_it_can_be_read_back():
    name = "x" * 2000
    system = System(components={name: Component(reliability=1)}, structure=name)
    assert parse_model(dump_model(system)) == system
    with pytest.raises(ModelError, match="too long for JSON"):
        dump_json(system)


def test_save_names_swapped_arguments():
    with pytest.raises(ModelError, match="a System and then a path"):
        simcore.save("m.yaml", simcore.load(FILES / "format_1.yaml"))
