"""A result as one HTML file, for a reader who was not there when it was made."""

from simcore.reporting.report.page import report

__all__ = ["report"]
