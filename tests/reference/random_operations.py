"""Seeded random models with rules 20 to 25 on top of all the earlier ones."""

from itertools import pairwise
from random import Random

from tests.reference.random_extras import maintained_model
from tests.reference.random_models import _Scripted
from tests.reference.random_plants import _PlantAuthor, _Shared

FEATURES = ("shutdowns", "shifts", "timers", "loads", "condition", "phases")


def operated_model(seed, laws, *, tick=1.0, production=True):
    """``laws`` is "fixed" or "shared"."""
    style = {"fixed": _Scripted(tick), "shared": _Shared(1.0)}[laws]
    return _Operator(Random(f"operations {seed}"), style, production).model()


def crowded_model(seed, laws, *, tick=1.0, production=True):
    """A few components with all features, and timers all around, so that their events meet."""
    style = {"fixed": _Scripted(tick), "shared": _Shared(1.0)}[laws]
    random = Random(f"crowded {seed}")
    while True:
        operator = _Operator(random, style, production)
        operator.features = set(FEATURES) - {random.choice(["phases", "loads", "shifts"])}
        operator.crews.setdefault("crew0", 1)
        operator.standby_share, operator.timed_share = 0.6, 0.3
        model = operator.model()
        if 2 <= len(operator.parts) <= 5:
            return model


def operated_dynamic_model(seed):
    """A dynamic fault tree with fixed times, shifts, checks and shutdowns of no time."""
    model = maintained_model(seed, scripted=True, dynamic=True)
    operator = _Operator(Random(f"dynamic operations {seed}"), _Scripted(1.0), production=False)
    operator.features, operator.longest_stop = set(FEATURES), 0
    operator.components, operator.common_causes = model["components"], model["common_causes"]
    return operator.operate(model)


def _with_a_first_step(demand, least):
    if isinstance(demand, dict) and "values" in demand:
        demand["values"][0] = max(demand["values"][0], least)
    elif isinstance(demand, dict):
        demand["steps"][0][1] = max(demand["steps"][0][1], least)
    return demand


