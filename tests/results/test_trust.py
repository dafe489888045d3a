"""The attribute ``trusted``: each check on models that fool an interval, and on sound ones."""

import math
from pathlib import Path

import pytest

import simcore
from simcore.cli.inputs import example_files
from simcore.cli.result_page import result_page
from simcore.results.trust import checked_against
from simcore.running import precision
from simcore.running.exact_check import without_exact_check
from tests.support import assert_agrees, system_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")


def unit(life, repair=None, **keys):
    """Numbers are the means of exponential laws."""
    laws = {"life": life, "repair": repair}
    return keys | {
        key: law if isinstance(law, dict) else {"exponential": {"mean": law}}
        for key, law in laws.items()
        if law is not None
    }


def after_trips(block, common_causes=(), **components):
    """Frequent short trips, in series with a block."""
    return system_of(
        mission=8760,
        components={"Trip": unit(1000, 0.25), **components},
        structure={"series": ["Trip", block]},
        common_causes=dict(common_causes),
    )


def alone(component, mission=8760):
    return system_of(mission=mission, components={"A": component}, structure="A")


TRANSFORMER = after_trips("Transformer", Transformer=unit(1e8, 4000))
HEAVY_REPAIRS = system_of(
    mission=8760,
    crews={"c": 1},
    components={
        "P": unit(
            {"weibull": {"shape": 1.5, "scale": 3000}},
            {"lognormal": {"mu": 1, "sigma": 2}},
            count=3,
            crew="c",
        ),
        "V": unit(20_000, {"fixed": 10}, crew="c"),
    },
    structure={"series": [{"k_of_n": {"need": 2, "of": ["P"]}}, "V"]},
)
BRIDGE = [["s", "a", "T.1"], ["s", "a", "T.2"], ["a", "t", "T.3"], ["a", "t", "T.4"]]


@pytest.mark.parametrize(
    ("system", "named"),
    [
        (TRANSFORMER, "Transformer was never seen to fail"),
        (after_trips("Dam", Dam=unit({"weibull": {"shape": 2, "scale": 7e5}})), "Dam was never"),
        (after_trips({"parallel": ["T"]}, T=unit(4e5, 4000, count=2)), "(T.1, T.2) was never"),
        (
            after_trips(
                {"network": {"source": "s", "sink": "t", "links": BRIDGE}},
                T=unit(5e5, 4000, count=4),
            ),
            "network (T.1, T.2, T.3, T.4) was never",
        ),
        (
            after_trips(
                {"standby": {"of": ["T"], "switch_success": 0.99}}, T=unit(1e6, 4000, count=2)
            ),
            "standby (T.1, T.2) was never",
        ),
        (
            after_trips(
                {"parallel": ["T"]}, {"G": {"of": ["T"], "beta": 0.2}}, T=unit(2e7, 4000, count=2)
            ),
            "G[T.1, T.2] was never",
        ),
        (
            after_trips("Seal", Seal=unit(1e8, 0.1, costs={"repair": 1e6})).model_copy(
                update={"downtime_cost": 100.0}
            ),
            "Seal was never seen to fail in 200 histories, and could raise cost",
        ),
        (alone(unit(10_000, {"empirical": [1] * 4999 + [8000]})), "longest repairs of A"),
        (
            system_of(
                mission=8760,
                crews={"c": 1},
                components={
                    "Trip": unit(800, 0.3, crew="c"),
                    "X": unit(4e7, 3000, crew="c", count=2),
                },
                structure={"series": ["Trip", {"parallel": ["X"]}]},
            ),
            "X.1 was never seen to fail",
        ),
        (
            system_of(
                mission=8760,
                spares={"seals": {"stock": 6, "lead_time": 2000}},
                components={"A": unit(2000, 0.5, spare="seals")},
                structure="A",
            ),
            "the spares 'seals' were never seen to run out",
        ),
    ],
)
def test_what_was_never_seen_and_could_move_the_result_is_named(system, named):
    with without_exact_check(), pytest.warns(simcore.ModelWarning, match="Not trusted") as caught:
        result = simcore.simulate(system, histories=200, seed=1, times=2)
    assert result.attrs["trusted"] == 0
    assert named in result.attrs["notes"]
    assert named in str(caught[0].message)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "system",
    [
        after_trips("Transformer", Transformer=unit(1e13, 4000)),
        after_trips("Lamp", Lamp=unit(1e8, 0.5)),
        after_trips({"parallel": ["T"]}, T=unit(1e8, 4000, count=2)),
        after_trips({"standby": {"of": ["T"]}}, T=unit(1e5, 24, count=3)),
    ],
)
def test_what_was_never_seen_and_weighs_little_is_no_reason(system):
    assert simcore.simulate(system, histories=2000, seed=1, times=2).attrs["trusted"] == 1


