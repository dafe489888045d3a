"""Seeded random models that mix every feature, as the keys of a model file."""

from random import Random


def scripted_model(seed, *, tick=1.0, repairable=True):
    """A model with no randomness in it. Its times are a few ticks each, so many events tie."""
    return _Author(Random(seed), _Scripted(tick), repairable).model()


def stochastic_model(seed, *, repairable=True):
    """A model with laws of every kind."""
    return _Author(Random(seed), _Stochastic(), repairable).model()


class _Scripted:
    probabilities = (0, 1, 1, 1)

    def __init__(self, tick):
        self.tick = tick

    def law(self, random, ticks):
        return {"fixed": ticks * self.tick}


class _Stochastic:
    probabilities = (0.5, 0.8, 0.9, 1)
    tick = 1.0

    def law(self, random, ticks):
        if ticks == 0:
            return {"fixed": 0}
        wear_out = {"weibull": {"shape": random.choice([0.8, 1.5, 3]), "scale": ticks}}
        exponential = {"exponential": {"mean": ticks}}
        return random.choice(
            [
                exponential,
                wear_out,
                {"weibull": {"shape": 2, "scale": ticks, "location": random.choice([-0.5, 1])}},
                {"lognormal": {"mean": ticks, "sd": ticks / 2}},
                {"normal": {"mean": ticks, "sd": ticks}},
                {"gamma": {"shape": 2, "scale": ticks / 2}},
                {"uniform": {"low": ticks / 2, "high": ticks * 2}},
                {"empirical": [ticks, ticks + 1, ticks * 2]},
                {"first_of": [wear_out, {"exponential": {"mean": ticks * 3}}]},
                {"fixed": ticks},
            ]
        )


class _Author:
    def __init__(self, random, style, repairable):
        self.random, self.style, self.repairable = random, style, repairable
        self.crews = {f"crew{n}": random.choice([1, 1, 2]) for n in range(random.randint(0, 2))}
        self.components, self.named = {}, {}
        self.parts, self.standby_units = [], set()
        # Each model leans its own way, so that features also meet in high doses.
        self.sharing = random.choice([0, 0.2, 0.5])
        self.standby_share = random.choice([0.2, 0.5, 0.9])
        self.timeless_share = random.choice([0, 0.05, 0.3])

    def model(self):
        logic = self._logic(depth=self.random.choice([1, 2, 2, 3]))
        if self._bernoulli(0.2):
            self._new_component()  # that nothing uses
        order = self.random.sample(list(self.components), len(self.components))
        busy = {component.get("crew") for component in self.components.values()}
        return {
            "mission": self.random.randint(10, 40) * self.style.tick,
            "ages_while_system_down": self._bernoulli(0.7),
            "crews": {crew: size for crew, size in self.crews.items() if crew in busy},
            "components": {name: self.components[name] for name in order},
        } | logic

    def _logic(self, depth):
        if self._bernoulli(0.2):
            self.named["Top"] = self._gate(depth)
            return {"fault_tree": {"top": "Top", "gates": self.named}}
        return {"structure": self._block(depth), "blocks": self.named}

    def _bernoulli(self, probability):
        return self.random.random() < probability

    def _law(self, ticks):
        return self.style.law(self.random, ticks)

    def _probability(self):
        return self.random.choice(self.style.probabilities)

    def _new_component(self, count=None):
        name = f"C{len(self.components)}"
        self.components[name] = self._component() | ({"count": count} if count else {})
        self.parts += [f"{name}.{n + 1}" for n in range(count)] if count else [name]
        return name

    def _component(self):
        if self._bernoulli(self.timeless_share):
            works = self._probability()
            return self.random.choice([{"reliability": works}, {"failure_probability": 1 - works}])
        life = 0 if self._bernoulli(0.03) else self.random.randint(2, 12)
        component = {"life": self._law(life)}
        if not self.repairable or self._bernoulli(0.1):
            return component
        component["repair"] = self._law(self.random.randint(0 if life else 1, 4))
        if self._bernoulli(0.3):
            component["logistic_delay"] = self._law(self.random.randint(0, 3))
        if self.crews and self._bernoulli(0.7):
            component["crew"] = self.random.choice(list(self.crews))
            component["priority"] = self.random.choice([-1, 0, 0, 1])
        return component

    def _item(self, depth, nest):
        """One input: something used before, a new component, or what ``nest`` makes."""
        if self.parts and self._bernoulli(self.sharing):
            return self.random.choice([*self.parts, *self.named])
        if depth == 0 or self._bernoulli(0.35):
            return self._new_component()
        nested = nest(depth)
        if self._bernoulli(0.6):
            return nested
        name = f"N{len(self.named)}"
        self.named[name] = nested
        return name

    def _items(self, depth, nest):
        """A list of inputs, and how many it stands for."""
        count = self.random.choice([1, 2, 2, 2, 3, 3, 4])
        if self._bernoulli(0.15):
            return [self._new_component(count)], count
        return [self._item(depth - 1, nest) for _ in range(count)], count

    def _gate(self, depth):
        kind = self.random.choice(["or", "and", "and", "at_least", "not", "xor"])
        if kind == "not":
            return {kind: [self._item(depth - 1, self._gate)]}
        items, count = self._items(depth, self._gate)
        if kind == "at_least":
            return {kind: {"failed": self.random.randint(1, count), "of": items}}
        return {kind: items}

    def _block(self, depth):
        if self._bernoulli(self.standby_share):
            return {"standby": self._standby(depth)}
        kind = self.random.choice(["series", "series", "parallel", "majority", "k_of_n", "network"])
        if kind == "network":
            return {kind: self._network(depth)}
        items, count = self._items(depth, self._block)
        if kind == "k_of_n":
            return {kind: {"need": self.random.randint(1, count), "of": items}}
        return {kind: items}

    def _network(self, depth):
        nodes = ["in", *"ab"[: self.random.randint(0, 2)], "out"]
        ends = [(self.random.choice(nodes[:n]), nodes[n]) for n in range(1, len(nodes))]
        ends += [self.random.sample(nodes, 2) for _ in range(self.random.randint(0, 3))]
        links = [[*pair, self._item(min(depth - 1, 1), self._block)] for pair in ends]
        return {"source": "in", "sink": "out", "links": links}

    def _standby(self, depth):
        items, count = self._items(depth, self._block)
        group = {
            "of": [self._as_unit(item) for item in items],
            "need": self.random.randint(1, max(1, count - self._bernoulli(0.9))),
            "dormancy": self.random.choice([0, 0, 0.25, 0.5, 1]),
            "switch_success": self._probability(),
        }
        if self._bernoulli(0.4):
            group["switch_delay"] = self._law(self.random.randint(0, 3))
        if self._bernoulli(0.25):
            shared = self._bernoulli(0.3)
            group["switch"] = self.random.choice(self.parts) if shared else self._new_component()
        return group

    def _as_unit(self, item):
        """A name has one place in one group, but a train that holds it is a unit of its own."""
        if not isinstance(item, str):
            return item
        if item in self.standby_units:
            return {"series": [item]}
        self.standby_units |= {item, *(p for p in self.parts if p.startswith(f"{item}."))}
        return item
