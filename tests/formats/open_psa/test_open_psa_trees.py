import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import simcore
from simcore.formats.open_psa import read, write
from tests.formats.open_psa.mef import (
    basic,
    events,
    gate,
    model,
    one_event,
    opened,
    probability,
    saved,
    tree,
    xml,
)

PROBABILITIES = {"A": 0.1, "B": 0.25, "C": 0.4}
A, B, C = events(*PROBABILITIES)
BASICS = [basic(name, probability) for name, probability in PROBABILITIES.items()]
TRUE, FALSE = xml("constant", value="true"), xml("constant", value="false")


def by_truth_table(truth):
    return sum(
        math.prod(
            p if failed else 1 - p for p, failed in zip(PROBABILITIES.values(), state, strict=True)
        )
        for state in itertools.product((False, True), repeat=3)
        if truth(*state)
    )


@pytest.mark.parametrize(
    ("formula", "truth"),
    [
        (A, lambda a, b, c: a),
        (xml("and", A, xml("or", B, C)), lambda a, b, c: a and (b or c)),
        (xml("not", A), lambda a, b, c: not a),
        (xml("nand", A, B, C), lambda *x: not all(x)),
        (xml("nor", A, B, C), lambda *x: not any(x)),
        (xml("xor", A, B, C), lambda *x: sum(x) % 2),
        (xml("iff", A, B), lambda a, b, c: a == b),
        (xml("iff", A), lambda a, b, c: a),
        (xml("iff", A, B, C), lambda a, b, c: (a == b) == c),
        (xml("iff", A, B, C, A), lambda a, b, c: ((a == b) == c) == a),
        (xml("or", xml("and", A, "<true/>"), "<false/>"), lambda a, b, c: a),
        (xml("event", name=" A ", type=" basic-event "), lambda a, b, c: a),
        (xml("imply", A, B), lambda a, b, c: b or not a),
        (xml("atleast", A, B, C, min=2), lambda *x: sum(x) >= 2),
        (xml("atleast", A, B, min=0), lambda *x: True),
        (xml("cardinality", A, B, C, min=1, max=2), lambda *x: 1 <= sum(x) <= 2),
        (xml("cardinality", xml("or", A, B), C, min=0, max=1), lambda a, b, c: (a or b) + c <= 1),
        (xml("or", xml("and", A, TRUE), xml("and", B, FALSE)), lambda a, b, c: a),
    ],
)
def test_a_formula_follows_its_truth_table(tmp_path, formula, truth):
    expected = by_truth_table(truth)
    system = opened(tmp_path, model(gate("Top", formula), *BASICS))
    assert probability(system) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("setting", "expected"), [(TRUE, 0.1), ("<true/>", 0.1), (FALSE, 0), ("", 0)]
)
def test_a_house_event_is_false_unless_it_is_set(tmp_path, setting, expected):
    house = xml("define-house-event", setting, name="H")
    text = model(gate("Top", xml("and", A, *events("H"))), house, *BASICS)
    assert probability(opened(tmp_path, text)) == pytest.approx(expected)


def test_a_name_means_the_definition_in_its_own_scope_first(tmp_path):
    inner = xml("define-component", gate("G", A), basic("A", 0.5), name="Train", role="private")
    top = gate("Top", xml("and", A, *events("Train.G", "Plant.Train.A")))
    system = opened(tmp_path, model(top, inner, BASICS[0]))
    assert set(system.components) == {"A", "Plant.Train.A"}
    assert probability(system) == pytest.approx(0.05)


def test_labels_become_descriptions(tmp_path):
    system = opened(tmp_path, one_event(xml("label", "Seal &amp;\n shaft") + xml("float", value=1)))
    assert system.components["A"].description == "Seal & shaft"


def test_several_tops_need_a_choice(tmp_path):
    trees = tree(gate("Fire", A), *BASICS), tree(gate("Flood", B), name="Other")
    path = saved(tmp_path, xml("opsa-mef", *trees))
    with pytest.raises(simcore.ModelError, match="several top events: 'Fire', 'Flood'"):
        simcore.load(path)
    for top in ("Flood", "Other.Flood", "Other"):
        assert probability(simcore.load(path, top=top)) == pytest.approx(0.25)
    with pytest.raises(simcore.ModelError, match="Did you mean 'Flood'"):
        simcore.load(path, top="Flod")


