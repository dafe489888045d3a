"""The ``simcore`` program: its commands, and how it ends."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

import simcore
from simcore.cli import terminal
from simcore.cli.commands.fit import fit
from simcore.cli.commands.indicators import indicators
from simcore.cli.commands.models import check, convert, draw, examples, schema
from simcore.cli.commands.replace import replace
from simcore.cli.commands.show import show
from simcore.cli.commands.simulating import compare, run, sweep, timeline
from simcore.cli.commands.solving import cuts, exact, importance
from simcore.cli.commands.validate import validate
from simcore.cli.inputs import hide_array_libraries
from simcore.formats.files import NotReplacedWarning
from simcore.model.errors import ModelError, ModelWarning, TrustWarning

app = typer.Typer(
    no_args_is_help=True,
    # Help drawn by rich takes three times as long to appear.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_ON_MODELS = (run, exact, validate, compare, sweep, cuts, importance, timeline, draw)
_ON_LOGS = (fit, indicators, replace)
for command in (*_ON_MODELS, *_ON_LOGS, show, check, convert, examples, schema):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"simcore {simcore.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Monte Carlo reliability and availability of plants.

    \b
    To start:
      simcore examples standby_plant --copy .
      simcore run standby_plant.yaml
    """


def _relax_garbage_collector() -> None:
    """Imports make many objects and no garbage: searching them is much of a small run's time."""
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)


def main(args: Sequence[str] | None = None) -> None:
    """Run a command and exit with its status."""
    terminal.escape_unencodable()
    _relax_garbage_collector()
    if args is None:  # Otherwise the process is a caller's.
        hide_array_libraries()
    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        # A script must not go on to read the old file.
        warnings.simplefilter("error", NotReplacedWarning)
        warnings.simplefilter("ignore", TrustWarning)  # The page says it.
        warnings.showwarning = lambda message, *_, **__: terminal.warn(message)
        try:
            app(args, prog_name="simcore")
        except ModelError as error:
            terminal.report_error(error)
            sys.exit(terminal.BAD_INPUT)
        except ImportError as error:
            if error.name != "numba":
                raise
            terminal.report_error(error)
            sys.exit(terminal.BAD_INPUT)
        except SystemExit as ending:
            if ending.code == terminal.INTERRUPTED:
                # An orderly exit can crash under a thread that is still compiling. Every line
                # that was printed has been flushed.
                os._exit(terminal.INTERRUPTED)
            raise
