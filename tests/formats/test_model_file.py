import gc
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import ModelError, ModelWarning
from simcore.model import limits
from simcore.model.system import graph_of
from tests.support import parse_model

FILES = Path(__file__).parent / "files"
PUMPS = """\
simcore: 1
mission: 8760
crews: {fitters: 1}
components:
  Pump:
    count: 3
    life:
      weibull:
        shape: 1.4
        scale: 770
    repair: {lognormal: {mu: 3.5, sigma: 0.8}}
    crew: fitters
  Valve: {life: {empirical: [15, 25]}}
structure:
  series:
    - standby: {of: [Pump], need: 2}
    - Valve
"""
WEIBULL = "components.Pump.life.weibull"
REPAIR = "components.Pump.repair"


def refusal(text):
    with pytest.raises(ModelError) as caught:
        parse_model(text, "m.yaml")
    return str(caught.value)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("shape", "shap", f"9: {WEIBULL}: unknown key 'shap'. Did you mean 'shape'?"),
        ("shape", "shape\u200b", f"9: {WEIBULL}: unknown key 'shape\\u200b'"),
        ("weibull", "weibul", "8: components.Pump.life: unknown law 'weibul'. Did you mean"),
        ("scale: 770", "shape: 2", f"10: {WEIBULL}: duplicate key 'shape', first on line 9"),
        ("770", "-770", f"10: {WEIBULL}.scale: must be above 0, got -770"),
        ("770", ".nan", f"10: {WEIBULL}.scale: must be a finite number"),
        ("770", "1e999", f"10: {WEIBULL}.scale: must be a finite number"),
        ("770", "770 kg", f"10: {WEIBULL}.scale: unknown unit in '770 kg'"),
        ("770", "true", f"10: {WEIBULL}.scale: expected a number"),
        ("1.4", "1,4", f"9: {WEIBULL}.shape: '1,4' has a comma"),
        ("3.5", "3,5", f"11: {REPAIR}.lognormal.mu: '3,5' has a comma"),
        ("0.8", "1,000,000", f"11: {REPAIR}.lognormal.sigma: '1,000,000' has a comma"),
        ("15, 25", "1,5, 2,5", "13: components.Valve.life.empirical[0]: '1,5' has a comma"),
        ("15, 25", "900, 1,200", "13: components.Valve.life.empirical[1]: '1,200' has a comma"),
        ("mu: 3.5", "mu:3.5", f"11: {REPAIR}.lognormal: unknown key 'mu:3.5'. Put a space"),
        ("- Valve", "- valve", "17: structure.series[1]: undefined name 'valve'. Did you mean"),
        ("need: 2", "need: 4", "16: structure.series[0].standby.need: 4 is above the number"),
        ("- Valve", "- standby: {of: [Pump.1]}", "17: structure.series[1].standby.of: 'Pump.1'"),
        ("- Valve", "- Loop\nblocks:\n  Loop: {series: [Loop]}", "19: blocks.Loop: a cycle"),
        ("- Valve", "  need: 1", "17: structure.series[0]: a block has one key, and 'need'"),
        ("crew: fitters", "crew: fiters", "12: components.Pump.crew: undefined crew 'fiters'"),
        ("repair: {", "# {", "12: components.Pump.crew: 'crew' has no effect without 'repair'"),
        ("repair: {", "repair: # {", f"11: {REPAIR}: expected a law"),
        ("    count", "\tcount", "6: indented with a tab"),
        ("count: 3", "count: \x1b", "6: the character U+001B"),
        ("crew: fitters", "crew fitters", "12: not valid YAML: could not find expected ':'"),
        ("0.8}}", "0.8}", "12: not valid YAML: did not find expected ',' or '}' for the bracket"),
        ("- Valve", "- 'Valve", "17: not valid YAML: found unexpected end of stream"),
        ("- Valve", "- *valve", "17: structure.series[1]: no anchor &valve"),
        ("- Valve", "- &a {series: [*a]}", "17: structure.series[1].series[0]: a cycle"),
        ("8760", "!!python/name:os.getcwd ''", "2: mission: unknown tag '!!python/name"),
        ("- Valve", "- Valve\n---\nsimcore: 1", "19: a second document"),
        ("simcore: 1", "name: x", "1: missing key 'simcore'"),
        ("simcore: 1", "simcore: 2", "1: simcore: the file is in format 2"),
        ("simcore: 1", "simcore: true", "1: simcore: expected the format version, 1"),
        (PUMPS, "time,status\n12,failed", "1: not a model file"),
        (PUMPS, "# nothing yet", " the file is empty"),
    ],
)
def test_an_error_names_line_key_and_cause(right, wrong, message):
    assert refusal(PUMPS.replace(right, wrong)).startswith(f"m.yaml:{message}")
    assert gc.isenabled()


