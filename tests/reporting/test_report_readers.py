"""What a manager and an auditor find on the page, and what they are spared."""

import base64
import io
import re
import zipfile
from pathlib import Path

import pytest

import simcore
from simcore.cli.inputs import example_files
from simcore.model.value import given_fields
from simcore.reporting.losses import losses
from simcore.reporting.report import page, reproduction
from simcore.reporting.report.charts import charts
from simcore.reporting.report.inputs import input_tables
from simcore.reporting.report.phrases import Phrasing
from simcore.reporting.report.subject import Subject
from simcore.reporting.report.wording import for_reader
from tests.reporting.reports import Page
from tests.support import parse_model, system_of

PLATFORM = Path(__file__).parents[2] / "benchmarks/workloads/platform.yaml"
AUDITED = """
simcore: 1
time_unit: h
mission: 17520
study: {author: <b>Reliability group, date: 2025-03-14, revision: B}
spares: {seals: {stock: 2, lead_time: 720}}
components:
  P_1:
    description: Export pump
    source: Vendor
    repair: {exponential: {mean: 6}}
    modes:
      leak: {life: {exponential: {rate: 3.9999999999999996e-05}}, spare: seals, source: =Log}
      wear: {life: {weibull: {shape: 2, scale: 40000}}, repair: 72, description: Impeller}
  V: {count: 2, life: {exponential: {mean: 900}}, repair: 1, inspection: {every: 8760}}
structure: {series: [P_1, {standby: {of: [V], switch_success: 0.98}}]}
common_causes: {Valves: {of: [V], beta: 0.1}}
"""


@pytest.fixture
def page_of(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "pictures", lambda *_: [])
    monkeypatch.setattr(page, "_SECONDS", -1)

    def read(result):
        simcore.report(result, tmp_path / "report.html")
        return Page(tmp_path / "report.html")

    return read


@pytest.fixture(scope="module")
def platform():
    return simcore.simulate(simcore.load(PLATFORM), histories=200, seed=1)


def captions(result):
    subject = Subject.read(result)
    return [caption for caption, _ in charts(subject, None, losses(result, subject.system))]


def test_the_platform_leads_with_its_production_and_its_compressors(platform, page_of):
    shown = page_of(platform)
    assert shown["answer"].startswith("Over a mission of 20 years, the system delivers 97.")
    assert re.match(r"Gas compression causes [5-9]\d% of the lost production", shown["main-loss"])
    assert re.search("P10.*P50.*P90.*Days lost in a year.*Stops in a year", shown["figures"], re.S)
    assert re.search(
        r"By system.*By tag.*By failure mode.*?\n23-KA-\w+/Breakdown", shown["losses"], re.S
    )
    assert shown["model"].count(" per 10⁶ h|") == 136


def test_the_platform_has_no_curve_that_is_only_noise_or_drops_at_once(platform):
    assert captions(platform) == [
        "The lost production, by system",
        "The exceedance curve",
        "The figure of each period",
        "The output in one history",
        "The lost production, by cause",
    ]


def test_a_short_mission_has_its_curves_and_no_quantiles_of_zero():
    unit = {"life": {"exponential": {"mean": 900}}, "repair": {"exponential": {"mean": 9}}}
    system = system_of(mission=20, components={"A": unit}, structure="A")
    assert captions(simcore.simulate(system, seed=1)) == [
        "The probability of being up",
        "The probability of no failure so far",
    ]


def test_an_auditor_finds_the_study_and_every_input_with_its_source(page_of):
    shown = page_of(simcore.simulate(parse_model(AUDITED), histories=50, seed=1))
    assert shown["study"].split() == [
        "Author:",
        "<b>Reliability",
        "group",
        "Date:",
        "2025-03-14",
        "Revision:",
        "B",
    ]
    for row in (
        "P_1|leak|Export pump|40 per 10⁶ h|MTTR 6 h|spare from seals|Vendor; =Log|",
        "P_1|wear|Export pump; Impeller|Weibull (shape 2, scale 40,000 h)|72 h||Vendor|",
        "2|||MTBF 900 h|1 h|inspection (every 1 year)||",
        "on standby (switch-over succeeds with probability 0.98): V]",
        "Valves|V|beta 0.1|",
        "seals|2|720 h|",
    ):
        assert row in shown["model"]


@pytest.mark.parametrize("example", example_files().values(), ids=lambda path: path.stem)
def test_no_number_of_a_component_is_left_out_of_the_inputs(example):
    def numbers(value):
        if isinstance(value, float):
            yield value
        elif isinstance(value, dict) or hasattr(value, "model_fields_set"):
            for item in (value if isinstance(value, dict) else given_fields(value)).values():
                yield from numbers(item)

    system = simcore.load(example)
    text = str(next(iter(input_tables(system, "").values())).rows).replace(",", "")
    written = [float(number) for number in re.findall(r"\d[\d.]*(?:e-?\d+)?", text)]
    for number in numbers(system.components):
        # As it is, as a percentage, for a million hours, in years, or for a year.
        forms = [number * factor for factor in (1, 100, 1e6, 1 / 8760, 8760)]
        assert any(abs(one - form) <= 1e-6 * abs(form) for one in written for form in forms), number


@pytest.mark.parametrize(
    ("rate", "unit", "words"),
    [
        (3e-9, "h", "0.003 per 10⁶ h"),
        (0.5 / 8760, "h", "0.5 per year"),
        (0.02, "days", "0.02 per day"),
        (2e-4, "years", "0.0002 per year"),
        (4e-5, "km", "40 per 10⁶ km"),
        (4e-5, "", "rate 4e-5"),
    ],
)
def test_a_rate_reads_as_in_a_handbook(rate, unit, words):
    assert Phrasing(unit, "").rate(rate) == words


def test_a_long_model_is_held_as_an_archive(page_of, monkeypatch):
    monkeypatch.setattr(reproduction, "_MOST_LETTERS", 100)
    result = simcore.simulate(parse_model(AUDITED), histories=50, seed=1)
    [link] = (attrs["href"] for tag, attrs in page_of(result).tags if tag == "a")
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(link.partition(",")[2]))) as archive:
        assert archive.read("model.yaml").decode() == result.attrs["model"]


@pytest.mark.parametrize(
    ("note", "words"),
    [
        (
            "mttf is unknown: some had not failed. Pass until_failure=True (--until-failure).",
            "MTTF is unknown: some had not failed.",
        ),
        ('For failures this rare, pass method="rare" (--method rare).', ""),
        (
            "Not trusted: 5 histories carry mean_unavailability, through my_pump. Run more.",
            "Not trusted: 5 histories carry mean unavailability, through my_pump. "
            "It needs more histories.",
        ),
        (
            "blocks.Feed_1.standby: its units differ. Say 'revert: true' if it takes over again.",
            "Feed_1 standby: its units differ.",
        ),
        ("So structure.series[0].standby is cold.", "So a block is cold."),
        ("Set point valve: it never fails.", "Set point valve: it never fails."),
        ("The standby group structure.series[1].standby is warm.", "The standby group is warm."),
    ],
)
def test_a_note_keeps_its_facts_and_loses_its_advice(note, words):
    assert for_reader(note) == words


def test_the_reason_for_distrust_stands_under_the_answer(page_of):
    result = simcore.simulate(parse_model(AUDITED), histories=50, seed=1)
    note = "Not trusted: the estimate of lost_production is far off."
    shown = page_of(result.assign_attrs(trusted=0, notes=note))
    assert "Reason: the estimate of lost production is far off." in shown["status"]
