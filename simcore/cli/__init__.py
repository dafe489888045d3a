"""Thin commands over the Python interface.

Nothing here imports NumPy, Numba or rich before a command runs, so ``--help`` is quick.
"""

from simcore.cli.app import main

__all__ = ["main"]
