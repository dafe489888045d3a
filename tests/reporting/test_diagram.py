"""Diagrams are read back from their SVG, and checked against the model that was drawn."""

import re
import subprocess
import sys
from dataclasses import dataclass
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.font_manager import findfont, get_font

import simcore
from simcore import Component, FaultTree, ModelError, System, network, parallel, series, standby
from simcore.cli import main
from simcore.cli.inputs import example_files
from simcore.model.system import build_quietly
from simcore.reporting.diagram import svg_of
from tests.reference.random_extras import dynamic_model, inspected_model
from tests.reference.random_models import stochastic_model

PART = Component(failure_probability=0.1)
RANDOM_MODELS = [
    *(stochastic_model(seed) for seed in range(50)),
    *(inspected_model(seed, scripted=False) for seed in range(15)),
    *(dynamic_model(seed, scripted=False) for seed in range(35)),
]


@dataclass
class Box:
    left: float
    top: float
    right: float
    bottom: float
    title: list[str]
    lines: list[ElementTree.Element]
    is_marked: bool

    def components_folded(self):
        held = re.search(r"^([\d,]+) (component|event)", "\n".join(self.title[1:]), re.MULTILINE)
        return int(held[1].replace(",", "")) if held else 0

    def holds(self, x, y):
        return self.left + 1 < x < self.right - 1 and self.top + 1 < y < self.bottom - 1


class Picture:
    def __init__(self, system, **options):
        self.svg = svg_of(system, **options)
        self.root = ElementTree.fromstring(self.svg.replace(" xmlns=", " data-xmlns=", 1))
        self.texts = [text.text for text in self.root.iter("text")]
        self.boxes, self.wires = [], []
        for group in self.root.iter("g"):
            x, y = map(float, re.findall(r"[-\d.]+", group.get("transform")))
            if (rect := group.find("rect")) is not None and group.find("title") is not None:
                right, bottom = x + float(rect.get("width")), y + float(rect.get("height"))
                title, is_marked = group.findtext("title"), group.find("path") is not None
                lines = group.findall("text")
                self.boxes.append(Box(x, y, right, bottom, title.split("\n"), lines, is_marked))
            for wire in group.iter("polyline"):
                points = (map(float, point.split(",")) for point in wire.get("points").split())
                self.wires.append([(x + dx, y + dy) for dx, dy in points])
        self.names = [box.title[0] for box in self.boxes]

    def box(self, name):
        return self.boxes[self.names.index(name)]

    def components_folded(self):
        return sum(box.components_folded() for box in self.boxes)

    def assert_tidy(self):
        left, top, width, height = map(float, self.root.get("viewBox").split())
        page = Box(left, top, left + width, top + height, [], [], False)
        assert all(page.holds(b.left, b.top) and page.holds(b.right, b.bottom) for b in self.boxes)
        assert all(page.holds(*point) for wire in self.wires for point in wire)
        for a, b in combinations(self.boxes, 2):
            assert a.right < b.left or b.right < a.left or a.bottom < b.top or b.bottom < a.top


def plant(structure, names, **fields):
    return System(components=dict.fromkeys(names, PART), structure=structure, **fields)


def tree(gates, names, **beside):
    fault_tree = FaultTree(top="Top", gates=gates, **beside)
    return System(components=dict.fromkeys(names, PART), fault_tree=fault_tree)


LIFE = {"life": {"exponential": {"mean": 900}}}
PRESS = {"capacity": 120, "modes": {"leak": {**LIFE, "output": 0.6}, "jam": LIFE}}


def test_a_plant_shows_its_capacities_modes_tanks_and_demand():
    line = [standby("Pump", revert=True), simcore.tank(name="Store", volume=400, draw=9), "Press"]
    parts = {"Pump": {"count": 2, "capacity": 50, **LIFE}, "Press": PRESS}
    picture = Picture(System(components=parts, structure=series(line), flow_unit="t/h"))
    picture.assert_tidy()
    assert picture.names == ["Pump.1", "Pump.2", "Store", "Press"]
    assert picture.box("Store").title[1:] == ["volume 400", "drains at most 9"]
    assert picture.box("Press").title[1:4] == ["capacity 120", "• leak (leaves 60%)", "• jam"]
    assert "jam: exp. mean 900" in picture.box("Press").title
    assert "reverts to the first units that work" in picture.texts
    assert "The demand is 50 t/h, which the system passes when all works." in picture.texts


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_a_mode_has_a_box_only_where_it_is_named():
    valve = {"modes": {"stuck": LIFE, "leak": LIFE}}
    gates = {"Top": simcore.or_("A.1", "A/stuck", "B/leak")}
    parts = {"A": {**valve, "count": 2}, "B": valve}
    picture = Picture(System(components=parts, fault_tree=FaultTree(top="Top", gates=gates)))
    marked = {box.title[0]: box.is_marked for box in picture.boxes[1:]}
    assert marked == {"A.1": True, "A.1/stuck": True, "A.2/stuck": False, "B/leak": False}
    assert "Not drawn: A.2/leak, B/stuck." in picture.texts


