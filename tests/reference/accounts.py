"""The result variables of docs/reference/results.md, from the states of a recorded history."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tests.reference.history import is_by
from tests.reference.measures import mean_of, ratio_of
from tests.reference.plant import parts_used_by

RATIOS = {
    "mtbf": ("_up_time", "failures"),
    "mdt": ("_failed_time", "failures"),
    "component_criticality": ("_failures_set_off", "failures"),
    "crew_wait": ("_crew_wait", "_jobs"),
    "spare_wait": ("_spare_wait", "spare_use"),
}
BY_LOT = ("component_criticality", "component_outage_time", "mode_outage_time", "block_outage_time")
_CAUSES = ("repair", "crew", "spare", "logistics", "switching", "hidden", "planned")
_SHARES = ("component_lost_production", "mode_lost_production", "block_lost_production")
_JOBS = ("repair", "preventive", "inspection")


def estimates(histories, times, period):
    """Each variable over histories that have run to the mission's end."""
    accounts = [Account(history, times, period) for history in histories]
    totals = [account.totals() for account in accounts]
    samples = {
        name: np.moveaxis(np.array([t[name] for t in totals], float), 0, -1) for name in totals[0]
    }
    found = {name: mean_of(sample) for name, sample in samples.items() if name[0] != "_"}
    found |= {name: ratio_of(samples[a], samples[b]) for name, (a, b) in RATIOS.items()}
    if np.all(samples["_first_failure"] >= 0):
        found["mttf"] = mean_of(samples["_first_failure"])
    if any(account.has_tie() for account in accounts):
        found = {name: estimate for name, estimate in found.items() if name not in BY_LOT}
        if any(map(_is_a_shock, histories[0].plant.parts)):
            del found["component_unavailability"]
    if any(history.blame.is_open for history in histories):
        found = {name: estimate for name, estimate in found.items() if "by_cause" not in name}
    if any(history.blame.has_open_shares for history in histories):
        found = {name: estimate for name, estimate in found.items() if name not in _SHARES}
    return {name: estimate for name, estimate in found.items() if estimate.value.size}


def _is_a_shock(part):
    return bool(part.strikes and part.component.repair)


