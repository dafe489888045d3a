import math
import re
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import simcore
from simcore import Component, ModelError, ModelWarning
from tests.support import assert_agrees, at_end

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")

EVENTS = "A lambda=1;\nB lambda=2 dorm=1;\n"
CLEAN = 'toplevel "T";\n"T" wsp "A" "Bé";\n"A" lambda=0.5;\n"Bé" lambda=2 dorm=0.25;\n'


def tree(gate):
    return f"toplevel T;\nT {gate};\n{EVENTS}"


def event(attributes):
    return f"toplevel A;\nA {attributes};"


@pytest.mark.parametrize(
    ("spellings", "gate"),
    [
        ("and AND", simcore.and_("A", "B")),
        ("or", simcore.or_("A", "B")),
        ("1of2 vot1", simcore.at_least("A", "B", failed=1)),
        ("2of2 vot2", simcore.at_least("A", "B", failed=2)),
        ("pand pand-incl pand-inc pand<=", simcore.priority_and("A", "B")),
        ("pand-excl pand-ex pand<", simcore.priority_and("A", "B", strict=True)),
        ("por por-incl por-inc por<=", simcore.priority_or("A", "B")),
        ("por-excl por-ex por<", simcore.priority_or("A", "B", strict=True)),
        ("wsp csp hsp spare", simcore.spare_gate("A", "B")),
    ],
)
def test_each_spelling_of_a_gate(load, spellings, gate):
    for spelling in spellings.split():
        assert load(tree(f"{spelling} A B")).fault_tree.gates == {"T": gate}


@pytest.mark.parametrize(
    ("attributes", "keys"),
    [
        ("lambda=2E-3", {"life": {"exponential": {"rate": 0.002}}}),
        ("lambda=1/4 phases=1", {"life": {"exponential": {"rate": 0.25}}}),
        ("lambda=0 phases=3", {"life": {"exponential": {"rate": 0}}}),
        ("phases=3 lambda=4", {"life": {"gamma": {"shape": 3, "scale": 0.25}}}),
        ("rate=40 shape=2", {"life": {"weibull": {"shape": 2, "scale": 40}}}),
        ("mean=-1 stddev=.5", {"life": {"lognormal": {"mu": -1, "sigma": 0.5}}}),
        ("prob=0.3 dorm=0", {"failure_probability": 0.3}),
        ("lambda=1 dorm=3 cov=1 res=0 repl=1 repair=0", {"life": {"exponential": {"rate": 1}}}),
    ],
)
def test_each_kind_of_event(load, attributes, keys):
    assert load(event(attributes)).components == {"A": Component(**keys)}


def test_repair_is_a_rate_and_the_mission_is_one(load):
    result = simcore.simulate(load(event("lambda=1 repair=3")), histories=200_000, seed=1)
    assert_agrees(at_end(result.unavailability), (1 - math.exp(-4)) / 4, max_se=1e-3)


def test_dormancy_is_kept_at_any_depth_under_a_spare_gate(load):
    system = load(
        "toplevel T; T and S C; S wsp A G; G or H; H or B;"
        "A lambda=1; B lambda=1 dorm=3; C lambda=1 dorm=0;"
    )
    assert [c.dormancy for c in system.components.values()] == [None, 3, None]


def test_dependencies_and_restrictions_are_no_inputs(load):
    text = tree("and F A P B M") + "F fdep A B; P pdep=0.2 B A; M mutex A B; S seq B A;"
    assert load(text).fault_tree == simcore.FaultTree(
        top="T",
        gates={"T": simcore.and_("A", "B")},
        dependencies=[
            {"trigger": "A", "fails": "B"},
            {"trigger": "B", "fails": "A", "probability": 0.2},
        ],
        sequences=[["B", "A"]],
        exclusions=[["A", "B"]],
    )


def test_a_sequence_listed_as_a_child_is_warned_of(load):
    with pytest.warns(ModelWarning, match=r"tree.dft:2: the seq 'S' .* no input of 'T'"):
        assert load(tree("or A S") + "S seq A B;").fault_tree.gates["T"].of == ("A",)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace('"', ""), "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace("\n", ""), "utf-16"),
        (CLEAN.replace(" ", "\t\n").replace("=", " = "), "cp1252"),
        (CLEAN.replace("\n", ' // a "note; /*\n'), "utf-8"),
        (CLEAN.replace(" ", '/* a "note;\n// */'), "utf-8"),
        (CLEAN.replace("é", "e\u0301", 1).replace(";", ";;"), "utf-8"),
    ],
)
def test_layout_and_encoding_do_not_matter(load, text, encoding):
    assert load(text, encoding) == load(CLEAN)


def test_any_word_can_be_a_name(load):
    names = ["toplevel", "a; b // c", "=", "spare", "1", "A'"]
    events = "".join(f'"{name}" prob=0.1;' for name in names)
    system = load(f'toplevel T; T or "toplevel" "a; b // c" "=" spare 1 A\';{events}')
    assert list(system.fault_tree.gates["T"].of) == names


