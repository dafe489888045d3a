"""A component whose failures stay hidden until the next periodic inspection."""

from analytic.inspection.any_life import AnyLife
from analytic.inspection.calendar import Calendar
from analytic.inspection.constant_rates import ConstantRates

__all__ = ["AnyLife", "Calendar", "ConstantRates"]
