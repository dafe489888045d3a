"""What must hold of any model with production or modes, whatever its numbers."""

from copy import deepcopy
from itertools import product

import numpy as np
import pytest

import simcore
from tests.reference.comparing import assert_same_events, replay
from tests.reference.random_models import scripted_model, stochastic_model
from tests.reference.random_plants import plant_model
from tests.studies.test_against_reference import SEARCH
from tests.support import rows_of, system_of, value_of

UP_AND_DOWN = ["reliability", "availability", "mean_availability", "failures", "mdt"]


def exponential(mean):
    return {"exponential": {"mean": mean}}


def assert_same_variables(result, twin, variables):
    for variable in variables:
        found, expected = value_of(result[variable]), value_of(twin[variable])
        np.testing.assert_allclose(found, expected, 1e-9, 1e-9, err_msg=variable)


@pytest.mark.parametrize("seed", range(10 * SEARCH))
def test_the_shares_add_up_to_the_loss(seed):
    system = system_of(**plant_model(seed, "any"))
    result = simcore.simulate(system, histories=200, seed=seed, threads=1)
    lost, by_cause = value_of(result.lost_production), result.lost_production_by_cause
    through_none = value_of(by_cause.sel(cause="demand"))
    assert value_of(by_cause).sum() == pytest.approx(lost)
    assert value_of(result.component_lost_production).sum() + through_none == pytest.approx(lost)
    assert value_of(result.output_share).sum() == pytest.approx(1)
    assert value_of(result.output_share)[-1] == pytest.approx(value_of(result.mean_availability))


@pytest.mark.parametrize("seed", range(4 * SEARCH))
def test_threads_change_no_bit(seed):
    system = system_of(**plant_model(seed, "any"))
    one, three = (simcore.simulate(system, histories=3000, seed=1, threads=n) for n in (1, 3))
    assert one.equals(three)


@pytest.mark.parametrize("seed", range(3))
def test_what_enters_a_tank_less_what_leaves_is_its_change_of_level(seed):
    # The tank is too large to fill, so the pump passes its capacity whenever it works.
    components = {
        "Pump": {"capacity": 7, "life": exponential(10), "repair": exponential(5)},
        "Press": {"capacity": 9, "life": exponential(8), "repair": exponential(3)},
    }
    line = ["Pump", {"tank": {"name": "T", "volume": 2000, "start": 12}}, "Press"]
    system = system_of(mission=200, demand=8, components=components, structure={"series": line})
    result = simcore.simulate(system, histories=500, seed=seed)
    entered = 7 * 200 * (1 - value_of(result.component_unavailability)[0])
    left = 8 * 200 - value_of(result.lost_production)
    assert value_of(result.tank_level)[0, -1] - 12 == pytest.approx(entered - left)


def block_diagram(author, seed):
    """A random model in which nothing stands twice, and every block passes 0 or 100 or more."""
    for attempt in range(seed * 1000, seed * 1000 + 1000):
        model = author(attempt)
        groups = [*_standby_groups(model.get("structure")), *_standby_groups(model.get("blocks"))]
        text = repr([model.get("structure"), model.get("blocks")])
        names = [*model["components"], *model.get("blocks", ())]
        stands_once = all(
            text.count(f"'{name}'") + text.count(f"'{name}.") == 1 + (name[0] == "N")
            for name in names
        )
        if "structure" in model and stands_once and all(group["need"] == 1 for group in groups):
            return model
    raise LookupError(seed)


def _standby_groups(entry):
    if isinstance(entry, dict):
        yield from [entry["standby"]] if "standby" in entry else []
        entry = list(entry.values())
    for item in entry if isinstance(entry, list) else ():
        yield from _standby_groups(item)