class Account:
    """Times are on the history's clock, where the mission runs from ``start`` to ``end``."""

    def __init__(self, history, times, period):
        self.history, self.system, self.plant = history, history.system, history.plant
        self.mission = history.mission
        self.start, self.end = history.zero, history.zero + self.mission
        self.times = [self.start + time for time in times]
        periods = math.ceil(self.mission / period - 1e-9)
        self.periods = list(
            pairwise([self.start + n * period for n in range(periods)] + [self.end])
        )
        self.components = [part for part in self.plant.serviced if part.owner is None]
        self.modes = [part for part in self.plant.parts if part.owner]
        optional = {
            "demand": history.has_production,
            "shutdown": self.system.shutdowns,
            "off shift": any(crew.rule.shifts for crew in history.crews.values()),
            "restart": history.restarts,
        }
        self.causes = [*_CAUSES, *(cause for cause, is_used in optional.items() if is_used)]
        self.counts = self._counts(self.start, self.end)
        self.failures = [each for each in history.failures if self._is_counted(each.time)]
        if self.start and (ongoing := self._state_at(self.start).failure):
            self.failures.insert(0, replace(ongoing, phase=0))

    def totals(self):
        totals = self._of_system() | self._of_components() | self._of_resources()
        totals |= self._of_phases()
        return totals | self._of_production() if self.history.has_production else totals

    def has_tie(self):
        own = [time for time, _ in self.history.own_failures]
        return any(
            failure.rivals
            or sum(is_by(time, failure.time) and is_by(failure.time, time) for time in own) > 1
            for failure in self.failures
        )

    def _of_system(self):
        down_time = self._integral(_is_down)
        up = np.array([self._state_at(time).up for time in self.times])
        failed = np.array([any(is_by(f.time, time) for f in self.failures) for time in self.times])
        totals = {
            "reliability": ~failed,
            "unreliability": failed,
            "availability": up,
            "unavailability": ~up,
            "mean_availability": 1 - down_time / self.mission,
            "mean_unavailability": down_time / self.mission,
            "failures": len(self.failures),
            "_up_time": self.mission - down_time,
            "_failed_time": self._integral(lambda state: state.failure is not None),
            "period_availability": [
                1 - self._integral(_is_down, start, end) / (end - start)
                for start, end in self.periods
            ],
            "period_failures": np.bincount(
                [self._period_of(failure) for failure in self.failures],
                minlength=len(self.periods),
            ),
            "block_availability": self._integral(lambda s: np.array(s.blocks_up)) / self.mission,
        }
        totals["_first_failure"] = max(self.failures[0].time - self.start, 0) if failed[-1] else -1
        if self.system.fault_tree is None:
            totals["downtime_by_cause"] = self._integral(self._by_cause)
        return totals

    def _of_components(self):
        outages, out = Counter(), Counter()
        for state, span in self._spells(self.start, self.end):
            outages[state.failure and state.failure.culprit] += span
            out.update(dict.fromkeys(state.out, span))
        # A common cause that is over at once shows the down time that it causes.
        down = [outages[part] if _is_a_shock(part) else out[part] for part in self.components]
        failures = {part: self.counts["failures", part] for part in self.plant.serviced}
        set_off = Counter(failure.culprit for failure in self.failures)
        return {
            "component_failures": self._by_component(failures),
            "component_unavailability": np.array(down) / self.mission,
            "component_outage_time": self._by_component(outages),
            "_failures_set_off": self._by_component(set_off),
            "mode_failures": [failures[mode] for mode in self.modes],
            "mode_outage_time": [outages[mode] for mode in self.modes],
            "block_outage_time": self._by_block(outages),
        }

    def _of_resources(self):
        crews, pools, counts = self.history.crews, self.system.spares, self.counts
        at_work = self._integral(lambda s: np.array([s.at_work[c] for c in crews]))
        hours = self._integral(
            lambda s: np.array([s.on_shift[c] * crews[c].rule.size for c in crews])
        )
        totals = {
            "crew_utilisation": _share(at_work, hours),
            "_jobs": [counts["jobs", crew] for crew in crews],
            "_crew_wait": [counts["crew wait", crew] for crew in crews],
            "spare_use": [counts["taken", pool] for pool in pools],
            "spare_stockouts": [counts["short", pool] for pool in pools],
            "_spare_wait": [counts["spare wait", pool] for pool in pools],
        }
        components = self.system.components.values()
        modes = [mode for component in components for mode in (component.modes or {}).values()]
        prices = [self.system.downtime_cost, self.system.shortfall_cost]
        prices += [shutdown.cost for shutdown in self.system.shutdowns.values()]
        if not any([*prices, *(each.costs for each in (*components, *modes))]):
            return totals
        return totals | {
            "cost": sum(self._costs(self.start, self.end)),
            "cost_by_kind": self._costs(self.start, self.end),
            "component_cost": [counts["cost of", part] for part in self.components],
            "period_cost": [sum(self._costs(start, end)) for start, end in self.periods],
        }

    def _of_phases(self):
        phases = np.arange(len(self.system.phases or ()))

        def by_phase(rate):
            return self._integral(lambda state: rate(state) * (phases == state.phase))

        totals = {
            "phase_availability": 1 - _share(by_phase(_is_down), by_phase(lambda _: 1)),
            "phase_failures": [sum(f.phase == phase for f in self.failures) for phase in phases],
        }
        if self.history.has_production:
            lost = _share(by_phase(_loss), by_phase(lambda state: state.demand))
            totals["phase_production_availability"] = 1 - lost
        return totals

    def _of_production(self):
        losses = Counter()
        for state, span in self._spells(self.start, self.end):
            losses.update({part: rate * span for part, rate in state.losses.items()})
        states = [self._state_at(time) for time in self.times]
        levels = [
            np.add(state.levels, np.multiply(state.rises, time - state.time))
            for state, time in zip(states, self.times, strict=True)
        ]
        return {
            "production_availability": self._delivered(self.start, self.end),
            "period_production_availability": [self._delivered(*each) for each in self.periods],
            "lost_production": self._integral(_loss),
            "lost_production_by_cause": self._integral(self._loss_by_cause),
            "component_lost_production": self._by_component(losses),
            "mode_lost_production": [losses[mode] for mode in self.modes],
            "block_lost_production": self._by_block(losses),
            "output": [state.rates[-1] for state in states],
            "tank_level": np.transpose(levels),
            "output_share": self._integral(_band) / self.mission,
        }

    def _delivered(self, start, end):
        demanded = self._integral(lambda state: state.demand, start, end)
        return 1 - self._integral(_loss, start, end) / demanded if demanded else math.nan

    def _costs(self, start, end):
        counts = self._counts(start, end)
        kinds = [counts["cost", job] for job in _JOBS]
        kinds.append(self._integral(_is_down, start, end) * (self.system.downtime_cost or 0))
        if self.system.shortfall_cost is not None:
            kinds.append(self._integral(_loss, start, end) * self.system.shortfall_cost)
        if any(shutdown.cost for shutdown in self.system.shutdowns.values()):
            kinds.append(counts["cost", "shutdown"])
        return kinds

    def _by_cause(self, state):
        return np.array([state.cause == cause for cause in self.causes], float)

    def _loss_by_cause(self, state):
        """The part above the design is the demand's, and the rest that of the stage's cause."""
        losses = np.array([state.loss_cause == cause for cause in self.causes], float)
        losses *= _loss(state) - state.losses.get(None, 0.0)
        losses[self.causes.index("demand")] += state.losses.get(None, 0.0)
        return losses

    def _by_component(self, amounts):
        return [sum(amounts[p] for p in (whole, *whole.modes)) for whole in self.components]

    def _by_block(self, amounts):
        sums = []
        for block in self.plant.named.values():
            own = parts_used_by(block)
            parts = [p for p in self.plant.serviced if own.issuperset(p.members or p.modes or [p])]
            sums.append(sum(amounts[part] for part in parts))
        return sums

    def _period_of(self, failure):
        """An event at a period's end counts in that period, but a step of demand in the next."""
        ends = [end for _, end in self.periods[:-1]]
        if failure.by_a_step:
            return sum(is_by(end, failure.time) for end in ends)
        return sum(not is_by(failure.time, end) for end in ends)

    def _is_counted(self, time, start=None):
        """Whether it is after ``start``. Without a warm-up, time zero itself counts."""
        start = self.start if start is None else start
        return not (start and is_by(time, start))

    def _counts(self, start, end):
        counts = Counter()
        for time, key, amount in self.history.counts:
            if self._is_counted(time, start) and is_by(time, end):
                counts[key] += amount
        return counts

    def _state_at(self, time):
        return [state for state in self.history.states if is_by(state.time, time)][-1]

    def _spells(self, start, end):
        states = self.history.states
        for state, until in zip(states, [*(s.time for s in states[1:]), end], strict=True):
            if not is_by(min(until, end), max(state.time, start)):
                yield state, min(until, end) - max(state.time, start)

    def _integral(self, rate, start=None, end=None):
        spells = self._spells(self.start, self.end) if end is None else self._spells(start, end)
        return sum(rate(state) * span for state, span in spells)


def _share(part, whole):
    return part / np.where(whole > 0, whole, np.nan)


def _is_down(state):
    return not state.up


def _loss(state):
    return 0.0 if state.up else state.demand - state.rates[-1]


def _band(state):
    return np.eye(11)[10 if state.up else int(10 * state.rates[-1] / state.demand + 1e-8)]
