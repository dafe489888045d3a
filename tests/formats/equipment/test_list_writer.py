import csv
import warnings
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import simcore
from simcore import ModelError, ModelWarning, System, parallel, series, standby
from simcore.model.system import build_quietly
from tests.formats.equipment.lists import loaded, with_warnings

ROOT = Path(__file__).parents[3]
LIFE = {"exponential": {"rate": 1e-3}}
TIMES = st.floats(1e-3, 1e6) | st.sampled_from([1.234, 1234.0, 8.0])
NAMES = st.from_regex(r"[=+@'#-]?X[é\";,]{0,2}", fullmatch=True)
LIVES = st.one_of(
    st.builds(simcore.Exponential, rate=st.floats(0, 1)),
    st.builds(simcore.Exponential, mean=TIMES),
    st.builds(simcore.Weibull, shape=st.floats(0.5, 5), scale=TIMES),
)
REPAIRS = TIMES | st.builds(simcore.Exponential, mean=TIMES)


@st.composite
def plants(draw, is_workbook):
    """Models in the form in which a list is read."""
    capacities = draw(st.sampled_from([[None], [50, 100 / 3, 100, 120], [7.5, 60]]))
    components, blocks, keys = {}, {}, {"time_unit": "h"}
    optional = {"logistic_delay": TIMES, "inspection": st.fixed_dictionaries({"every": TIMES})}
    optional["costs"] = st.fixed_dictionaries({"repair": TIMES})
    if is_workbook:
        optional |= {"crew": st.just("=Fitters"), "spare": st.just("Seals")}
    failures = st.fixed_dictionaries({"life": LIVES, "repair": REPAIRS}, optional=optional)
    failures |= st.fixed_dictionaries({"life": LIVES})

    def tag():
        modes = st.dictionaries(NAMES, failures, min_size=1, max_size=2)
        part = draw(failures | st.fixed_dictionaries({"modes": modes}))
        part |= {"capacity": draw(st.sampled_from(capacities)), "source": draw(st.none() | NAMES)}
        for mode in part.get("modes", {}).values() if part["capacity"] else ():
            mode["output"] = draw(st.floats(0, 1))
        components[name := f"{draw(NAMES)}{len(components)}"] = part
        return name

    for number in range(draw(st.integers(1, 3))):
        before = [tag() for _ in range(draw(st.integers(0, 1)))]
        count = draw(st.sampled_from([0, 2, 3]))
        units = [tag() if draw(st.booleans()) else series(tag(), tag()) for _ in range(count)]
        groups = units and [
            parallel(units),
            simcore.k_of_n(units, need=2),
            standby(units, need=count - 1, revert=draw(st.none() | st.booleans())),
            standby(units, dormancy=1, switch_success=0.9, switch_delay=0.25),
        ]
        item = draw(st.sampled_from(groups)) if groups else tag()
        is_series = before or not groups
        blocks[f"{draw(NAMES)} {number}"] = series(*before, item) if is_series else item
    items = list(blocks)
    if is_workbook:
        start = draw(st.integers(1, 11))
        shifts = {"every": 168, "windows": [[start + 24 * n, 12.5 + 24 * n] for n in range(5)]}
        keys |= {
            "mission": draw(TIMES),
            "study": {"author": draw(NAMES), "revision": "01"},
            "crews": {"=Fitters": draw(st.sampled_from([2, {"shifts": shifts, "call_out": 1}]))},
            "spares": {"Seals": {"stock": 1, "lead_time": draw(TIMES)}},
            "shutdowns": {"Stop": {"first": draw(TIMES), "duration": 5, "of": items[:2]}},
            "downtime_cost": draw(st.none() | TIMES),
        }
        if capacities[0]:
            keys |= {"demand": draw(st.sampled_from([100, 40.5])), "flow_unit": "t/h"}
            items.insert(draw(st.integers(1, len(items))), simcore.tank(name="T", volume=9.125))
    keys |= {"components": components, "blocks": blocks, "structure": series(items)}
    return build_quietly(keys)