@pytest.mark.parametrize("seed", range(10 * SEARCH))
def test_capacities_that_each_meet_the_demand_change_nothing(seed):
    plain = block_diagram(stochastic_model, seed)
    rated = {name: keys | {"capacity": 100} for name, keys in plain["components"].items()}
    result, twin = (
        simcore.simulate(system_of(**model), histories=300, seed=seed, threads=1)
        for model in (plain | {"components": rated, "demand": 100}, plain)
    )
    assert_same_variables(result, twin, [*UP_AND_DOWN, "component_failures"])
    assert value_of(result.production_availability) == pytest.approx(
        value_of(twin.mean_availability)
    )


def as_series(model):
    """A model whose components have a second way to fail: as modes, and as blocks in series."""
    modal, flat = deepcopy(model), deepcopy(model)
    switches = {
        group.get("switch") for group in _standby_groups([model["structure"], model["blocks"]])
    }
    for name, keys in model["components"].items():
        if "life" not in keys or "count" in keys or name in switches:
            continue
        first, second = {"life": keys["life"]}, {"life": {"fixed": 7}, "repair": 2}
        shared = {key: value for key, value in keys.items() if key != "life"}
        modal["components"][name] = shared | {"modes": {"a": first, "b": second}}
        flat["blocks"][name] = {"series": [f"{name}/a", f"{name}/b"]}
    flat["components"] = {}
    for name, keys in modal["components"].items():
        shared = {key: value for key, value in keys.items() if key != "modes"}
        modes = {f"{name}/{key}": shared | mode for key, mode in keys.get("modes", {}).items()}
        flat["components"] |= modes or {name: keys}
    return modal, flat


@pytest.mark.parametrize("seed", range(10 * SEARCH))
def test_modes_give_the_results_of_their_series(seed):
    result, twin = (
        simcore.simulate(system_of(**model), histories=2, seed=seed, threads=1)
        for model in as_series(block_diagram(scripted_model, seed))
    )
    assert_same_variables(result, twin, UP_AND_DOWN)
    if "mode" in result.coords:
        modes = twin.component_failures.sel(component=result["mode"].to_numpy())
        assert value_of(result.mode_failures) == pytest.approx(value_of(modes))


def chattering_line(volume, tanks):
    """Rates that are equal on paper and not in binary."""
    cycle = {"life": exponential(3), "repair": exponential(1)}
    components, line = {}, []
    for n in range(tanks + 1):
        rates = [0.3] if n % 2 else [0.1, 0.2]
        stage = {f"S{n}{'ab'[k]}": cycle | {"capacity": rate} for k, rate in enumerate(rates)}
        components |= stage
        line += [{"parallel": list(stage)}, {"tank": {"name": f"T{n}", "volume": volume}}]
    return system_of(
        mission=100, demand=0.3, components=components, structure={"series": line[:-1]}
    )


@pytest.mark.parametrize(("volume", "tanks"), list(product([1e-300, 1e-13, 1e-6, 0.1], [1, 4])))
def test_a_tank_runs_empty_or_full_only_so_often(volume, tanks):
    system = chattering_line(volume, tanks)
    events = [row.event for row in rows_of(simcore.timeline(system, seed=1))]
    changes = events.count("failed") + events.count("repaired")
    assert 0 < events.count("tank empty") + events.count("tank full") <= 2 * tanks * changes
    levels = value_of(simcore.simulate(system, histories=200, seed=1).tank_level)
    assert np.all((levels >= 0) & (levels <= volume * (1 + 1e-9)))


@pytest.mark.parametrize("tanks", [1, 4])
def test_rates_that_differ_only_by_rounding_move_no_level(tanks):
    system = chattering_line(0.1, tanks)
    assert_same_events(simcore.timeline(system, seed=1), replay(system, seed=1))


@pytest.mark.parametrize("volume", [1e-300, 1e-13])
def test_a_tiny_tank_delivers_what_none_does(volume):
    result, twin = (
        simcore.simulate(chattering_line(each, 4), histories=200, seed=1) for each in (volume, 0)
    )
    assert_same_variables(result, twin, ["production_availability", "mean_availability"])
