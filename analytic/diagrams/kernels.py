"""The loops that build decision diagrams. They run as plain Python or compiled, unchanged.

An edge is twice a node's number, plus one if it is negated; edge 0 is false and edge 1 true. A
node's low edge is never negated. In a zero-suppressed diagram, which is a family of sets, edge 0
is no set, edge 1 the empty set, and no other edge is odd.

The compiled cache is keyed on this file alone, so it imports nothing from the package.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int32]

NODE, LEVEL, LOW, HIGH = 3, 0, 1, 2
"""The width of a node's row, and its columns."""
ROW = 4
"""The width of a task and of a memoised result: three edges and one more number."""
NODES, SLOT, TASKS, ANSWERS = range(4)
"""The places in ``counts``."""
UNKNOWN = -1
SPLIT, SPLIT_ANSWER, JOIN, FINISH = range(4)
"""The kinds of task in ``minimise``."""


class Store(NamedTuple):
    nodes: Integers
    table: Integers
    """The numbers of the nodes, by the hash of their rows."""
    memo: Integers
    tasks: Integers
    answers: Integers
    counts: Integers


def run(store: Store, steps: Integers, slots: Integers, work: int) -> int:
    """Carries a program on for at most ``work`` tasks, and returns how many it did.

    A task either splits a choice on its first variable, or joins the two answers in a node.
    """
    nodes, table, memo, tasks, answers, counts = store
    count, slot, pending, answered = counts[NODES], counts[SLOT], counts[TASKS], counts[ANSWERS]
    first_result = len(slots) - len(steps) // 3
    done = 0
    while done < work and slot < len(slots) and count * NODE < len(nodes):
        done += 1
        if pending == 0:
            at = 3 * (slot - first_result)
            f, g, h = edge(slots, steps[at]), edge(slots, steps[at + 1]), edge(slots, steps[at + 2])
            join = UNKNOWN
        else:
            pending -= ROW
            f, g, h, join = read(tasks, pending)
        if join == UNKNOWN:
            f, g, h, negated = standard(f, g, h)
            answer = lookup(memo, f, g, h)
            if answer == UNKNOWN:
                level = min(level_of(nodes, f), level_of(nodes, g), level_of(nodes, h))
                f0, f1 = branches(nodes, f, level)
                g0, g1 = branches(nodes, g, level)
                h0, h1 = branches(nodes, h, level)
                write(tasks, pending, f, g, h, 2 * level + negated)
                write(tasks, pending + ROW, f1, g1, h1, UNKNOWN)
                write(tasks, pending + 2 * ROW, f0, g0, h0, UNKNOWN)
                pending += 3 * ROW
                continue
        else:
            answered -= 2
            negated = join & 1
            low, high = answers[answered], answers[answered + 1]
            answer, count = make_node(nodes, table, count, join >> 1, low, high)
            write(memo, ROW * bucket(f, g, h, len(memo) // ROW), f, g, h, answer)
        if pending == 0:
            slots[slot] = answer ^ negated
            slot += 1
        else:
            answers[answered] = answer ^ negated
            answered += 1
    counts[NODES], counts[SLOT], counts[TASKS], counts[ANSWERS] = count, slot, pending, answered
    return done


def minimise(store: Store, steps: Integers, slots: Integers, work: int) -> int:
    """As ``run``, for steps that each make a family of minimal sets from those of two branches.

    A step is twice a level, plus one if the function is monotone, then the low and high families.
    Its tasks take from a family p the sets that hold a set of q. If the function is monotone,
    only an equal set can be held.
    """
    nodes, table, memo, tasks, answers, counts = store
    count, slot, pending, answered = counts[NODES], counts[SLOT], counts[TASKS], counts[ANSWERS]
    done = 0
    while done < work and slot < len(slots) and count * NODE < len(nodes):
        done += 1
        at = 3 * (slot - 1)
        monotone = steps[at] & 1
        if pending == 0:
            p, q = edge(slots, steps[at + 2]), edge(slots, steps[at + 1])
            write(tasks, 0, p, q, steps[at] >> 1, FINISH)
            write(tasks, ROW, p, q, 0, SPLIT)
            pending = 2 * ROW
        pending -= ROW
        p, q, level, kind = read(tasks, pending)
        if kind == FINISH:
            slots[slot], count = make_family(nodes, table, count, level, q, answers[0])
            slot, answered = slot + 1, 0
            continue
        if kind == JOIN:
            answered -= 2
            low, high = answers[answered], answers[answered + 1]
            answer, count = make_family(nodes, table, count, level, low, high)
            write(memo, ROW * bucket(p, q, 0, len(memo) // ROW), p, q, 0, answer)
        else:
            if kind == SPLIT_ANSWER:
                answered -= 1
                p = answers[answered]
            while p > 1 and level_of(nodes, q) < level_of(nodes, p):
                q = nodes[NODE * (q >> 1) + LOW]
            answer = lookup_without(memo, p, q)
            if answer == UNKNOWN:
                pending = split_families(nodes, tasks, pending, p, q, monotone)
                continue
        answers[answered] = answer
        answered += 1
    counts[NODES], counts[SLOT], counts[TASKS], counts[ANSWERS] = count, slot, pending, answered
    return done


def lookup_without(memo: Integers, p: int, q: int) -> int:
    if q == 1 or p == q:
        return 0
    if p <= 1 or q == 0:
        return p
    known_p, known_q, _, answer = read(memo, ROW * bucket(p, q, 0, len(memo) // ROW))
    return answer if known_p == p and known_q == q else UNKNOWN


def split_families(
    nodes: Integers, tasks: Integers, pending: int, p: int, q: int, monotone: int
) -> int:
    level = level_of(nodes, p)
    p0, p1 = branches(nodes, p, level)
    q0, q1 = branches(nodes, q, level)
    write(tasks, pending, p, q, level, JOIN)
    if not monotone:
        pending += ROW
        write(tasks, pending, 0, q0, 0, SPLIT_ANSWER)
    write(tasks, pending + ROW, p1, q1 if level_of(nodes, q) == level else 0, 0, SPLIT)
    write(tasks, pending + 2 * ROW, p0, q0, 0, SPLIT)
    return pending + 3 * ROW


def index_nodes(nodes: Integers, table: Integers, start: int, stop: int) -> int:
    for node in range(start, stop):
        at = NODE * node
        table[find(nodes, table, nodes[at + LEVEL], nodes[at + LOW], nodes[at + HIGH])] = node
    return stop


def mark_below(nodes: Integers, marks: Integers) -> int:
    """Marks all that the marked nodes lead to, and counts them."""
    count = 0
    for node in range(len(marks) - 1, 0, -1):
        if marks[node]:
            marks[nodes[NODE * node + LOW] >> 1] = marks[nodes[NODE * node + HIGH] >> 1] = 1
            count += 1
    return count


def standard(f: int, g: int, h: int) -> tuple[int, int, int, int]:
    """The standard triple for "if f then g else h", and whether that is its negation."""
    if g >> 1 == f >> 1:
        g = g ^ f ^ 1
    if h >> 1 == f >> 1:
        h = h ^ f
    if h <= 1 and 1 < g < f:
        f, g = g ^ h, f ^ h
    elif g <= 1 and 1 < h < f:
        f, h = h ^ g ^ 1, f ^ g ^ 1
    if f & 1:
        f, g, h = f ^ 1, h, g
    negated = h & 1
    return f, g ^ negated, h ^ negated, negated


def lookup(memo: Integers, f: int, g: int, h: int) -> int:
    if f == 0 or g == h:
        return h
    if g == 1 and h == 0:
        return f
    known_f, known_g, known_h, answer = read(memo, ROW * bucket(f, g, h, len(memo) // ROW))
    return answer if known_f == f and known_g == g and known_h == h else UNKNOWN


def make_node(
    nodes: Integers, table: Integers, count: int, level: int, low: int, high: int
) -> tuple[int, int]:
    """The edge to this node, made if it is new, and the count of nodes after that."""
    if low == high:
        return low, count
    negated = low & 1
    made, count = stored(nodes, table, count, level, low ^ negated, high ^ negated)
    return made + negated, count


def make_family(
    nodes: Integers, table: Integers, count: int, level: int, low: int, high: int
) -> tuple[int, int]:
    if high == 0:
        return low, count
    return stored(nodes, table, count, level, low, high)


def stored(
    nodes: Integers, table: Integers, count: int, level: int, low: int, high: int
) -> tuple[int, int]:
    place = find(nodes, table, level, low, high)
    if table[place] == 0:
        table[place] = count
        at = NODE * count
        nodes[at + LEVEL], nodes[at + LOW], nodes[at + HIGH] = level, low, high
        count += 1
    return 2 * table[place], count


def find(nodes: Integers, table: Integers, level: int, low: int, high: int) -> int:
    """The place in the table that holds this node, or the empty one that would."""
    place = bucket(level, low, high, len(table))
    while table[place]:
        at = NODE * table[place]
        if nodes[at + LOW] == low and nodes[at + HIGH] == high and nodes[at + LEVEL] == level:
            break
        place = (place + 1) & (len(table) - 1)
    return place


def bucket(a: int, b: int, c: int, size: int) -> int:
    # Every product fits in 63 bits, so Python's integers and the machine's agree.
    mixed = a * 1_610_612_741 + b * 1_103_515_245 + c * 805_306_457
    return ((((mixed ^ (mixed >> 29)) & 0x7FFFFFFF) * 2_654_435_761) >> 24) & (size - 1)


def edge(slots: Integers, literal: int) -> int:
    result: int = slots[literal >> 1] ^ (literal & 1)
    return result


def level_of(nodes: Integers, f: int) -> int:
    level: int = nodes[NODE * (f >> 1) + LEVEL]
    return level


def branches(nodes: Integers, f: int, level: int) -> tuple[int, int]:
    at = NODE * (f >> 1)
    if nodes[at + LEVEL] != level:
        return f, f
    return nodes[at + LOW] ^ (f & 1), nodes[at + HIGH] ^ (f & 1)


def read(rows: Integers, at: int) -> tuple[int, int, int, int]:
    return rows[at], rows[at + 1], rows[at + 2], rows[at + 3]


def write(rows: Integers, at: int, f: int, g: int, h: int, more: int) -> None:
    rows[at], rows[at + 1], rows[at + 2], rows[at + 3] = f, g, h, more
