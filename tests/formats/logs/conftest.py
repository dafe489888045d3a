import shlex

import pytest

from simcore.formats.logs import read_logs


def options_in(flags):
    """The reading options of a command line's flags."""
    options, words = {}, shlex.split(flags)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag.removeprefix("--").replace("-", "_")
        if name in ("column", "code"):
            key, _, meaning = value.partition("=")
            options.setdefault(f"{name}s", {})[key] = meaning
        elif name == "ignore":
            options.setdefault(name, []).append(value)
        else:
            options[name] = value
    return options


@pytest.fixture
def read(tmp_path):
    """Reads a log, given as a path or as text with " | " between its rows."""

    def read(log, flags="", **keywords):
        if isinstance(log, str):
            (tmp_path / "log.csv").write_text(log.replace(" | ", "\n"), encoding="utf-8")
            log = tmp_path / "log.csv"
        return read_logs(log, options=options_in(flags), **keywords)

    return read


@pytest.fixture
def totals():
    """Each machine's failures and up time, then its mean down time if the log has one."""

    def totals(logs):
        return [
            (log.failures, pytest.approx(log.up_time))
            + (() if log.outages is None else (pytest.approx(log.outages.mean()),))
            for log in logs
        ]

    return totals
