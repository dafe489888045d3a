"""Showing how far long work has got: in a terminal, in a notebook or in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import NamedTuple, Protocol

from simcore.model.errors import spelled_out

_SECONDS_BEFORE_BAR = 1.0
_SECONDS_BEFORE_LOG = 10.0
_SECONDS_BETWEEN_FRAMES = 0.25
_LINE_WIDTH = 79


class Status(NamedTuple):
    text: str
    share_done: float | None = None
    seconds_left: float | None = None


def tell(message: str) -> None:
    line = f"simcore: {spelled_out(message)}"
    _write(f"{_overwriting(line) if _is_notebook() else line}\n")


@contextmanager
def displayed(status: Callable[[], Status], *, also_in_logs: bool = False) -> Iterator[None]:
    """Show the status once the block has proved long.

    A thread reads it, so the display moves on while the work is in compiled code.
    """
    kind: type[_Display]
    if _is_notebook():
        kind, delay = _NotebookLine, _SECONDS_BEFORE_BAR
    elif sys.stderr is not None and sys.stderr.isatty():
        kind, delay = _TerminalBar, _SECONDS_BEFORE_BAR
    elif also_in_logs:
        kind, delay = _LogLines, _SECONDS_BEFORE_LOG
    else:
        yield
        return
    began, ended = time.monotonic(), threading.Event()

    def refresh() -> None:
        if ended.wait(delay):
            return
        display = kind()
        try:
            display.show(status(), time.monotonic() - began)
            while not ended.wait(_SECONDS_BETWEEN_FRAMES):
                display.show(status(), time.monotonic() - began)
        finally:
            display.close(time.monotonic() - began)

    thread = threading.Thread(target=refresh, name="simcore-progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


class _Display(Protocol):
    def show(self, status: Status, elapsed: float) -> None: ...
    def close(self, elapsed: float) -> None: ...


class _TerminalBar:
    """It leaves no trace."""

    def __init__(self) -> None:
        from rich import progress
        from rich.console import Console

        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.fields[clock]}"),
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=None, clock="")
        self._bar.start()

    def show(self, status: Status, elapsed: float) -> None:
        # An update cannot take a total away.
        self._bar.tasks[0].total = None if status.share_done is None else 1
        self._bar.update(
            self._task,
            description=status.text,
            completed=status.share_done or 0,
            clock=_clock(status, elapsed),
            refresh=True,
        )

    def close(self, elapsed: float) -> None:
        self._bar.stop()


class _NotebookLine:
    """One line of plain text, which every front end can rewrite, with or without widgets."""

    def show(self, status: Status, elapsed: float) -> None:
        share = "" if status.share_done is None else f" ({status.share_done:.0%})"
        _write(_overwriting(f"simcore: {status.text}{share}, {_clock(status, elapsed)}"))

    def close(self, elapsed: float) -> None:
        tell(f"ended after {_hours(elapsed)}.")


class _LogLines:
    """A line each time that the time spent has doubled."""

    def __init__(self) -> None:
        self._due = 0.0

    def show(self, status: Status, elapsed: float) -> None:
        if elapsed >= self._due:
            self._due = 2 * elapsed
            tell(f"{status.text}, {_clock(status, elapsed)}")

    def close(self, elapsed: float) -> None:
        pass


def _is_notebook() -> bool:
    return any(kind.__module__.startswith("ipykernel") for kind in type(sys.stderr).__mro__)


def _overwriting(line: str) -> str:
    return f"\r{line:{_LINE_WIDTH}}"


def _clock(status: Status, elapsed: float) -> str:
    if status.seconds_left is None:
        return f"{_hours(elapsed)} so far"
    return f"{_hours(status.seconds_left)} left"


def _hours(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e12))))


def _write(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # A closed pipe must not end a run.
            print(text, end="", file=sys.stderr, flush=True)