@pytest.mark.parametrize(
    "include",
    [
        '<include file="data.xml"/>',
        '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="data.xml"'
        ' xpointer="xpointer(/opsa-mef/*)"/>',
    ],
)
def test_a_transfer_finds_its_gate_in_an_included_file(tmp_path, include):
    back = '<include file="model.xml"/>'
    saved(tmp_path, xml("opsa-mef", back, tree(gate("G", B), *BASICS, name="Sub")), "data.xml")
    text = xml("opsa-mef", include, tree(gate("Top", xml("and", A, *events("G")))), include)
    assert probability(opened(tmp_path, text)) == pytest.approx(0.025)
    assert probability(read(tmp_path, None)[0]) == pytest.approx(0.025)


def test_an_include_can_stand_in_a_formula_or_an_expression(tmp_path):
    saved(tmp_path, xml("or", B, '<include file="c.xml"/>'), "either.xml")
    saved(tmp_path, xml("opsa-mef", C), "c.xml")
    saved(tmp_path, xml("float", value=0.1), "chance.xml")
    saved(tmp_path, xml("opsa-mef", xml("model-data", *BASICS[1:])), "data.xml")
    formula = xml("and", A, '<include file="either.xml"/>', '<include file="data.xml"/>')
    text = model(gate("Top", formula), basic("A", '<include file="chance.xml"/>'))
    assert probability(opened(tmp_path, text)) == pytest.approx(0.1 * (1 - 0.75 * 0.6))


def test_a_formula_that_includes_itself_is_refused(tmp_path):
    saved(tmp_path, xml("or", A, '<include file="again.xml"/>'), "again.xml")
    with pytest.raises(simcore.ModelError, match=r"again.xml:1: .*Does a file include itself"):
        opened(tmp_path, model(gate("Top", '<include file="again.xml"/>'), *BASICS))


@pytest.mark.parametrize("name", ["plant.mef", "PLANT.OPSA", "plant.txt", "plant"])
def test_a_tree_is_known_by_its_content_under_an_unusual_suffix(tmp_path, name):
    galileo = "// A pump\ntoplevel A;\nA prob=0.1;"
    ours = "simcore: 1\ncomponents: {A: {failure_probability: 0.1}}\nstructure: A"
    for text in (one_event(0.1), galileo, ours):
        assert probability(simcore.load(saved(tmp_path, text, name))) == pytest.approx(0.1)


def test_what_cannot_change_the_answer_is_named_in_a_warning(tmp_path):
    text = xml("opsa-mef", xml("define-event-tree", name="Leak"), tree(gate("Top", A), *BASICS))
    with pytest.warns(simcore.ModelWarning) as caught:
        simcore.load(saved(tmp_path, text))
    assert "model.xml:1: <define-event-tree> 'Leak' is left out" in str(caught[0].message)
    assert "model.xml:4: nothing uses 'B', 'C'" in str(caught[1].message)


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [
        ("UTF-8", "utf-8-sig", "Kühler"),
        ("UTF-16", "utf-16", "Kühler"),
        ("UTF-8", "utf-16", "Kühler"),
        ("ISO-8859-1", "latin-1", "Kühler"),
        ("windows-1251", "cp1251", "Насос"),
        ("Shift_JIS", "shift_jis", "ポンプ"),
    ],
)
def test_a_file_is_read_in_its_encoding(tmp_path, declared, encoding, name):
    text = model(gate("Top", *events(name)), basic(name, 0.5))
    path = tmp_path / "model.xml"
    path.write_bytes(f'<?xml version="1.0" encoding="{declared}"?>\r\n{text}'.encode(encoding))
    assert list(simcore.load(path).components) == [name]


def test_long_chains_need_no_recursion(tmp_path):
    length = 10_000
    gates = [gate(f"G{i}", xml("or", *events(f"G{i + 1}"))) for i in range(length)]
    parameters = [
        xml("define-parameter", xml("parameter", name=f"p{i + 1}"), name=f"p{i}")
        for i in range(length)
    ]
    ends = (
        basic(f"G{length}", xml("parameter", name="p0")),
        xml("define-parameter", 0.3, name=f"p{length}"),
    )
    assert probability(opened(tmp_path, model(*gates, *parameters, *ends))) == pytest.approx(0.3)