class _Operator(_PlantAuthor):
    longest_stop, timed_share = 4, 0

    def __init__(self, random, style, production):
        super().__init__(random, style, production)
        self.features = set(random.sample(FEATURES, random.choice([1, 2, 3, 4, 6])))
        self.phases = []
        if "shifts" in self.features:
            self.crews.setdefault("crew0", 1)

    def model(self):
        model = self.operate(super().model())
        return self._in_phases(model) if self.phases else model

    def operate(self, model):
        if "shutdowns" in self.features:
            self._add_shutdowns(model)
        if "shifts" in self.features:
            model["crews"] = {name: self._crew(size) for name, size in model["crews"].items()}
        if "condition" in self.features:
            for component in self._ageing().values():
                self._monitor(component)
        return model

    def _ageing(self):
        return {name: c for name, c in self.components.items() if c.keys() & {"life", "modes"}}

    # Timers and shared load

    def _block(self, depth):
        if "timers" in self.features and self._bernoulli(0.35):
            return self._timer(self._item(depth - self._bernoulli(0.7), self._block))
        if "loads" in self.features and self._bernoulli(0.4):
            items, count = self._items(depth, self._block)
            units = [{"series": [item]} if items.count(item) > 1 else item for item in items]
            need, exponent = self.random.randint(1, count), self.random.choice([0, 1, 1, 2, 0.5])
            return {"load_sharing": {"of": units, "need": need, "exponent": exponent}}
        return super()._block(depth)

    def _item(self, depth, nest):
        item = super()._item(depth, nest)
        is_timed = self.timed_share and nest == self._block and self._bernoulli(self.timed_share)
        return self._timer(item) if is_timed else item

    def _timer(self, item):
        if self._bernoulli(0.5):
            recharge = self.random.choice([0, 0, 2, 4, 8]) * self.style.tick
            return {"ride_through": {"of": item, "time": self._ticks(0, 4), "recharge": recharge}}
        return {"restart": {"of": item, "time": self._duration(0, 3)}}

    # Shutdowns, shifts and checks

    def _add_shutdowns(self, model):
        names = [f"S{number}" for number in range(self.random.choice([1, 1, 2, 3]))]
        model["shutdowns"] = {name: self._shutdown() for name in names}
        share = self.random.choice([0, 0.2, 0.6])
        for component in self._ageing().values():
            for each in (component, *component.get("modes", {}).values()):
                inherits = each is not component and each is component["modes"]["m0"]
                if "repair" in each and not inherits and self._bernoulli(share):
                    each["repair_at"] = self.random.choice(names)

    def _shutdown(self):
        length = self.random.randint(0, self.longest_stop)
        shutdown = {"duration": self._law(length), "renews": self._bernoulli(0.5)}
        if self._bernoulli(0.85):
            shutdown["every"] = self._ticks(length + 1, 14)
        if "every" not in shutdown or self._bernoulli(0.4):
            shutdown["first"] = self._ticks(0, 14)
        if self._bernoulli(0.6):
            names = [*self.components, *self.parts, *self.named]
            shutdown["of"] = sorted({self.random.choice(names) for _ in range(3)})
        return shutdown | {"cost": self.random.choice([0, 0, 7, 20])}

    def _crew(self, size):
        crew = {"size": size}
        if self._bernoulli(0.7):
            every = self.random.randint(3, 12)
            edges = sorted(self.random.sample(range(every + 1), self.random.randint(2, 4)))
            windows = [
                [start * self.style.tick, end * self.style.tick]
                for place, (start, end) in enumerate(pairwise(edges))
                if place == 0 or self._bernoulli(0.5)
            ]
            crew["shifts"] = {"every": every * self.style.tick, "windows": windows}
        return crew | ({"call_out": self._duration(0, 4)} if self._bernoulli(0.6) else {})

    def _monitor(self, component):
        if self._bernoulli(0.4):
            return
        plan = {"duration": self._duration(0, min(3, self.longest_stop))}
        if self._bernoulli(0.5):
            age = self.random.randint(3, 12)
            plan |= {"age": age * self.style.tick, "opportunity": self._ticks(1, age)}
        else:
            detects = self.random.choice([0, 0.5, 0.8, 1, 1])
            plan |= {"check_every": self._ticks(1, 7), "warning": self._ticks(1, 5)}
            plan["detects"] = round(detects) if self.is_fixed else detects
            if self._bernoulli(0.5):
                component["costs"] = component.get("costs", {}) | {"inspection": 2}
        component["preventive"] = plan

    # Phases

    def _logic(self, depth):
        if "phases" not in self.features:
            return super()._logic(depth)
        logic = super()._logic(depth) if self.production else {"structure": self._block(depth)}
        first = logic["structure"]
        self.phases = [first, *(self._variant(first) for _ in range(self.random.randint(0, 2)))]
        self.random.shuffle(self.phases)
        return {"structure": first, "blocks": self.named}

    def _variant(self, structure):
        """The same, a part of it, its items in another block, or something new."""
        ((kind, body),) = structure.items()
        items = body if isinstance(body, list) else body.get("of", [])
        items = items if isinstance(items, list) else [items]
        tanks = [item for item in items if isinstance(item, dict) and "tank" in item]
        kept = [item for item in items if item in tanks or self._bernoulli(0.7)]
        if len(kept) == len(tanks) or self._bernoulli(0.2):
            return structure
        if tanks:
            return {kind: kept}
        if self._bernoulli(0.2):
            return self._block(1)
        return {self.random.choice(["series", "parallel"]): kept}

    def _add_capacities(self, model):
        super()._add_capacities(model)
        for structure in self.phases:
            uses = self._names_under(structure)
            for name, component in self.components.items():
                members = [use for use in uses if use.partition(".")[0] == name]
                if len(set(members)) < len(members) or (name in members and len(members) > 1):
                    component.pop("capacity", None)
            for item in structure.get("series", []):
                if isinstance(item, dict) and "tank" in item:
                    item["tank"].setdefault("fill", self._rate())

    def _names_under(self, entry):
        body = None if isinstance(entry, str) else entry.get("restart", entry.get("ride_through"))
        return self._names_under(body["of"]) if body else super()._names_under(entry)

    def _in_phases(self, model):
        del model["structure"]
        phases = [self._phase(structure) for structure in self.phases]
        if self.production and (self._bernoulli(0.5) or "demand" not in model):
            model.pop("demand", None)
            for phase in phases:
                phase["demand"] = self._demand(self._rate(2, 4))
            # A short phase may never get past a first step of zero.
            phases[-1]["demand"] = _with_a_first_step(phases[-1]["demand"], self.flow)
            if len(phases) > 1 and self._bernoulli(0.3):
                del phases[0]["demand"]
                phases[1]["demand"] = self.random.choice([0, self._rate()])
                model["demand"] = self._rate(1, 3)
        if self._bernoulli(0.2):
            del model["mission"]
        return model | {"phases": {f"P{number}": phase for number, phase in enumerate(phases)}}

    def _phase(self, structure):
        ageing = {
            f"{name}/m0" if "modes" in component and self._bernoulli(0.5) else name: factor
            for name, component in self._ageing().items()
            if (factor := self.random.choice([0, 0.5, 2, *[None] * 6])) is not None
        }
        keys = {"duration": self._ticks(1, 9), "repairs": self._bernoulli(0.7)}
        return keys | {"structure": structure, "ageing": ageing}