@pytest.mark.parametrize(("across", "angle"), [(("a", "b"), "90"), (("b", "a"), "270")])
def test_one_way_links_point_where_they_carry(across, angle):
    ends = [("in", "a"), ("in", "b"), across, ("a", "out"), ("out", "b")]
    links = [(*pair, name) for pair, name in zip(ends, "ABCDE", strict=True)]
    picture = Picture(plant(network(source="in", sink="out", links=links, directed=True), "ABCDE"))
    picture.assert_tidy()
    assert sorted(re.findall(r"rotate\((\d+)", picture.svg)) == sorted([*"000", "180", angle])


@pytest.fixture(scope="module")
def random_systems():
    return [build_quietly(model) for model in RANDOM_MODELS]


def test_every_name_of_a_random_model_is_drawn_or_listed(random_systems):
    for system in random_systems:
        picture = Picture(system, most_boxes=1000)
        picture.assert_tidy()
        named = system.fault_tree.gates if system.fault_tree else system.blocks
        written = set(re.findall(r"\w+", " ".join(picture.texts)))
        assert {*system.components, *named} <= written


@pytest.mark.parametrize("most_boxes", [1, 8])
def test_a_folded_random_model_keeps_to_its_boxes(random_systems, most_boxes):
    for system in random_systems:
        picture = Picture(system, most_boxes=most_boxes)
        picture.assert_tidy()
        assert picture.boxes
        assert system.fault_tree or len(picture.boxes) <= most_boxes


def test_each_block_of_a_random_diagram_is_wired_on_both_sides(random_systems):
    for system in random_systems:
        if system.structure and not re.search("Network|switch=", repr(system)):
            picture = Picture(system, most_boxes=1000)
            ends = [end for wire in picture.wires for end in (wire[0], wire[-1])]
            for box in picture.boxes:
                for side in (box.left, box.right):
                    middle = (box.top + box.bottom) / 2
                    assert any(abs(x - side) + abs(y - middle) < 0.4 for x, y in ends)
                halfway = (
                    ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
                    for wire in picture.wires
                    for a, b in pairwise(wire)
                )
                assert not any(box.holds(*point) for point in halfway)


@pytest.mark.parametrize("most_boxes", [1, 2, 7, 30, 60, 200])
def test_each_component_is_shown_or_counted_in_one_fold(most_boxes):
    names = [f"U{n}" for n in range(300)]
    trios = [names[n : n + 3] for n in range(0, 300, 3)]
    blocks = plant(series(parallel(a, series(b, c)) for a, b, c in trios), names)
    gates = tree({"Top": simcore.or_(simcore.and_(trio) for trio in trios)}, names)
    for system in (blocks, gates):
        picture = Picture(system, most_boxes=most_boxes)
        picture.assert_tidy()
        assert len(set(picture.names) & set(names)) + picture.components_folded() == 300
        assert float(picture.root.get("width")) < 1100


def test_the_bridge_has_its_middle_link_between_the_two_paths():
    links = [("s", "a", "A"), ("s", "b", "B"), ("a", "t", "C"), ("b", "t", "D"), ("a", "b", "E")]
    picture = Picture(plant(network(source="s", sink="t", links=links), "ABCDE"))
    a, b, c, d, e = map(picture.box, "ABCDE")
    assert a.top == c.top < e.top < b.top == d.top
    assert a.left == b.left < e.left < c.left == d.left


def test_voters_and_standby_say_how_many_are_needed():
    components = {name: Component(count=n, reliability=0.9) for name, n in (("A", 12), ("B", 4))}
    components |= {"C": Component(count=3, reliability=0.9), "Relay": PART}
    spares = standby("C", switch="Relay", switch_success=0.98)
    structure = series(simcore.k_of_n("A", need=10), simcore.majority("B"), spares)
    texts = Picture(System(components=components, structure=structure)).texts
    assert {"A ×12", "10/12", "3/4", "Relay", "1 out of 3 running, cold standby"} <= set(texts)
    assert texts.count("waits") == 2


def test_only_what_is_used_twice_is_marked():
    picture = Picture(plant(parallel(series("A", "B"), series("A", "C")), "ABC"))
    assert [box.title[0] for box in picture.boxes if box.is_marked] == ["A", "A"]


def test_a_repeated_gate_is_drawn_once_and_joined_by_a_transfer():
    gates = {"Top": simcore.and_("G", simcore.or_("G", "C")), "G": simcore.xor("A", "B")}
    picture = Picture(tree(gates, "ABC"))
    assert sorted(picture.names) == ["A", "B", "C", "G", "G", "Top"]
    assert picture.texts.count("1") == 2


