"""Files in and out. Each format is imported on first use, so that this package stays light."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simcore.formats.files import FilePath
    from simcore.model.system import System

__all__ = ["load", "save"]


def load(path: FilePath, *, top: str | None = None) -> System:
    """Read and check a model file, an equipment list (.xlsx, .csv) or a fault tree.

    A tree is an Open-PSA file (.xml, .mef, .opsa) or a Galileo file (.dft).
    ``top`` makes another gate of the fault tree, or a named block, the whole system. Bad input
    raises ``ModelError``, and a likely slip gives a ``ModelWarning``; both name file and line.
    """
    from simcore.formats.by_suffix import read_system

    return read_system(path, top)


def save(system: System, path: FilePath) -> None:
    """Write a file that ``load`` reads back, in the format of its suffix.

    That is .json, .xlsx or .csv (an equipment list), .xml (Open-PSA), .dft (Galileo), else YAML.
    What the format cannot hold raises ``ModelError``, or gives a ``ModelWarning`` if the system
    behaves the same without it.
    """
    from simcore.formats.by_suffix import write_system

    write_system(system, path)
