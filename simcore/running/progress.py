"""What simulations and exact methods say on standard error while they work."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from analytic.effort import tracked
from simcore.running.displays import Status, displayed, tell

if TYPE_CHECKING:
    from simcore.model.system import System
    from simcore.running.request import Request

_SECONDS_BEFORE_NOTICE = 10.0
_SECONDS_WORTH_A_NOTICE = 60.0
_UNITS = {"years": 31_557_600, "days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


def announce_compile() -> None:
    tell("compiling the kernel for this machine. Later runs start at once.")


class SlowRunNotice:
    """Says once that a precision is far off, in a run that nothing else will end."""

    def __init__(self, request: "Request", system: "System", done: int) -> None:
        self._advice = partial(request.method.advice_if_slow, system)
        self._wanted = request.history_cap is None and request.max_seconds is None
        self._began, self._done_before = time.monotonic(), done

    def warn_if_far(self, done: int, needed: float, status: str) -> None:
        spent = time.monotonic() - self._began
        if not self._wanted or spent < _SECONDS_BEFORE_NOTICE:
            return
        # A run that is past its forecast is waiting for failures, and nothing says how long.
        left = spent * (needed - done) / (done - self._done_before)
        if 0 < left < _SECONDS_WORTH_A_NOTICE or done / 2 < needed <= done:
            return
        self._wanted = False
        wait = f"will take about {_duration(left)} more" if 0 < left < math.inf else "is far off"
        tell(f"{status}. The precision {wait}. Ctrl-C gives the result so far.{self._advice()}")


def _duration(seconds: float) -> str:
    unit = next((name for name, length in _UNITS.items() if seconds >= 2 * length), "seconds")
    return f"{float(f'{seconds / _UNITS[unit]:.2g}'):,g} {unit}"


class ProgressBar:
    """The histories done, in one run or in the runs of several designs in turn."""

    def __init__(self, designs: int = 1) -> None:
        self._designs = designs
        self._most: int | None = None
        self._expected: float | None = None
        self._design = self._done = 0
        self._first_seen: tuple[float, int] | None = None

    def cap_at(self, most: int | None) -> None:
        self._most = self._expected = most

    def expect(self, histories: float) -> None:
        """Go by a forecast, where it comes before the cap."""
        if histories < (self._most or math.inf):
            self._expected = histories

    def show(self, done: int) -> None:
        self._done = done
        self._first_seen = self._first_seen or (time.monotonic(), done)

    def next_design(self) -> None:
        self._design, self._done = self._design + 1, 0

    def status(self) -> Status:
        done, design = self._done, min(self._design, self._designs - 1)
        lead = f"design {design + 1:,} of {self._designs:,}: " if self._designs > 1 else ""
        if self._first_seen is None:
            return Status(f"{lead}preparing the run")
        if not self._expected:
            return Status(f"{done:,} histories")
        each = max(self._expected, done)
        about = "" if each == self._most else "about "
        in_all, total = design * each + done, self._designs * each
        since, done_then = self._first_seen
        rate = (in_all - done_then) / max(time.monotonic() - since, 1e-3)
        left = (total - in_all) / rate if rate > 0 else None
        return Status(f"{lead}{done:,} of {about}{each:,.0f} histories", in_all / total, left)


@contextmanager
def exact_progress(what: str) -> Iterator[None]:
    """Nothing tells how long an exact method will take, so this shows the step in hand."""
    with tracked() as step:

        def status() -> Status:
            text = f"{what}: {step.name}" if step.name else what
            if (count := step.count) is None:
                return Status(text)
            done, total, noun = count
            return Status(f"{text}, {done:,} of {total:,} {noun}", done / total)

        with displayed(status, also_in_logs=True):
            yield
