"""The plots, which users know as ``simcore.plot``."""

from simcore.reporting.plot.bars import cost, criticality, culprits, downtime, losses, phases
from simcore.reporting.plot.curves import availability, reliability
from simcore.reporting.plot.decisions import comparison, replacement, sweep
from simcore.reporting.plot.flows import output, tank_level
from simcore.reporting.plot.histories import history
from simcore.reporting.plot.outlook import exceedance, periods
from simcore.reporting.plot.paper import fit
from simcore.reporting.plot.timelines import timeline

__all__ = [
    "availability",
    "comparison",
    "cost",
    "criticality",
    "culprits",
    "downtime",
    "exceedance",
    "fit",
    "history",
    "losses",
    "output",
    "periods",
    "phases",
    "reliability",
    "replacement",
    "sweep",
    "tank_level",
    "timeline",
]
