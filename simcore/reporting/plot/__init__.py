"""The plots, which users know as ``simcore.plot``."""

from simcore.reporting.plot.bars import cost, criticality, culprits, downtime
from simcore.reporting.plot.curves import availability, reliability
from simcore.reporting.plot.differences import comparison
from simcore.reporting.plot.history import timeline
from simcore.reporting.plot.paper import fit
from simcore.reporting.plot.replacement_cost import replacement
from simcore.reporting.plot.sweeps import sweep

__all__ = [
    "availability",
    "comparison",
    "cost",
    "criticality",
    "culprits",
    "downtime",
    "fit",
    "reliability",
    "replacement",
    "sweep",
    "timeline",
]
