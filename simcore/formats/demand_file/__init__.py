"""A demand that names a file of values. NumPy is loaded only when such a file is read."""

from simcore.formats.demand_file.source import (
    changed_with_files,
    files_of,
    folders_of,
    place_of_demand,
    warnings_on_files,
    with_files_read,
)

__all__ = [
    "changed_with_files",
    "files_of",
    "folders_of",
    "place_of_demand",
    "warnings_on_files",
    "with_files_read",
]