def test_errors_come_together_in_the_order_of_the_file():
    message = refusal(PUMPS.replace("mission: 8760\n", "").replace("770", "0") + "mission: 0")
    assert [line.split(":")[1] for line in message.splitlines()] == ["9", "17"]


def test_an_unused_component_is_a_warning_with_its_line():
    with pytest.warns(ModelWarning, match=r"^m.yaml:13: components.Valve: nothing uses Valve$"):
        parse_model(PUMPS.replace("    - Valve\n", ""), "m.yaml")


@pytest.mark.parametrize(
    ("plain", "other"),
    [
        ("  ", "\xa0\xa0"),
        (": ", "\u202f:\xa0"),
        (": ", ":\t"),
        ("- ", "-\t"),
        ("\n", "\t\n\t\n\t# note\n"),
        ("simcore: 1", "%YAML 1.2\n---\nsimcore: 1"),
        ("- Valve\n", "- Valve\n---\n"),
        (", ", ","),
        ("8760", "8_760"),
        ("770", "7.7e2"),
        ("770", "0770"),
        ("- Valve", "- !!str Valve"),
        ("{life:", "{repair: null, life:"),
    ],
)
def test_other_spellings_read_alike(plain, other):
    assert parse_model(PUMPS.replace(plain, other)) == parse_model(PUMPS)


@pytest.mark.parametrize(
    "name", ["NO", "007", "1.10", "2024-01-01", "true", "null", "1e3", "P:101", "Why?", "n°\xa01"]
)
def test_a_name_stays_as_written(name):
    text = PUMPS.replace("fitters", name).replace("- Valve", "- series: [Valve]")
    system = parse_model(text.replace("Valve", name))
    assert list(system.components) == ["Pump", name]
    assert system.components["Pump"].crew == name
    assert system.structure.of[1].of == (name,)


def test_json_as_programs_write_it():
    text = '{\n\t"$schema":"s.json","simcore":1,"name":"\\ud83d\\ude00\\/","mission":null,\n'
    system = parse_model(text + '\t"components":{"A":{"reliability":1}},"structure":"A"}')
    assert (system.name, system.mission) == ("😀/", None)


def test_own_keys_win_over_merged_ones_and_the_first_merged_over_the_next():
    system = parse_model("""
simcore: 1
components:
  A: &a {life: &law {fixed: 1}, repair: 2}
  B: &b {life: {fixed: 3}, logistic_delay: *law, repair: 4}
  C: {repair: 5, <<: [*a, *b]}
structure: {series: [A, B, C]}
""")
    assert system.components["C"] == simcore.Component(
        life=simcore.Fixed(1), logistic_delay=1, repair=5
    )


def test_an_explosion_of_aliases_is_refused():
    levels = [f"  L{i + 1}: &a{i + 1} {{series: [{f'*a{i}, ' * 9}]}}" for i in range(30)]
    text = "\n".join([PUMPS, "blocks:", "  L0: &a0 Valve", *levels])
    assert "aliases expand to more than 5,000,000 values" in refusal(text)


@pytest.mark.parametrize(
    "deep",
    [
        "[" * 100_000,
        "{series: [" * 90 + "Valve" + "]}" * 90,
        "[&a0 [], " + ", ".join(f"&a{i + 1} [*a{i}]" for i in range(1000)) + "]",
    ],
    ids=["brackets", "blocks", "aliases"],
)
def test_deep_nesting_is_refused(deep):
    assert "nested more than" in refusal(PUMPS.replace("- Valve", f"- {deep}"))