def test_a_deep_formula_is_cut_into_gates(tmp_path):
    formula = "<nor>" * 2001 + A + "</nor>" * 2001
    assert probability(opened(tmp_path, model(gate("Top", formula), *BASICS))) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: malformed XML"),
        ("<opsa-mef>\n<model-data>\n</opsa-mef>", ":3: .*<model-data> of line 2 is not closed"),
        ("<html>text</html>", ":1: not an Open-PSA model"),
        ("<opsa-mef/>", "has no gate"),
        (xml("opsa-mef", xml("define-event-tree", name="Leak")), "no event tree is modelled"),
        ('<!DOCTYPE a [\n<!ENTITY b "c">]><opsa-mef/>', ":2: entities are not expanded"),
        (model('<include file="scheme://nowhere/a.xml"/>'), ":2: only local files"),
        (model('<include file="absent.xml"/>'), ":2: cannot include 'absent.xml'"),
        (model(xml("define-substitution", name="S")), ":2: .*'S': substitutions are not"),
        (model(xml("define-alignment", name="Y")), ":2: .*'Y': alignments are not"),
        (model(xml("define-gates", name="G")), ":2: .*Did you mean 'define-gate'"),
        (model(gate("Top", A)), ":2: undefined event 'A'"),
        (model(gate("Top", xml("gate", name="A")), *BASICS), ":2: 'A' is a basic event, not a"),
        (model(gate("Top", A), *BASICS, BASICS[0]), r":6: 'A' is already defined at .*xml:3"),
        (model(gate("Top", xml("not", A, B)), *BASICS), ":2: <not> takes 1 argument, got 2"),
        (model(gate("Top", xml("atleast", A, B, min=3)), *BASICS), ":2: min is 3"),
        (model(gate("Top", xml("atleast", A, B)), *BASICS), ":2: .*needs the attribute 'min'"),
        (
            model(gate("G", xml("or", A, *events("H"))), gate("H", *events("G")), *BASICS),
            ":3: H: a cycle",
        ),
        (one_event(""), ":3: the basic event 'A' has no probability"),
        (one_event("0.5"), ":3: .*has the text '0.5'"),
        (one_event(1.5), ":3: the probability of 'A' is 1.5"),
        (one_event(xml("float", value="0,5")), ":3: .*decimals with a point"),
        (one_event(xml("div", 1, 0)), ":3: <div> of 1, 0: .*division by zero"),
        (one_event(xml("exponential", -1, 1)), ":3: .*negative"),
        (one_event(xml("extern-function", name="f")), ":3: <extern-function> calls outside code"),
        (
            one_event(
                xml("parameter", name="p"),
                xml("define-parameter", xml("parameter", name="p"), name="p"),
            ),
            ":4: a cycle: the parameter 'p'",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_file_gets_its_line_and_the_cause(tmp_path, text, message):
    with pytest.raises(simcore.ModelError, match=message):
        opened(tmp_path, text)


TRUTHS = {
    "and": all,
    "or": any,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "xor": lambda x: x[0] != x[1],
    "iff": lambda x: x[0] == x[1],
    "imply": lambda x: x[1] or not x[0],
}
FORMULAS = st.recursive(
    st.sampled_from("ABC"),
    lambda inner: st.tuples(st.sampled_from(list(TRUTHS)), inner, inner),
    max_leaves=8,
)


def spelt(formula):
    return (
        events(formula)[0]
        if formula in PROBABILITIES
        else xml(formula[0], *map(spelt, formula[1:]))
    )


def holds(formula, state):
    if formula in PROBABILITIES:
        return state["ABC".index(formula)]
    return TRUTHS[formula[0]]([holds(inner, state) for inner in formula[1:]])


@given(FORMULAS)
def test_any_formula_keeps_its_truth_table_when_read_written_and_read(tmp_path_factory, formula):
    folder = tmp_path_factory.getbasetemp()
    system = opened(folder, model(gate("Top", spelt(formula)), *BASICS))
    expected = by_truth_table(lambda *state: holds(formula, state))
    assert probability(opened(folder, write(system)[0])) == pytest.approx(expected)
