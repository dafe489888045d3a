"""Tanks, and the rates of the stages between them (rule 16)."""

import math

from tests.reference.flow import is_same


class Tank:
    """Running empty or full is an event, so ``is_empty`` and ``is_full`` can lag the level."""

    def __init__(self, rule):
        self.rule, self.rise = rule, 0.0
        self.take_level(rule.volume if rule.start is None else rule.start)

    @property
    def fastest_fall(self):
        if self.is_empty and self.rise <= 0:
            return 0.0
        return math.inf if self.rule.draw is None else self.rule.draw

    @property
    def fastest_rise(self):
        return 0.0 if self.is_full else math.inf if self.rule.fill is None else self.rule.fill

    def set_rates(self, inflow, outflow):
        self.rise = 0.0 if is_same(inflow, outflow) else inflow - outflow

    def time_to_an_end(self):
        return (self.end_ahead() - self.level) / self.rise if self.rise else math.inf

    def move(self, span):
        self.level += self.rise * span
        if self.rise:
            self.is_empty = self.is_full = False

    def end_ahead(self):
        return self.rule.volume if self.rise > 0 else 0.0

    def take_level(self, level):
        self.level, self.is_empty, self.is_full = level, level == 0, level == self.rule.volume


def stage_rates(capacities, tanks, demand):
    """Start each stage at its capacity, and slow it until no tank objects."""
    rates = [*capacities[:-1], min(capacities[-1], demand)]
    for _ in rates:
        for before, tank in enumerate(tanks):
            after = before + 1
            rates[after] = min(rates[after], rates[before] + tank.fastest_fall)
            rates[before] = min(rates[before], rates[after] + tank.fastest_rise)
    return rates
