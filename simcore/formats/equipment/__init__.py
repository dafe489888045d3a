"""The equipment list: a plant as a spreadsheet, with one row for each failure mode."""

from simcore.formats.equipment.grids import is_list, is_workbook
from simcore.formats.equipment.reader import read
from simcore.formats.equipment.writer import write

__all__ = ["is_list", "is_workbook", "read", "write"]
