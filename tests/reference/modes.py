"""A history in which one preventive job serves all the modes of a component (rule 17)."""

import math

from tests.reference.maintenance import MaintainedHistory


class ModalHistory(MaintainedHistory):
    def _can_be_renewed(self, part):
        are_free = all(mode.would_work and mode.repair_ends == math.inf for mode in part.modes)
        return are_free and super()._can_be_renewed(part)

    def _notice_failure(self, part):
        whole = part.owner
        if whole is None:
            super()._notice_failure(part)
        elif whole.job and not part.up:
            self._pass_on_spare(whole, part)
            self._drop_job(whole)

    def _pass_on_spare(self, whole, mode):
        pool = whole.component.spare
        if not pool or mode.component.spare != pool:
            return
        line = self.lines[pool]
        if mode.holds_spare or mode in line:
            return
        if whole in line:
            line[line.index(whole)], mode.called_spare = mode, whole.called_spare
        mode.holds_spare, whole.holds_spare = whole.holds_spare, False

    def _start_repair(self, part):
        super()._start_repair(part)
        if part.owner:
            self._drop_job(part.owner)

    def _start_renewal(self, part):
        for mode in part.modes:
            self._drop_repair(mode)
        super()._start_renewal(part)

    def _drop_repair(self, mode):
        mode.failed = mode.hidden = mode.needs_spare = mode.of_age = False
        mode.delay_ends = math.inf
        if mode in (queue := self.queues.get(mode.component.crew, [])):
            queue.remove(mode)

    def _end_repair(self, part):
        super()._end_repair(part)
        self._try_again(part.whole)

    def _end_inspection(self, part):
        super()._end_inspection(part)
        self._try_again(part.whole)

    def _try_again(self, whole):
        if any(mode.of_age for mode in whole.modes):
            self._pass_up()
            self._fall_due(whole)
