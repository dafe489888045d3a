"""Seeded random models with inspections, common causes and dynamic fault trees."""

from random import Random

from tests.reference.random_models import _Author, _Scripted, _Stochastic


def inspected_model(seed, *, scripted, repairable=True, tick=1.0):
    """Any static structure, with hidden failures, planned stops and common causes."""
    style = _Scripted(tick) if scripted else _Stochastic()
    return _InspectingAuthor(Random(seed), style, repairable).model()


def dynamic_model(seed, *, scripted, repairable=True, tick=1.0):
    """A tree with dynamic gates, dependencies, sequences, exclusions and common causes."""
    style = _Scripted(tick) if scripted else _Stochastic()
    return _DynamicAuthor(Random(seed), style, repairable).model()


class _InspectingAuthor(_Author):
    inspected_share, longest_inspection = 0.5, 3

    def __init__(self, random, style, repairable):
        super().__init__(random, style, repairable)
        self.is_scripted = isinstance(style, _Scripted)
        self.common_causes = {}

    def model(self):
        return super().model() | {"common_causes": self.common_causes}

    def _component(self):
        component = super()._component()
        if "life" in component and self._bernoulli(0.1):
            component["failed_at_start"] = 1 if self.is_scripted else 0.3
        if "life" in component and self._bernoulli(self.inspected_share):
            component["inspection"] = self._inspection()
        return component

    def _inspection(self):
        plan = {"every": self.random.randint(2, 9) * self.style.tick}
        if self._bernoulli(0.4):
            plan["first"] = self.random.randint(0, 9) * self.style.tick
        return plan | {"duration": self._law(self.random.randint(0, self.longest_inspection))}

    def _new_component(self, count=None):
        name = super()._new_component(count)
        if count and count > 1 and self._bernoulli(0.6):
            group = self._factors(count) | self._split(self.components[name])
            self.common_causes[f"Like {name}"] = {"of": [name]} | group
        return name

    def _items(self, depth, nest):
        if self._bernoulli(0.1):
            count = self.random.randint(2, 3)
            return [self._new_component(count)], count
        return super()._items(depth, nest)

    def _factors(self, count):
        if self.is_scripted:
            return self.random.choice([{"beta": 0}, {"beta": 1}, {"beta": 1}, {"alpha": [1]}])
        alpha = [0.7, 0.3] if count == 2 else [0.6, 0.3, 0.1]
        return self.random.choice(
            [{"beta": 0.4}, {"mgl": [0.5, 0.3][: count - 1]}, {"alpha": alpha}]
        )

    def _split(self, member):
        """Also gives the members a life whose hazard can be split, where that is chosen."""
        if (
            "life" not in member
            or self._bernoulli(0.4)
            or (self.is_scripted and "repair" in member)
        ):
            return {"split": "probability"}
        if not self.is_scripted:
            lives = [
                {"exponential": {"mean": 8}},
                {"weibull": {"shape": 2, "scale": 8, "location": 1}},
                {"uniform": {"low": 2, "high": 12}},
            ]
            member["life"] = lives[0] if "repair" in member else self.random.choice(lives)
        return {"split": "hazard"}


class _DynamicAuthor(_InspectingAuthor):
    inspected_share, longest_inspection = 0.1, 0

    def __init__(self, random, style, repairable):
        super().__init__(random, style, repairable)
        self.spares, self.depth_in_spares = [], 0

    def _logic(self, depth):
        self.named["Top"] = self._gate(depth)
        if self.spares and self._bernoulli(0.2):
            self.named["Beside"] = {"spare_gate": [self._new_component(), self.spares[-1]]}
        tree = {
            "dependencies": [self._dependency() for _ in range(self.random.choice([0, 0, 1, 3]))],
            "sequences": [self._some_names()] if self._bernoulli(0.25) else [],
            "exclusions": [self._some_names()] if self._bernoulli(0.25) else [],
        }
        return {"fault_tree": {"top": "Top", "gates": self.named} | tree}

    def _some_names(self):
        names = [*self.parts, *self.named]
        return self.random.sample(names, min(len(names), self.random.randint(2, 3)))

    def _dependency(self):
        fails = self.random.sample(self.parts, min(len(self.parts), self.random.randint(1, 3)))
        for component in (self.components[name.partition(".")[0]] for name in fails):
            # With instant repairs, dependencies could fail one another without end.
            if component.get("repair") == {"fixed": 0}:
                component["repair"] = self._law(1)
        return {
            "trigger": self._new_component() if self._bernoulli(0.3) else self._some_names()[0],
            "fails": fails,
            "probability": self._probability(),
        }

    def _component(self):
        component = super()._component()
        if self.depth_in_spares and "life" in component:
            component["dormancy"] = self.random.choice([0, 0, 0.25, 0.5, 1, 2])
        return component

    def _gate(self, depth):
        kind = self.random.choice(["static", "static", "priority", "spare_gate"])
        if kind == "static":
            return super()._gate(depth)
        if kind == "spare_gate":
            return {kind: self._spares(depth)}
        items, _ = self._items(depth, self._gate)
        kind = self.random.choice(["priority_and", "priority_or"])
        return {kind: {"of": items, "strict": self._bernoulli(0.3)}}

    def _spares(self, depth):
        self.depth_in_spares += 1
        items, _ = self._items(depth, self._gate)
        self.depth_in_spares -= 1
        if self.spares and self._bernoulli(0.6):
            items.append(self.random.choice(self.spares))
        names = [item for item in items if isinstance(item, str)]
        self.spares += [name for name in names[1:] if name in self.parts or name in self.named]
        # A gate lists a thing once, whether by its own name or by its family's.
        return [
            item
            for place, item in enumerate(items)
            if item not in names or not {item, item.partition(".")[0]} & {*map(str, items[:place])}
        ]


def maintained_model(seed, *, scripted, dynamic=False, tick=1.0):
    """Any of the above, with imperfect repair, preventive work, spare parts and costs on top."""
    model = (dynamic_model if dynamic else inspected_model)(seed, scripted=scripted, tick=tick)
    random, style = Random(f"upkeep {seed}"), _Scripted(tick) if scripted else _Stochastic()
    pools = {
        name: {"stock": random.randint(0, 2), "lead_time": style.law(random, random.randint(0, 9))}
        for name in ("near", "far")
    }
    grouped = {name for group in model["common_causes"].values() for name in group["of"]}
    for name, component in model["components"].items():
        if "life" in component and name not in grouped:
            component |= _maintenance(component, random, style, longest=0 if dynamic else 3)
    return model | {"spares": pools, "downtime_cost": 3}


def _maintenance(component, random, style, longest):
    keys = {}
    if random.random() < 0.6:
        when = {random.choice(["age", "every"]): random.randint(2, 9) * style.tick}
        keys["preventive"] = when | {"duration": style.law(random, random.randint(0, longest))}
    if ("repair" in component or keys) and random.random() < 0.5:
        keys["spare"] = random.choice(["near", "far"])
    # Repairs that take time, since wear can bring a fixed life down to nothing.
    wears = component["life"].keys() & {"fixed", "weibull", "exponential", "gamma", "lognormal"}
    if wears and component.get("repair") not in (None, {"fixed": 0}) and random.random() < 0.5:
        keys["restoration"] = random.choice([0.5, 0.75, {"last_run": 0.75}])
    jobs = sorted((component | keys).keys() & {"repair", "preventive", "inspection"})
    return keys | {"costs": {job: random.randint(1, 9) for job in jobs}}
