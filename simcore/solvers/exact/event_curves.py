"""The curve of each event of a static tree: exact if a method takes it, or else estimated."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from analytic.arguments import Floats
from analytic.capacity import sums_below, sums_from
from analytic.effort import OutOfReach, check_time, counted, work_limit
from simcore.model.features import features_of
from simcore.model.graph import Vote
from simcore.solvers.exact.basic_events import Curve
from simcore.solvers.exact.decomposition import decompose
from simcore.solvers.exact.method_choice import combine, solve_part
from simcore.solvers.exact.module_notes import coupling_in, shortened
from simcore.solvers.exact.modules import Module, anonymous
from simcore.solvers.exact.production.module_flows import module_flows
from simcore.solvers.exact.production.output import Output
from simcore.solvers.exact.shortfall_logic import falls_short_while_down
from simcore.solvers.exact.static_tree import Group, StaticTree
from simcore.solvers.exact.support import EXACT, IMPORTANCE

Estimator = Callable[[Module, float | None], Curve]
"""From a module and, with production, the flow that it must pass."""

_UNKNOWN, _NEVER, _CERTAIN = map(Curve.constant, (math.nan, 0.0, 1.0))

_STEPS = 60_000
"""The work on the chains of one group, past which an estimate is far quicker."""
_MOST_LISTED = 8


class EventCurves:
    """Without an ``estimator``, only independent parts are solved, and only exactly."""

    def __init__(self, tree: StaticTree, mission: float | None, estimator: Estimator | None):
        _check_groups_independent(tree)
        self._tree, self._mission, self._estimator = tree, mission or 1.0, estimator
        self._group_of = {node: group for group in tree.groups for node in group.nodes}
        self._solved: dict[Hashable, Curve | OutOfReach] = {}
        self._estimates: dict[int, str] = {}
        self._together = {
            part: item
            for group in tree.groups
            for item in group.items
            for part in tree.only_cut_set(item)
        }
        self.unknown: list[str] = []
        """For each event that has no curve, why."""
        self.curves = [self._of_event(node) for node in counted(tree.events, "modules")]

    def of_group(self, group: Group) -> Curve:
        """That any of its items is down."""
        return self._of_module(group, Vote(group.items, 1))

    @property
    def estimated(self) -> list[str]:
        """The events that are simulated."""
        named = zip(self._tree.names, self.curves, strict=True)
        return [name for name, curve in named if curve.estimate]

    def notes_on_estimates(self) -> Iterator[str]:
        alike = defaultdict(list)
        for node, estimate in self._estimates.items():
            if estimate:
                alike[estimate].append(self._tree.name_of(node))
        if alike:
            each = [f"{shortened(names, _MOST_LISTED)}: {value}" for value, names in alike.items()]
            yield (
                "The figures are not all exact: no exact method is within reach for the following, "
                "so their probabilities are simulated (± one standard error). "
                f"{shortened(each, _MOST_LISTED, '; ')}."
            )

    def _of_event(self, node: int) -> Curve:
        tree, group = self._tree, self._group_of.get(node)
        if node not in tree.used and (group or tree.needs):
            return _NEVER
        try:
            # Parts that are only ever in cut sets together need only their product.
            item = self._together.get(node, node)
            if group is None:
                curve = self._of_part(node)
            elif not self._can_solve(group, item):
                raise OutOfReach(coupling_in(tree, group))
            elif item == node or node == tree.only_cut_set(item)[0]:
                curve = self._of_module(group, item)
            else:
                return _CERTAIN
        except OutOfReach as reason:
            check_time()
            self.unknown.append(str(reason))
            return _UNKNOWN
        self._estimates[item] = curve.estimate
        return curve

    def _can_solve(self, group: Group, item: int) -> bool:
        # The name of a struck member stands for its own cause alone, which has no curve.
        is_item = item in group.items and item not in self._tree.struck
        return is_item and group.has_few_items and self._estimator is not None

    def _of_part(self, node: int) -> Curve:
        model, need = self._tree.model, self._tree.needs.get(node)
        part = model.graph.parts[node]
        if need is None or falls_short_while_down(part, need):
            if (kind := anonymous(part)) not in self._solved:
                try:
                    own = solve_part(part, self._mission, model.warm_up)
                    self._solved[kind] = Curve(own.state, own.tolerance, own.breakpoints)
                except OutOfReach as reason:
                    self._solved[kind] = reason
            if isinstance(solved := self._solved[kind], Curve):
                return solved
            if self._estimator is None or len(self._tree.used) == 1:
                raise solved
        return self._of_module(Group(frozenset([node]), (node,)), node)

    def _of_module(self, group: Group, top: int | Vote) -> Curve:
        model, needs = self._tree.model, self._tree.needs
        module = replace(model.extract(group.nodes, top), warm_up=model.warm_up)
        need = min(needs[item] for item in group.items) if needs else None
        if (kind := (module.anonymous_graph, tuple(module.crews), need)) not in self._solved:
            try:
                has_chain = len(group.nodes) > 1
                with work_limit(_STEPS // len(group.items)) if has_chain else nullcontext():
                    self._solved[kind] = _exact_curve(module, need, self._mission)
            except OutOfReach:
                check_time()
                assert self._estimator is not None
                self._solved[kind] = self._estimator(module, need)
        curve = self._solved[kind]
        assert isinstance(curve, Curve)
        return curve


def _check_groups_independent(tree: StaticTree) -> None:
    """Refuses what ties all of a model together."""
    if use := IMPORTANCE.first_declined(features_of(tree.system)):
        raise OutOfReach(use.in_the_model)
    model = tree.model
    if not (model.ages_while_down or model.is_timeless):
        raise OutOfReach("ageing stops while the system is down")


def _exact_curve(module: Module, need: float | None, mission: float) -> Curve:
    if use := EXACT.first_declined(module.features):
        raise OutOfReach(use.clause)
    decomposition = decompose(module)
    whole = combine(decomposition, mission)
    if need is None or not module.graph.has_limited_flow:
        return Curve(whole.state, whole.tolerance, whole.breakpoints())
    flows = module_flows(decomposition, whole, mission)
    output = Output(decomposition, flows, decomposition.top, need)

    def state(times: Floats) -> Sequence[Floats]:
        table = output.at(times)
        short = table.short_levels(need)
        return sums_below(table.probabilities)[short], sums_from(table.probabilities)[short]

    return Curve(lambda times: np.array(state(times)), whole.tolerance, output.breakpoints)
