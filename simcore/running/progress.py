"""What a run says on standard error while it works."""

import math
import sys
import time
from contextlib import suppress
from types import TracebackType
from typing import TYPE_CHECKING, Self

from simcore.model.errors import spelled_out

if TYPE_CHECKING:
    from rich.progress import Progress

    from simcore.running.request import Request

_SECONDS_BEFORE_BAR = 1.0
_SECONDS_BEFORE_NOTICE = 10.0
_SECONDS_WORTH_A_NOTICE = 60.0
_UNITS = {"years": 31_557_600, "days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


def tell(message: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # A closed pipe must not end a run.
            print(f"simcore: {spelled_out(message)}", file=sys.stderr, flush=True)


def announce_compile() -> None:
    tell("compiling the kernel for this machine. Later runs start at once.")


class SlowRunNotice:
    """Says once that a precision is far off, in a run that nothing else will end."""

    def __init__(self, request: "Request", done: int) -> None:
        self._advice = request.method.advice_if_slow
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
        tell(f"{status}. The precision {wait}. Ctrl-C gives the result so far.{self._advice}")


def _duration(seconds: float) -> str:
    unit = next((name for name, length in _UNITS.items() if seconds >= 2 * length), "seconds")
    return f"{float(f'{seconds / _UNITS[unit]:.2g}'):,g} {unit}"


class ProgressBar:
    """A bar that appears only in a terminal, and only once a run has proved long."""

    def __init__(self, most: int | None) -> None:
        self._most = most
        self._expected: float | None = most
        self._due = time.monotonic() + _SECONDS_BEFORE_BAR
        self._wanted = sys.stderr is not None and sys.stderr.isatty()
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        if self._bar is not None:
            self._bar.stop()

    def expect(self, histories: float) -> None:
        """Go by a forecast, where it comes before the cap."""
        if histories < (self._most or math.inf):
            self._expected = histories

    def show(self, done: int) -> None:
        if self._bar is None and self._wanted and time.monotonic() > self._due:
            self._bar = self._start()
        if self._bar is not None:
            total = self._expected and max(self._expected, done)
            about = "" if total == self._most else "about "
            count = f"{done:,} of {about}{total:,.0f}" if total else f"{done:,}"
            self._bar.update(self._bar.task_ids[0], description=count, completed=done, total=total)

    def _start(self) -> "Progress":
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.description} histories"),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        bar.add_task("", total=self._expected)
        bar.start()
        return bar
