"""Diagrams of plants: one box for each tag, like trains alike, and fair shares of the boxes."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import System, k_of_n, network, parallel, series, standby
from tests.reporting.test_diagram import LIFE, Picture, plant, tree


def tag(capacity=None, **fields):
    return {"capacity": capacity, "modes": {"leak": LIFE, "trip": LIFE}, **fields}


def platform(systems):
    """Each system is (tags outside trains, trains, tags in a train). Tags start with its letter."""
    components, blocks = {}, {}
    for letter, (common, trains, length) in zip("PQRSTUVWXYZ", systems, strict=False):
        items = [f"{letter}0-{n:03}" for n in range(common)]
        lanes = [[f"{letter}1-{n:03}{t}" for n in range(length)] for t in "ABCD"[:trains]]
        components |= dict.fromkeys(items, tag(100, description="Vessel"))
        components |= {name: tag(50, description="Pump") for lane in lanes for name in lane}
        sets = [parallel(map(series, lanes))] if lanes else []
        blocks[f"{letter} system"] = series(*items, *sets)
    return System(components=components, blocks=blocks, structure=series(list(blocks)), demand=100)


def boxes_of_each(picture):
    return Counter(name[0] for name in picture.names)


def test_a_platform_has_one_box_for_each_tag_and_fits_a_page():
    system = platform([(8, 0, 0), (0, 3, 4), (0, 2, 8), (4, 2, 2), (0, 3, 2), (0, 2, 5)])
    picture = Picture(system)
    picture.assert_tidy()
    assert picture.names == list(system.components)
    assert len(picture.names) == 60
    assert [line.text for line in picture.box("Q1-000A").lines] == ["Q1-000A", "Pump"]
    assert {"capacity 50", "leak: exp. mean 900"} <= set(picture.box("Q1-000A").title)
    assert {*system.blocks, "3 × 50%", "2 × 50%"} <= set(picture.texts)
    width, height = (float(picture.root.get(side)) for side in ("width", "height"))
    assert width < 1000
    assert height < 1200


def test_a_crowded_diagram_shows_a_capacity_that_the_arrangement_does_not_give():
    parts = {f"T{n}": tag(100) for n in range(30)} | {"Narrow": tag(80)}
    picture = Picture(System(components=parts, structure=series(list(parts)), demand=100))
    assert [text for text in picture.texts if "capacity" in text] == ["capacity 80"]


@pytest.mark.parametrize(
    ("block", "capacities", "words"),
    [
        (parallel("A", "B", "C"), (100, 100, 100), "3 × 50%"),
        (parallel(series("A", "B"), "C"), (300, 120, 80), "1 × 60% + 1 × 40%"),
        (series("A", parallel("B", "C")), (200, 200, 200), "2 × 100%"),
        (standby(*"ABC", need=2), (100,) * 3, "3 × 50% with 2 running, cold standby"),
        (standby(*"ABC", dormancy=1), (None,) * 3, "1 out of 3 running, hot standby"),
        (k_of_n(*"ABC", need=2), (None,) * 3, "2 out of 3"),
        (k_of_n(*"ABC", need=2), (200 / 3,) * 3, "3 × 33.3%, 2 out of 3"),
        (parallel("A", "B", "C"), (100, 100, None), "1 out of 3"),
    ],
)
def test_a_system_says_its_arrangement_whether_open_or_folded(block, capacities, words):
    parts = dict(zip("ABC", map(tag, capacities), strict=True))
    system = System(components=parts, blocks={"Export": block}, structure="Export", demand=200)
    assert words in " ".join(Picture(system).texts)
    assert Picture(system, most_boxes=1).box("Export").title[1] == words


def test_a_named_train_passes_the_least_of_its_tags():
    blocks = {"First": series("A", "B"), "Second": series("C", "D")}
    parts = dict(zip("ABCD", map(tag, (30, 90, 45, 30)), strict=True))
    system = System(components=parts, blocks=blocks, structure=parallel("First", "Second"))
    assert "2 × 50%" in Picture(system).texts


def test_a_folded_train_is_named_for_its_tags():
    picture = Picture(platform([(0, 3, 4), (0, 2, 2)]), most_boxes=6)
    assert [box.title[:2] for box in picture.boxes] == [
        *([f"P1-000{t} to P1-003{t}", "4 components in series"] for t in "ABC"),
        *([f"Q1-000{t}, Q1-001{t}", "2 components in series"] for t in "AB"),
    ]


def test_small_systems_leave_what_they_do_not_need_to_the_large_ones():
    picture = Picture(platform([(200, 0, 0), (4, 0, 0), (90, 0, 0)]), most_boxes=44)
    assert boxes_of_each(picture) == {"P": 20, "Q": 4, "R": 20}


SYSTEMS = st.tuples(st.integers(0, 12), st.sampled_from([0, 2, 3, 4]), st.integers(1, 12))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(SYSTEMS.filter(lambda s: s[0] or s[1]), min_size=1, max_size=5), st.integers(5, 150)
)
def test_any_plant_is_folded_fairly(systems, most_boxes):
    system = platform(systems)
    picture, tags = Picture(system, most_boxes=most_boxes), set(system.components)
    picture.assert_tidy()
    shown = [name for name in picture.names if name in tags]
    assert len(picture.boxes) <= most_boxes
    assert len(set(shown)) == len(shown) == len(tags) - picture.components_folded()
    assert len(shown) == len(tags) or len(tags) > most_boxes

    for letter, (_, trains, _) in zip("PQRST", systems, strict=False):
        lanes = [
            [
                (re.sub(rf"{t}\b", "", box.title[0]), box.left, box.right)
                for box in picture.boxes
                if re.fullmatch(rf"{letter}1-\d+{t}(.* {letter}1-\d+{t})?", box.title[0])
            ]
            for t in "ABCD"[:trains]
        ]
        assert all(lane == lanes[0] for lane in lanes)

    backwards = Picture(platform(systems[::-1]), most_boxes=most_boxes)
    assert list(boxes_of_each(backwards).values())[::-1] == list(boxes_of_each(picture).values())


NESTS = st.recursive(
    st.none(), lambda inner: st.lists(inner, min_size=2, max_size=5), max_leaves=20
)


def nested(nest, kinds, names):
    """Groups of each kind in turn, with the next name for each None."""
    if nest is None:
        return next(names)
    return kinds[0]([nested(inner, kinds[::-1], names) for inner in nest])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(NESTS, st.integers(4, 50), st.booleans())
def test_like_branches_of_any_structure_are_drawn_alike(nest, most_boxes, in_tree):
    count = str(nest).count("None")
    names = {letter: [f"{letter}{n}" for n in range(count)] for letter in "XYZ"}
    kinds = (simcore.or_, simcore.and_) if in_tree else (series, parallel)
    top = kinds[1]([nested(nest, kinds, iter(own)) for own in names.values()])
    every = [name for own in names.values() for name in own]
    picture = Picture(
        tree({"Top": top}, every) if in_tree else plant(top, every), most_boxes=most_boxes
    )
    picture.assert_tidy()
    assert len(set(picture.names) & set(every)) + picture.components_folded() == len(every)
    x, y, z = ([n.replace(letter, "") for n in picture.names if n[0] == letter] for letter in "XYZ")
    assert x == y == z != []


def test_phases_and_links_get_like_shares():
    lines = {letter: [f"{letter}{n}" for n in range(40)] for letter in "ABC"}
    every = [name for line in lines.values() for name in line]
    phases = {letter: {"duration": 1, "structure": series(line)} for letter, line in lines.items()}
    ends = [("in", "a"), ("a", "out"), ("in", "out")]
    links = [(*pair, series(line)) for pair, line in zip(ends, lines.values(), strict=True)]
    for system in (
        System(components=dict.fromkeys(every, LIFE), phases=phases),
        plant(network(source="in", sink="out", links=links), every),
    ):
        picture = Picture(system, most_boxes=31)
        picture.assert_tidy()
        assert boxes_of_each(picture) == {"A": 10, "B": 10, "C": 10}


def test_folded_lanes_say_how_many_run_and_wait():
    names = [f"G{n}" for n in range(12)]
    picture = Picture(plant(standby(names, need=6), names), most_boxes=3)
    assert [box.title[:2] for box in picture.boxes] == [
        ["G0 to G3", "4 running"],
        ["G4 to G7", "2 running, 2 waiting"],
        ["G8 to G11", "4 waiting"],
    ]


def test_many_lanes_stand_in_columns():
    names = [f"Well {n}" for n in range(100)]
    picture = Picture(plant(parallel(names), names))
    picture.assert_tidy()
    assert picture.names == names
    assert float(picture.root.get("height")) < float(picture.root.get("width")) < 1000


def test_more_systems_than_boxes_fold_into_runs_of_one_length():
    blocks = {f"S{n}": parallel(f"U.{2 * n + 1}", f"U.{2 * n + 2}") for n in range(1200)}
    parts = {"U": {"count": 2400, **LIFE}}
    picture = Picture(System(components=parts, blocks=blocks, structure=series(list(blocks))))
    assert picture.boxes[0].title[:3] == ["S0 to S49", "50 in series", "100 components"]
    assert [box.components_folded() for box in picture.boxes] == [100] * 24
    assert len(picture.svg) < 30_000
