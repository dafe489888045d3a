"""The indicators of a failure log."""

from simcore.studies.indicators.study import indicators

__all__ = ["indicators"]
