"""Standard output and standard error, whatever is at their other end."""

import errno
import io
import json
import os
import sys
from contextlib import suppress
from typing import TextIO

from simcore.model.errors import ModelError
from simcore.reporting.plain_text import plain as plain

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_CLOSED_PIPE_ON_WINDOWS = errno.EINVAL


def say(text: str) -> None:
    """Print results. Users' words in them must have been through ``plain``."""
    try:
        _write(text, sys.stdout)
    except OSError as error:
        raise ModelError(f"cannot write to standard output: {error.strerror}") from None


def say_json(document: object) -> None:
    say(json.dumps(document, indent=2, allow_nan=False))


def warn(message: object) -> None:
    tell(f"warning: {message}")


def report_error(message: object) -> None:
    tell(f"error: {message}")


def tell(message: str) -> None:
    """Print what is not a result, on standard error."""
    _write("\n".join(map(plain, message.split("\n"))), sys.stderr)


def can_show(text: str) -> bool:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding) == text


def escape_unencodable() -> None:
    """Print a letter that the terminal lacks as an escape, rather than fail on it."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _write(text: str, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Python would try the unwritten text again at exit, and print an error.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has left, such as `head`, is not an error: files are still to be written.
        if not isinstance(error, BrokenPipeError) and error.errno != _CLOSED_PIPE_ON_WINDOWS:
            raise
