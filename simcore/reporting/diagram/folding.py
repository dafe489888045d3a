"""Folding an outline to a number of boxes, fairly.

The inputs of a block or a gate all get the same share of its boxes: the largest that fits, given
that small inputs leave what they do not need. How an input folds depends only on its shape and
its share, so like trains fold alike, and it does not matter which comes first.
"""

from bisect import bisect_right
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from simcore.model.structure import Network, Series
from simcore.reporting.diagram.outline import Group, Item, Unit, fold_of, within

# Runs that are long say little, however many there are.
_LONG_RUN, _MOST_LONG_RUNS = 4, 24
# So few lanes are drawn each, or not at all.
_FEW_LANES = 8

_Part = list[Item]
"""What gets a share: one input, or components that follow one another in a list."""


def folded(roots: list[Item], most_boxes: int, *, in_tree: bool) -> list[Item]:
    """The roots, in no more than ``most_boxes`` boxes or else in one each. A gate takes a box."""
    folding = _Folding(roots, in_tree)
    share = folding.share([[root] for root in roots], most_boxes)
    return [folding.item(root, share) for root in roots]


class _Folding:
    def __init__(self, roots: list[Item], in_tree: bool) -> None:
        self._in_tree = in_tree
        self._whole = {0: 1}
        """For each shape, the boxes that it takes with nothing folded."""
        self._taken: dict[tuple[int, int], int] = {}
        """For a shape and a share, the boxes that it takes."""
        shapes: dict[tuple[object, ...], int] = {}
        for item in reversed(list(within(roots))):
            if isinstance(item, Group):
                inputs = [one.shape if isinstance(one, Group) else type(one) for one in item.inputs]
                own = self._own_boxes(item)
                item.shape = shapes.setdefault((item.entry.key, own, *inputs), len(shapes) + 1)
                self._whole[item.shape] = own + sum(self._whole[one.shape] for one in item.inputs)

    def share(self, parts: list[_Part], boxes: int) -> int:
        """The most that each part may take, if together they are to take no more than ``boxes``."""
        alike = Counter((part[0].shape, len(part)) for part in parts)
        example = {(part[0].shape, len(part)): part for part in parts}

        def total(share: int) -> int:
            return sum(n * self._boxes(example[kind], share) for kind, n in alike.items())

        return max(bisect_right(range(1, boxes - len(parts) + 2), boxes, key=total), 1)

    def item(self, item: Item, share: int) -> Item:
        if not isinstance(item, Group) or self._whole[item.shape] <= share:
            return item
        parts, boxes = self._parts(item), share - self._own_boxes(item)
        if not _has_room(parts, boxes):
            runs = self._runs_of_inputs(item, boxes)
            return replace(item, inputs=_in_runs(item.inputs, runs)) if runs else fold_of([item])
        each, inputs = self.share(parts, boxes), list[Item]()
        for part in parts:
            if len(part) == 1:
                inputs.append(self.item(part[0], each))
            elif len(part) <= each:
                inputs += part
            else:
                inputs += [*part[: each - 1], fold_of(part[each - 1 :])]
        return replace(item, inputs=inputs)

    def _boxes(self, part: _Part, share: int) -> int:
        """How many boxes ``item`` makes of a part."""
        first = part[0]
        if not isinstance(first, Group):
            return min(len(part), share)
        if self._whole[first.shape] <= share:
            return self._whole[first.shape]
        if (first.shape, share) not in self._taken:
            parts, own = self._parts(first), self._own_boxes(first)
            if not _has_room(parts, share - own):
                runs = self._runs_of_inputs(first, share - own)
                taken = own + runs if runs else 1
            else:
                each = self.share(parts, share - own)
                taken = own + sum(self._boxes(one, each) for one in parts)
            self._taken[first.shape, share] = taken
        return self._taken[first.shape, share]

    def _own_boxes(self, group: Group) -> int:
        return self._in_tree + (group.switch is not None)

    def _is_list(self, group: Group) -> bool:
        """Whether its inputs are not lanes or links, each of which is a train."""
        return self._in_tree or isinstance(group.entry, Series)

    def _parts(self, group: Group) -> list[_Part]:
        """In a list, neighbouring components make one part, so they crowd out no group."""
        if not self._is_list(group):
            return [[item] for item in group.inputs]
        parts: list[_Part] = []
        for are_units, neighbours in groupby(group.inputs, lambda item: isinstance(item, Unit)):
            items = list(neighbours)
            parts += [items] if are_units else [[item] for item in items]
        return parts

    def _runs_of_inputs(self, group: Group, boxes: int) -> int:
        """How many runs to make of inputs that cannot have a box each. With 0, it all folds."""
        inputs = len(group.inputs)
        if isinstance(group.entry, Network) or (inputs <= _FEW_LANES and not self._is_list(group)):
            return 0  # a part of a network would mislead
        runs = min(boxes, inputs // 2 if inputs <= _LONG_RUN * boxes else _MOST_LONG_RUNS)
        return runs if runs > 1 else 0


def _has_room(parts: list[_Part], boxes: int) -> bool:
    """Whether each part can have a box. To open a group and show one fold would say nothing."""
    return boxes >= max(len(parts), 2)


def _in_runs(items: _Part, runs: int) -> list[Item]:
    """In order, in runs whose lengths differ by one at most."""
    ends = (len(items) * run // runs for run in range(runs + 1))
    return [fold_of(items[start:end]) for start, end in pairwise(ends)]
