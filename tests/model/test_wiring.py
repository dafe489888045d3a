import pytest

from simcore import (
    Component,
    FaultTree,
    ModelError,
    ModelWarning,
    System,
    and_,
    at_least,
    k_of_n,
    majority,
    network,
    not_,
    or_,
    parallel,
    series,
    standby,
    xor,
)
from simcore.model.graph import Connection, Parity, Vote
from simcore.model.system import graph_of

FOUR = {"U": Component(count=4, reliability=0.9)}
ALL = (0, 1, 2, 3)


def tree(gate):
    return {"fault_tree": FaultTree(top="Top", gates={"Top": gate})}


@pytest.mark.parametrize(
    ("fields", "gate"),
    [
        ({"structure": series("U")}, Vote(ALL, failed=1)),
        ({"structure": parallel("U")}, Vote(ALL, failed=4)),
        ({"structure": majority("U")}, Vote(ALL, failed=2)),
        ({"structure": k_of_n("U", need=2)}, Vote(ALL, failed=3)),
        (tree(or_("U")), Vote(ALL, failed=1)),
        (tree(and_("U")), Vote(ALL, failed=4)),
        (tree(at_least("U", failed=2)), Vote(ALL, failed=2)),
        (tree(xor("U")), Parity(ALL, odd=True)),
        (tree(not_(or_("U"))), Parity((4,), odd=False)),
        (
            {"structure": network(source="a", sink="b", links=[("b", "a", series("U"))])},
            Connection((4,), ((1, 0),), sink=1),
        ),
    ],
)
def test_blocks_and_gates_become_one_graph(fields, gate):
    graph = graph_of(System(components=FOUR, **fields))
    assert graph.names[:4] == ("U.1", "U.2", "U.3", "U.4")
    assert dict(graph.numbered_gates())[graph.top] == gate


def test_a_name_used_twice_is_one_node():
    system = System(components=FOUR, blocks={"B": parallel("U")}, structure=series("B", "B"))
    assert graph_of(system).gates == (Vote(ALL, failed=4), Vote((4, 4), failed=1))


def test_a_long_chain_of_names_needs_no_deep_stack():
    blocks = {f"B{i}": series(f"B{i + 1}" if i < 2999 else "U") for i in range(3000)}
    assert len(graph_of(System(components=FOUR, blocks=blocks, structure="B0")).gates) == 3000


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "missing key 'structure', 'fault_tree' or 'phases'"),
        ({"structure": "U.1", **tree(or_("U"))}, "not both"),
        ({"structure": "U"}, "'U' stands for 4 components"),
        ({"structure": "U.5"}, "'U' goes from U.1 to U.4"),
        ({"structure": k_of_n("U", need=5)}, "5 is above the number of units listed, 4"),
        ({"structure": standby("U", "U.1")}, "'U.1' is listed twice"),
        ({"structure": "U.1", "blocks": {"U": "U.1"}}, "already a component's name"),
        ({"structure": "U.1", "blocks": {"A": "B", "B": "A"}}, "a cycle: A -> B -> A"),
        (tree(not_("U")), "takes one input, got 4"),
    ],
)
def test_what_does_not_fit_together_is_refused(fields, message):
    with pytest.raises(ModelError, match=message):
        System(components=FOUR, **fields)


def test_the_limit_on_components_counts_every_member():
    many = Component(count=60_000, reliability=1)
    with pytest.raises(ModelError, match="120,000 components, and the limit is 100,000"):
        System(components={"A": many, "B": many}, structure=series("A", "B"))


def test_what_nothing_uses_is_a_warning_at_the_callers_line():
    with pytest.warns(ModelWarning) as caught:
        System(components=FOUR, crews={"c": 1}, blocks={"B": "U.4"}, structure=series("U.1", "U.2"))
    assert [str(warning.message) for warning in caught] == [
        "components.U: nothing uses U.3, U.4",
        "blocks.B: nothing uses B",
        "crews.c: nothing uses c",
    ]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "logic",
    [
        {"structure": {"k_of_n": {"need": 2, "of": ["P", "P.1"]}}},
        {
            "fault_tree": {
                "top": "T",
                "gates": {"T": {"at_least": {"failed": 2, "of": ["P.1", "P"]}}},
            }
        },
    ],
)
def test_a_name_repeated_in_a_vote_is_warned_of(logic):
    with pytest.warns(ModelWarning, match="'P.1' is listed 2 times, and counts each time"):
        System(components={"P": {"reliability": 0.9, "count": 2}}, **logic)