def test_another_top(load):
    text = tree("or G A") + "G and A B;"
    assert load(text, top="G").fault_tree.top == "G"
    assert load(text.removeprefix("toplevel T;"), top="A").fault_tree.top == "A"
    with pytest.raises(ModelError, match=r"^tree.dft: top: .*'GG'. Did you mean 'G'"):
        load(text, top="GG")


def test_what_nothing_uses_is_warned_of_at_its_line(load):
    with pytest.warns(ModelWarning, match="tree.dft:4: B: nothing uses B"):
        load(tree("or A"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1: no toplevel"),
        ("toplevle T;", "1: unknown keyword 'toplevle'. Did you mean 'toplevel'?"),
        (tree("or A B") + "toplevel A;", "5: a second toplevel. The first is on line 1"),
        (tree("pnad A B"), "2: unknown gate 'pnad'. Did you mean 'pand'?"),
        (tree("or A\nBB"), "3: undefined name 'BB'. Did you mean 'B'?"),
        (tree("or A B") + "A prob=1;", "5: 'A' is already defined on line 3"),
        (tree("or A G") + "G or B T;", "5: G: a cycle: T -> G -> T"),
        (tree("2of3 A B"), "2: T: 2of3 has 2 children"),
        (tree("vot3 A B"), "2: T: 3 is above the number"),
        (tree("vot0 A B"), "2: T: must be at least 1"),
        (tree("or"), "2: T has no inputs"),
        (tree("wsp A A"), "2: T: 'A' is listed twice"),
        (tree("seq A B"), "1: top: 'T' is a dependency or a restriction"),
        (tree("or A B dorm=1"), "2: a gate has children, and no attributes"),
        (tree("or A B") + "F fdep A;", "5: F: a dependency needs a trigger and then"),
        (tree("or A B") + "F pdep A B;", "5: pdep needs a probability"),
        (tree("or A B") + "F pdep=2 A B;", "5: pdep: must be at most 1"),
        (tree("or A B") + "/* to do\n\n", "5: a comment starts here and is never closed"),
        (tree('or "A B'), "2: a name in quotes starts here and is never closed"),
        (tree("or A B").replace("T;", "T"), "1: missing ';' after 'T'"),
        (tree("or A B").replace("B;", "B"), "2: missing ';' after 'B'"),
        (tree("or A B").replace("1;", "1", 1), "3: missing ';' after '1'"),
        (tree("or A B").replace("m=1;", "m=1"), "4: missing ';' after '1'"),
        (tree("or A B\nG and A B"), "2: missing ';' after 'B'"),
        ("param x;", "1: parameters are not supported"),
        (event("lamda=1"), "2: unknown attribute 'lamda'. Did you mean 'lambda'?"),
        (event("lambda=1 lambda=2"), "2: lambda= is given twice"),
        (event("lambda= dorm=1"), "2: lambda= has no value"),
        (event("lambda=-1"), "2: lambda: must be at least 0, got -1"),
        (event("lambda=0,5"), "2: lambda: '0,5' has a comma"),
        (event("lambda=nan"), "2: lambda: expected a number"),
        (event("lambda=1/0"), "2: lambda: 1/0 divides by zero"),
        (event("lambda=1 phases=1.5"), "2: phases: expected a whole number"),
        (event("rate=0 shape=1"), "2: rate: must be above 0"),
        (event("lambda=1 prob=0.5"), "2: A: an event has one of"),
        (event("rate=1"), "2: A: an event has one of"),
        (event("prob=0.1 repair=1"), "2: A: an event with prob= cannot have repair="),
        (event("lambda=1 cov=0.9"), "2: cov=0.9: imperfect coverage is not modelled"),
        (event("lambda=1 repl=2"), "2: repl=2: replication is not modelled"),
    ],
)
def test_a_malformed_file_gets_its_line_and_the_cause(load, text, message):
    with pytest.raises(ModelError, match=re.escape(f"tree.dft:{message}")):
        load(text)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_a_damaged_file_is_read_or_refused_with_a_line(load, data):
    words = re.findall(r"\w+|\S", tree("wsp A B F") + "F pdep=1 A B; S seq A B;")
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(words) - 1))
        words[at] = data.draw(st.sampled_from([*words, "", '"', '""', "/*", "\n", "1e999"]))
    try:
        with warnings.catch_warnings(action="ignore"):
            outcome = f"read {load(' '.join(words)).mission}"
    except ModelError as error:
        outcome = str(error)
    assert re.match(r"read 1|tree.dft:\d+: ", outcome)


def test_a_chain_of_ten_thousand_gates_loads_runs_and_is_written(load):
    chain = "".join(f"G{n} or G{n + 1};\n" for n in range(10_000))
    system = load(f"toplevel T; T csp A G0;\n{chain}G10000 lambda=1 dorm=0; A lambda=1;")
    result = simcore.simulate(system, histories=2000, seed=1)
    assert_agrees(at_end(result.reliability), 2 / math.e, max_se=0.011)
    simcore.save(system, "copy.dft")
    assert simcore.load("copy.dft") == system