def test_too_many_components_are_refused_before_the_rest_is_read(monkeypatch):
    monkeypatch.setattr(limits, "COMPONENTS", 5)
    text = "simcore: 1\ncomponents:\n" + "".join(f"  C{i}: {{}}\n" for i in range(50)) + "]"
    assert "components: more than the limit of 5" in refusal(text)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
@settings(max_examples=500, derandomize=True, deadline=None)
@given(
    st.integers(0, len(PUMPS)),
    st.integers(0, 12),
    st.text(" \t\n:,-?[]{}&*!|>'\"%#<~\\.01a\xa0\x85\u2028", max_size=5),
)
def test_a_damaged_file_loads_or_is_refused_with_its_name(start, length, noise):
    try:
        outcome = parse_model(PUMPS[:start] + noise + PUMPS[start + length :], "m.yaml")
    except ModelError as error:
        outcome = str(error)
    assert isinstance(outcome, simcore.System) or outcome.startswith("m.yaml:")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("file", "top"), [("format_1_fault_tree.yaml", "Vote"), ("format_1.yaml", "Pumping")]
)
def test_another_top_drops_the_known_answers(file, top):
    system = simcore.load(FILES / file, top=top)
    assert graph_of(system).names[graph_of(system).top] == top
    assert system.expected == {}


def test_the_same_top_changes_nothing():
    path = FILES / "format_1_fault_tree.yaml"
    assert simcore.load(path, top="Top") == simcore.load(path)


def test_an_unknown_top_is_refused():
    with pytest.raises(ModelError, match=r"tree.yaml: top: no gate is named 'vote'.*'Vote'\?"):
        simcore.load(FILES / "format_1_fault_tree.yaml", top="vote")


def test_components_that_are_written_alike_each_keep_their_own_place_and_text():
    head = "simcore: 1\nstructure: {series: [A, B, C]}\ncomponents:\n"
    labels = {"A": "07", "B": "7", "C": "07"}
    lines = [f"  {name}: {{reliability: 0.9, description: {n}}}\n" for name, n in labels.items()]
    system = parse_model(head + "".join(lines))
    assert {name: each.description for name, each in system.components.items()} == labels
    with pytest.raises(simcore.ModelError) as refusal:
        parse_model(head + "".join(lines).replace("0.9", "9"), "m")
    assert [problem.place for problem in refusal.value.problems] == ["m:4", "m:5", "m:6"]


JSON = '{\n"simcore": 1,\n"components": {"A": {"reliability": 0.9}},\n"structure": "A"\n}'
LONG = "x" * 1100


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"// a plant\n{JSON}", "1: JSON has no comments"),
        (JSON.replace("1,", "1, // format: the first"), "2: JSON has no comments"),
        (JSON.replace("0.9", '0.9 /* "as\nnew" */,'), "3: JSON has no comments"),
        (f"{JSON} // end", "5: JSON has no comments"),
        (PUMPS.replace("mission", "// a year\nmission"), "2: a comment starts with # in YAML"),
        (JSON.replace('"A"', f'"{LONG}"'), f'3: the name "{LONG[:29]}... is too long'),
        (PUMPS.replace("Valve", LONG), f"13: the name {LONG[:30]}... is too long"),
        (f"```yaml\n{PUMPS}```\n", "1: ``` is a Markdown code fence"),
        (f"~~~\n{PUMPS}~~~\n", "1: ~~~ is a Markdown code fence"),
        (f"Here it is:\n\n```json\n{JSON}\n```", "3: ``` is a Markdown code fence"),
        (f"{JSON}\n```", "6: ``` is a Markdown code fence"),
    ],
    ids=range(11),
)
def test_what_comes_with_pasted_text_is_named(text, message):
    assert refusal(text).startswith(f"m.yaml:{message}")


def test_slashes_and_fences_inside_text_are_text():
    name = 'a "b" // c /* d */'
    assert parse_model(JSON.replace("1,", r'1, "name": "a \"b\" // c /* d */",')).name == name
    assert parse_model(JSON.replace("1,", "1, name: 1 // 2,")).name == "1 // 2"
    assert "```" in parse_model(f"{PUMPS}description: |\n  ```\n  // x\n  ```\n").description