def test_with_heavy_repairs_an_interval_covers_or_is_not_trusted():
    truth, missed, silent = 0.002948, 0, 0  # from a separate simulator
    for seed in range(40):
        result = simcore.simulate(HEAVY_REPAIRS, histories=100, seed=seed, times=2)
        _, _, low, high = result.mean_unavailability.values
        missed += not low <= truth <= high
        silent += not low <= truth <= high and result.attrs["trusted"]
    assert silent <= 2 < missed
    assert simcore.simulate(HEAVY_REPAIRS, histories=30_000, seed=1).attrs["trusted"] == 1


def test_a_few_long_lives_are_a_reason():
    system = alone(unit({"lognormal": {"mu": 7, "sigma": 3}}))
    assert "variance of mttf" in simcore.simulate(system, histories=2000, seed=1).attrs["notes"]


def test_an_exact_value_far_outside_the_interval_is_a_reason():
    # The transformers lie inside a block that fails often, where no other check looks.
    leg = {"series": ["Trip", {"parallel": ["T"]}]}
    components = {"Trip": unit(100, 1e-4), "T": unit(8000, 4000, count=5), "Line": unit(50, 50)}
    system = system_of(mission=2000, components=components, structure={"parallel": [leg, "Line"]})
    options = {"histories": 200, "seed": 1, "times": 2}
    assert "too far from the exact value" in simcore.simulate(system, **options).attrs["notes"]
    with without_exact_check():
        unchecked = simcore.simulate(system, **options)
    assert unchecked.attrs["trusted"] == 1
    assert checked_against(unchecked, simcore.exact(system, times=2)).attrs["trusted"] == 0


@pytest.mark.parametrize("name", example_files())
def test_the_examples_are_trusted(name):
    assert simcore.simulate(simcore.load(example_files()[name]), seed=1).attrs["trusted"] == 1


def test_a_run_to_a_precision_goes_on_until_it_is_trusted():
    result = simcore.simulate(TRANSFORMER, precision=0.02, seed=1, times=2)
    assert result.attrs["trusted"] == 1
    assert result.attrs["precision_reached"] <= 0.02
    assert_agrees(result.mean_unavailability, 2.73703e-4, max_se=3e-6)


@pytest.mark.parametrize(
    ("cap", "ending"), [(5000, "within the cap on histories"), (None, "may never be")]
)
def test_a_run_that_ends_untrusted_claims_no_precision(cap, ending, monkeypatch):
    monkeypatch.setattr(precision, "_CHUNKS_WHILE_UNTRUSTED", 0)
    result = simcore.simulate(TRANSFORMER, precision=0.05, histories=cap, seed=1, times=2)
    assert (result.attrs["trusted"], result.attrs["precision_reached"]) == (0, math.inf)
    assert ending in result.attrs["notes"]
    assert "is within" not in result_page(result, None, title="")


def test_one_untrusted_design_marks_a_comparison_and_a_sweep():
    path = "components.Transformer.life.exponential.mean"
    with pytest.warns(simcore.ModelWarning, match=r"mean=100000000: Not trusted: Transformer"):
        swept = simcore.sweep(TRANSFORMER, {path: [1e13, 1e8]}, histories=200, seed=1)
    designs = {"trips": alone(unit(1000, 0.25)), "both": TRANSFORMER}
    with pytest.warns(simcore.ModelWarning, match="both: Not trusted"):
        compared = simcore.compare(designs, histories=200, seed=1)
    assert swept.attrs["trusted"] == compared.attrs["trusted"] == 0


def test_the_table_and_the_report_show_it_also_from_a_checkpoint(tmp_path):
    simcore.simulate(TRANSFORMER, histories=200, seed=1, times=2, checkpoint=tmp_path / "run.nc")
    saved = simcore.load_result(tmp_path / "run.nc")
    simcore.report(saved, tmp_path / "run.html")
    screen, page = result_page(saved, None, title=""), (tmp_path / "run.html").read_text("utf-8")
    assert all("NOT TRUSTED" in text for text in (screen, page))
    assert "Not trusted: Transformer" in screen
    assert "Reason: Transformer" in page


def test_a_result_from_before_the_checks_shows_no_verdict():
    saved = simcore.load_result(Path(__file__).parents[1] / "formats/files/format_1_result.nc")
    assert "trusted" not in saved.attrs
    assert "TRUSTED" not in result_page(saved, None, title="")
