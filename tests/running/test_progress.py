"""Long work shows how far it has got, in a terminal, in a log and in a real Jupyter kernel."""

import io
import re
import sys
import time

import pytest
from jupyter_client.manager import KernelManager

import simcore
from analytic.effort import counted, tracked
from simcore.running import displays
from simcore.running.progress import ProgressBar
from simcore.solvers.exact import method_choice
from tests.support import system_of

PATIENCE = 120
PLANT = {
    "mission": 100,
    "components": {f"P{n}": {"life": {"exponential": {"mean": 300 + n}}} for n in range(3)},
    "structure": {"series": ["P0", "P1", "P2"]},
}


@pytest.mark.parametrize("is_terminal", [True, False])
@pytest.mark.parametrize("study", [simcore.exact, simcore.importance, simcore.cut_sets])
def test_an_exact_method_counts_its_modules(monkeypatch, study, is_terminal):
    stream, solve = io.StringIO(), method_choice.part_behaviour
    stream.isatty = lambda: is_terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream)
    for name in ("_SECONDS_BEFORE_BAR", "_SECONDS_BEFORE_LOG", "_SECONDS_BETWEEN_FRAMES"):
        monkeypatch.setattr(displays, name, 0.002)

    def slowly(part, *times):
        deadline = time.monotonic() + PATIENCE
        while part.name == "P1" and "1 of 3 modules" not in stream.getvalue():
            assert time.monotonic() < deadline
            time.sleep(0.005)
        return solve(part, *times)

    monkeypatch.setattr(method_choice, "part_behaviour", slowly)
    study(system_of(**PLANT))
    assert "1 of 3 modules" in stream.getvalue()
    assert ("\x1b" in stream.getvalue()) == is_terminal


def test_a_count_inside_another_is_not_shown():
    with tracked() as step:
        seen = [step.count for _ in counted("ab", "outer") for _ in counted("xy", "inner")]
        assert seen == [(0, 2, "outer")] * 2 + [(1, 2, "outer")] * 2
        assert step.count is None


def test_one_bar_covers_all_designs():
    bar = ProgressBar(designs=4)
    bar.cap_at(1000)
    bar.next_design()
    bar.show(600)
    assert bar.status()[:2] == ("design 2 of 4: 600 of 1,000 histories", 0.4)


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Runs a cell, interrupts it once it has shown a pattern, and gives all that it showed."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager = KernelManager(connection_file=str(tmp_path / "kernel.json"))
    manager.start_kernel()
    client = manager.client()

    def run(cell, interrupt_at=None):
        shown = []

        def read(message):
            nonlocal interrupt_at
            content = message["content"]
            shown.extend([content.get("text", ""), *content.get("traceback", [])])
            if interrupt_at and re.search(interrupt_at, shown[-1]):
                interrupt_at = None
                manager.interrupt_kernel()

        client.execute_interactive(cell, output_hook=read, stop_on_error=False, timeout=PATIENCE)
        return "".join(shown)

    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_notebook_shows_progress_and_says_where_the_partial_result_is(notebook):
    notebook(
        "import simcore, simcore.running.displays as displays\n"
        f"displays._SECONDS_BEFORE_BAR, plant = 0.05, simcore.System(**{PLANT})"
    )
    shown = notebook("simcore.simulate(plant, histories=10**14)", r"\d of 100,000,000,000,000 hist")
    count, code = re.search(
        r"Interrupted after (\S+) histories.*\n.*run next: (.*)", shown
    ).groups()
    assert notebook(f"{code}; print(f'{{result.histories:,}}', result.partial)") == f"{count} 1\n"

    shown = notebook(
        "pumps = {f'P{n}': {'life': simcore.Weibull(shape=2, scale=90 + n), 'repair': 3}\n"
        "    for n in range(500)}\n"
        "many = simcore.System(mission=900, components=pumps, structure={'series': [*pumps]})\n"
        "simcore.exact(many)",
        r"\d of 500 modules",
    )
    assert "\rsimcore: exact: availability" in shown
    assert "KeyboardInterrupt" in shown
