"""A demand that names a file of values. NumPy is loaded only when such a file is read."""

from simcore.formats.demand_file.source import (
    changed_with_files,
    file_of,
    folders_of,
    names_a_file,
    read_demand_file,
    warnings_on_file,
)

__all__ = [
    "changed_with_files",
    "file_of",
    "folders_of",
    "names_a_file",
    "read_demand_file",
    "warnings_on_file",
]
