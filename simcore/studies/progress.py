"""What a run says on standard error while it works."""

import sys
import time
from types import TracebackType
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BEFORE_BAR = 1.0


def announce_compile() -> None:
    print(
        "simcore: compiling the kernel for this machine. Later runs start at once.",
        file=sys.stderr,
        flush=True,
    )


class ProgressBar:
    """A bar that appears only in a terminal, and only once a run has proved long."""

    def __init__(self, histories: int) -> None:
        self._histories = histories
        self._due = time.monotonic() + _SECONDS_BEFORE_BAR
        self._wanted = sys.stderr is not None and sys.stderr.isatty()
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        if self._bar is not None:
            self._bar.stop()

    def show(self, done: int) -> None:
        if self._bar is None and self._wanted and time.monotonic() > self._due:
            self._bar = self._start()
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], completed=done)

    def _start(self) -> "Progress":
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.completed:,.0f} of {task.total:,} histories"),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        bar.add_task("", total=self._histories)
        bar.start()
        return bar