@pytest.mark.parametrize("file", ["list.csv", "list.xlsx"])
@settings(max_examples=25, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
@given(data=st.data())
def test_a_model_reads_back_the_same(file, data):
    system = data.draw(plants(is_workbook=file.endswith("xlsx")))
    with warnings.catch_warnings(action="error"):
        simcore.save(system, file)
    read = with_warnings(file)[0]
    assert list(read.components) == list(system.components)
    # A demand of 100 that the model leaves to its design is said by the list's percentages.
    implied = {"demand": 100.0} if (system.demand, read.demand) == (None, 100) else {}
    assert dict(read) == dict(system) | implied


def test_the_platform_is_written_as_it_was_listed():
    simcore.save(loaded(ROOT / "models/platform.csv"), "list.csv")
    listed = (ROOT / "models/platform.csv").read_text().splitlines()[1:]
    written = Path("list.csv").read_text("utf-8-sig").splitlines()
    assert written == list(_with_shares(listed))


def _with_shares(lines):
    for line in lines:
        start, _, output = line.rpartition(",")
        yield f"{start},{int(output[:-1]) / 100}" if output.endswith("%") else line


def model(structure=None, keys=(), **fields):
    components = {"A": {"count": 2, "life": LIFE, **dict(keys)}, "B": {"life": LIFE}}
    structure = structure or series(parallel("A"), "B")
    return build_quietly(
        {"time_unit": "h", "components": components, "structure": structure} | fields
    )


def test_counts_and_nameless_blocks_become_tags_and_systems():
    simcore.save(model(), "list.csv")
    read = loaded("list.csv")
    assert read.blocks == {"System 1": parallel("A.1", "A.2")}
    assert read.structure == series("System 1", "B")


def test_a_csv_is_in_hours_and_says_what_it_leaves_out():
    with pytest.warns(ModelWarning) as caught:
        simcore.save(model(time_unit="d", mission=365, name="Plant"), "list.csv")
    assert 'pass --mission "365 d"' in str(caught[0].message)
    assert str(caught[1].message).endswith("no place for them: name, time_unit")
    assert loaded("list.csv").components["B"].life.rate == pytest.approx(1e-3 / 24, rel=1e-15)


@pytest.mark.parametrize(
    ("system", "file", "message"),
    [
        (model(keys={"age": 5}), "l.xlsx", "components.A.age: .* cannot express a starting age"),
        (model(keys={"repair": {"normal": {"mean": 5, "sd": 1}}}), "l.xlsx", "no such normal law"),
        (model(parallel(series("B", parallel("A")), "B")), "l.xlsx", "redundancy inside a train"),
        (model(parallel(series("A.1", "B"), series("A.2", "B"))), "l.xlsx", "'B' has two"),
        (model(standby("A", "B", dormancy=0.5)), "l.xlsx", "cold or hot standby only"),
        (model(warm_up=5), "l.csv", "no place for 'warm_up'. Write an .xlsx"),
        (model(keys={"capacity": 60}, demand=50), "l.csv", "no place for 'demand'"),
        (model(), "l.ods", "written as .xlsx or .csv"),
        (
            model(series("Total", "B"), components={"Total": {"life": LIFE}, "B": {"life": LIFE}}),
            "l.csv",
            "the Tag 'Total' would not read back",
        ),
    ],
)
def test_what_does_not_fit_is_declined(system, file, message):
    with pytest.raises(ModelError, match=message):
        simcore.save(system, file)
    assert not Path(file).exists()


def test_text_stays_text():
    part = {"life": LIFE, "description": '=HYPERLINK("x")', "source": "@cmd"}
    system = System(time_unit="h", components={"=A1+B1": part}, structure=series("=A1+B1"))
    for file in ("list.csv", "list.xlsx"):
        simcore.save(system, file)
        assert loaded(file) == system
    _, row = csv.reader(Path("list.csv").read_text("utf-8-sig").splitlines())
    assert row == ["'=A1+B1", '\'=HYPERLINK("x")', "1000", "'@cmd"]
    assert [cell.data_type for cell in openpyxl.load_workbook("list.xlsx").active[2]] == list(
        "ssns"
    )
