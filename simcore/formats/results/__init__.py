"""Results, validations and timelines as JSON, CSV and netCDF."""

from simcore.formats.results.documents import (
    result_document,
    strict,
    table_document,
    timeline_document,
    validation_document,
)
from simcore.formats.results.writing import (
    REPORT_SUFFIXES,
    RESULT_FORMAT,
    RESULT_SUFFIXES,
    TIMELINE_SUFFIXES,
    as_netcdf,
    stored_names,
    write_result,
    write_table,
    write_timeline,
)

__all__ = [
    "REPORT_SUFFIXES",
    "RESULT_FORMAT",
    "RESULT_SUFFIXES",
    "TIMELINE_SUFFIXES",
    "as_netcdf",
    "result_document",
    "stored_names",
    "strict",
    "table_document",
    "timeline_document",
    "validation_document",
    "write_result",
    "write_table",
    "write_timeline",
]
