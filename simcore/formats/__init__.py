"""Files in and out. Each format is imported on first use, so that this package stays light."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simcore.formats.files import FilePath
    from simcore.model.system import System

__all__ = ["load", "save"]


def load(path: FilePath, *, top: str | None = None) -> System:
    r"""Read and check a model file, an equipment list or a fault tree.

    Args:
        path: A model file (.yaml, .json), an equipment list (.xlsx, .csv), an Open-PSA file
            (.xml, .mef, .opsa) or a Galileo file (.dft).
        top: Another gate of the fault tree, or a named block, to take as the whole system.

    Returns:
        The ``System``. A likely slip in it gives a ``ModelWarning``, with the file and the line.

    Raises:
        ModelError: The file cannot be used. The message names the place and the cause.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("list.csv").write_text("Tag,MTBF,MTTR\nP-101,2 y,8 h\nV-102,5 y,4 h\n")
        >>> plant = simcore.load("list.csv")
        >>> plant.components["P-101"].life.mean, plant.time_unit
        (17520.0, 'h')
    """
    from simcore.formats.by_suffix import read_system

    return read_system(path, top)


def save(system: System, path: FilePath) -> None:
    """Write a model to a file that ``load`` reads back.

    Args:
        system: The model to write.
        path: Its suffix chooses the format. That is .json, .xlsx or .csv (an equipment list),
            .xml (Open-PSA) or .dft (Galileo). Any other gives YAML.

    Raises:
        ModelError: The format cannot hold the model. If the system behaves the same without
            what is left out, there is only a ``ModelWarning``.

    Example:
        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> simcore.save(plant, "pump.yaml")
        >>> simcore.load("pump.yaml") == plant
        True
    """
    from simcore.formats.by_suffix import write_system

    write_system(system, path)