def test_what_acts_from_beside_a_tree_is_drawn_and_listed():
    gates = {"Top": simcore.and_("A", "B"), "Storm": simcore.or_("C", "D")}
    dependency = simcore.Dependency(trigger="Storm", fails=["A"], probability=0.5)
    picture = Picture(tree(gates, "ABCD", dependencies=[dependency], exclusions=[["C", "D"]]))
    assert {"Storm", "C", "D"} <= set(picture.names)
    assert "Dependency: a failure of Storm also fails A, with p 0.5." in picture.texts
    assert "Exclusion: only one of C, D can be failed." in picture.texts


def test_a_chain_longer_than_the_stack_folds():
    gates = {f"G{n}": {"or": [f"G{n + 1}", "A"]} for n in range(3000)}
    system = tree({"Top": "G0", **gates, "G3000": "B"}, "AB")
    picture = Picture(system, most_boxes=10**6)
    drawn = len({name for name in picture.names if name.startswith("G")})
    assert drawn == 101
    assert picture.box("G100").title[1:3] == ["or gate", "2 events"]


def test_a_large_count_is_one_box():
    system = System(components={"P": Component(count=5000, reliability=0.9)}, structure=series("P"))
    assert Picture(system).names == ["P ×5,000"]


@pytest.mark.parametrize(
    "name", ["<script>alert(1)</script>", "a&b", "$x$", "\"'><", "]]>", "W" * 200, "泵" * 90]
)
def test_a_name_stays_text(name):
    links = [(name, "out", name)]
    system = plant(network(source=name, sink="out", links=links), [name], name=name)
    picture = Picture(system)
    assert picture.names == [name]
    tags = {element.tag for element in picture.root.iter()}
    assert tags <= {"svg", "g", "rect", "text", "title", "circle", "polyline"}
    assert not re.search(r" (id|class|href)=|url\(", picture.svg)


def test_characters_that_xml_forbids_are_spelled_out():
    part = Component(reliability=0.9, description="bell\a")
    system = System(name="a\0\x1b", components={"b\uffff\u202e": part}, structure="b\uffff\u202e")
    assert {r"a\x00\x1b", r"b\uffff\u202e"} <= set(Picture(system).texts)


def test_text_fits_its_box_in_a_wide_font():
    names = ["W" * 50, "m" * 50, "Pompe d'épuisement n° 12 du bâtiment Œ", "ЖШЩ" * 20, "@%#" * 20]
    names += [letter * 70 for letter in "абвгдежзийклмнопрстуфхцчшщъыьэюяαδεζθικνξοπρςτυφχψω"]
    names += [chr(code) * 70 for code in range(33, 127)]
    font = get_font(findfont("DejaVu Sans"))
    font.set_size(100, 72)
    for box in Picture(plant(series(names), names), most_boxes=200).boxes:
        for line in box.lines:
            ems = sum(font.load_char(ord(c)).linearHoriAdvance for c in line.text) / 65536 / 100
            assert ems * float(line.get("font-size")) < box.right - box.left


@pytest.mark.parametrize(
    ("fields", "caption"),
    [
        ({"reliability": 0.999999}, "reliability 0.999999"),
        ({"reliability": 0.9999900000000002}, "reliability 0.99999"),
        ({"life": {"exponential": {"rate": 3.9999999999999996e-05}}}, "exp. λ 4e-5"),
    ],
)
def test_a_number_has_no_noise_and_is_not_rounded_to_one(fields, caption):
    assert caption in Picture(System(components={"A": fields}, structure="A")).texts


def test_a_notebook_shows_a_system_as_its_diagram():
    system = plant(series("A", "B"), "AB")
    assert system._repr_svg_() == simcore.draw(system)._repr_svg_() == svg_of(system)


def test_drawing_needs_neither_matplotlib_nor_numba():
    code = (
        "import simcore, sys; simcore.draw(simcore.load(sys.argv[1]));"
        "assert not {'matplotlib', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, example_files()["bridge"]], check=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"path": "a.png"}, "must end in .svg"),
        ({"path": "absent/a.svg"}, "no folder"),
        ({"most_boxes": 0}, "most_boxes: must be at least 1"),
        ({"most_boxes": "all"}, "most_boxes: expected a number"),
        ({"system": "pumps.yaml"}, "expected a System"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(ModelError, match=cause):
        simcore.draw(**{"system": plant("A", "A")} | options)


@pytest.mark.parametrize("example", example_files().values(), ids=example_files())
def test_the_command_writes_the_diagram_of_each_example(example, tmp_path):
    output = tmp_path / "out.svg"
    with pytest.raises(SystemExit, match="0"):
        main(["draw", str(example), "-o", str(output), "--most-boxes", "9"])
    picture = Picture(simcore.load(example), most_boxes=9)
    picture.assert_tidy()
    assert output.read_text(encoding="utf-8").strip() == picture.svg
