"""Tables as people save them: text, workbooks and DataFrames, whatever their columns mean."""

from simcore.formats.tables.sources import read_table
from simcore.formats.tables.table import Column, Table

__all__ = ["Column", "Table", "read_table"]
