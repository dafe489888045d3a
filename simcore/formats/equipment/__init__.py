"""The equipment list: a plant as a spreadsheet, with one row for each failure mode."""

from simcore.formats.equipment.grids import is_list
from simcore.formats.equipment.reader import has_trains, holds_list, read
from simcore.formats.equipment.writer import write

__all__ = ["has_trains", "holds_list", "is_list", "read", "write"]
