"""A history with ride-through and restart (rule 22)."""

import math
from functools import partial

from simcore.model.graph import Restarter
from simcore.model.system import graph_of
from tests.reference.draws import draw
from tests.reference.history import Event, is_by
from tests.reference.nodes import RestartBlock, RideThroughBlock, TimerBlock
from tests.reference.shutdowns import ShutdownHistory


class TimedHistory(ShutdownHistory):
    def _prepare(self):
        super()._prepare()
        blocks = self.plant.blocks
        self.reserves = [block for block in blocks if isinstance(block, RideThroughBlock)]
        self.restarts = [block for block in blocks if isinstance(block, RestartBlock)]
        self.stream_of = dict(zip(self.restarts, _names_of_restarts(self.system), strict=True))
        self.planned_work_ends, self.just_stopped = False, []
        for block in self.reserves:
            block.flow_before = block.flow

    def _ends_of_work(self):
        yield from super()._ends_of_work()
        for block in self.restarts:
            yield Event(block.ends, partial(self._end_restart, block))

    def _changes_of_flow(self):
        for block in self.reserves:
            yield Event(block.ends, partial(self._run_out, block))
        yield from super()._changes_of_flow()

    def _advance(self, time, speeds):
        for block in () if is_by(time, self.now) else self.reserves:
            block.flow_before = block.flow
            if block.item.up and block.rule.recharge:
                gain = block.rule.time * (time - self.now) / block.rule.recharge
                block.reserve = min(block.rule.time, block.reserve + gain)
        super()._advance(time, speeds)
        self.planned_work_ends = False

    def _update(self, block):
        if isinstance(block, TimerBlock) and block.item.up != block.item_was_up:
            block.item_was_up = block.item.up
            if isinstance(block, RideThroughBlock):
                (self._leave_reserve if block.item.up else self._go_on_reserve)(block)
            else:
                (self._begin_restart if block.item.up else self._stop_under_restart)(block)
        super()._update(block)

    # Ride-through

    def _go_on_reserve(self, block):
        if block.reserve:
            block.ends = self.now + block.reserve
            block.flow_on_reserve = block.flow_before or block.flow
            self._note(block.name, "on reserve")

    def _leave_reserve(self, block):
        if not block.rule.recharge:
            block.reserve = block.rule.time
        elif block.is_running:
            block.reserve = 0.0 if is_by(block.ends, self.now) else block.ends - self.now
        block.ends = math.inf

    def _run_out(self, block):
        block.reserve, block.ends, self.is_traced = 0.0, math.inf, True
        self._note(block.name, "reserve empty")

    # Restart

    def _stop_under_restart(self, block):
        block.ends = math.inf
        self.blame.notice_stop(block, [block.item])
        self.just_stopped.append(block)

    def _read_system(self, after_planned_work):
        # All that one event stops has a share in the stop.
        for block in self.restarts:
            if block in self.just_stopped and not block.item.up:
                self.blame.notice_stop(block, [block.item])
        self.just_stopped = []
        super()._read_system(after_planned_work)

    def _begin_restart(self, block):
        if duration := draw(block.rule.time, self._stream(self.stream_of[block], "restart")):
            block.ends, block.is_planned = self.now + duration, self.planned_work_ends
            self._note(block.name, "restart started")

    def _end_restart(self, block):
        block.ends, self.planned_work_ends = math.inf, block.is_planned
        self._note(block.name, "restarted")

    def _has_planned_work(self):
        is_restarting = any(block.is_running and block.is_planned for block in self.restarts)
        return is_restarting or super()._has_planned_work()

    def _end_shutdown(self, shutdown):
        self.planned_work_ends = shutdown.is_on
        super()._end_shutdown(shutdown)

    def _end_renewal(self, part):
        self.planned_work_ends = part.is_in_renewal
        super()._end_renewal(part)

    def _end_inspection(self, part):
        self.planned_work_ends = part.is_attended
        super()._end_inspection(part)


def _names_of_restarts(system):
    """The names by which the kernel keys their draws, inner blocks first."""
    graph = graph_of(system)
    return [graph.names[at] for at, gate in graph.numbered_gates() if isinstance(gate, Restarter)]
