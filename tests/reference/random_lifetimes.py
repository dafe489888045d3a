"""Seeded random models without repair, most of which the lifetime kernel takes."""

from random import Random

MISSION = 10


def dynamic_tree(seed):
    """Few components under many gates, so that one failure often reaches a gate by several ways."""
    random = Random(seed)
    author = _Author(random, random.choice([_smooth_life, _seldom_sudden]))
    basic = [author.component() for _ in range(random.randint(2, 4))]
    spares = [author.unit(in_tree=True) for _ in range(random.randint(0, 3))]
    items = [*basic]
    for _ in range(random.randint(2, 4) if spares else 0):
        primary = random.choice([*basic, author.unit(in_tree=True), author.unit(in_tree=True)])
        listed = [spare for spare in spares if random.random() < 0.7]
        items.append(author.named({"spare_gate": [primary, *listed]}))
    for _ in range(random.randint(1, 4)):
        gate = random.choice([author.vote, author.priority, author.priority])
        items.append(author.named(gate(author.some(items))))
    top = author.named(author.vote(items[-3:]))
    sequence = [random.choice([*author.components, *items]), author.component(), author.component()]
    if random.random() < 0.3:
        top = author.named(author.vote([top, *sequence[1:]]))
        return author.tree(top, author.dependencies(basic), sequences=[sequence])
    return author.tree(top, author.dependencies(basic))


def negated_tree(seed):
    """With lives, so that the system can go down and come up again."""
    random = Random(seed)
    author = _Author(random, _smooth_life)
    items = basic = [author.component() for _ in range(random.randint(2, 6))]
    if random.random() < 0.4:
        spared = {"spare_gate": [author.unit(in_tree=True) for _ in range(2)]}
        items = [*items, author.named(spared), author.named(author.priority(author.some(items)))]
    return author.tree(author.logic(items), author.dependencies(basic))


def timeless_tree(seed):
    random = Random(seed)
    author = _Author(random, _fixed_probability)
    return author.tree(author.logic([author.component() for _ in range(random.randint(1, 9))]))


def standby_plant(seed):
    """Trains and single units, cold to hot. Fixed lives add up to others, and to the mission."""
    random = Random(seed)
    author = _Author(random, random.choice([_smooth_life, _smooth_life, _any_life]))
    items = [author.component()]
    for _ in range(random.randint(1, 3)):
        units = [author.unit(in_tree=False) for _ in range(random.randint(2, 4))]
        group = {"of": units, "need": random.randint(1, len(units) - 1)}
        items.append({"standby": group | {"dormancy": random.choice([0, 0, 0.25, 0.5, 1])}})
    model = {"structure": author.k_of_n(items), "blocks": author.gates}
    if random.random() < 0.4:
        life = random.choice(
            [{"weibull": {"shape": 2, "scale": 8}}, {"uniform": {"low": 1, "high": 9}}]
        )
        struck = [name for name, keys in author.components.items() if "life" in keys][1:4]
        author.components |= {name: {"life": life} for name in struck}
        if len(struck) > 1:
            model["common_causes"] = {"Shock": {"of": struck, "beta": 0.3, "split": "hazard"}}
    return author.model(**model)


def phased_plant(seed):
    """Phases that share components and blocks, for less than one pass or for several."""
    random = Random(seed)
    author = _Author(random, _smooth_life)
    items = [author.component() for _ in range(random.randint(2, 5))]
    author.components["Pump"] = {"modes": {"a": _smooth_life(random), "b": _smooth_life(random)}}
    author.components["Valve"] = _fixed_probability(random)
    items += ["Pump", "Pump/a", "Valve"]
    for _ in range(random.randint(1, 4)):
        items.append(author.named(author.k_of_n(author.some(items))))
    phases = {
        f"P{number}": {
            "duration": random.choice([1, 2, 3, 5]),
            "structure": author.k_of_n(author.some(items)),
            "ageing": {name: random.choice([0, 0.5, 1, 3]) for name in ("C0", "Pump")},
        }
        for number in range(random.randint(1, 4))
    }
    return author.model(phases=phases, blocks=author.gates)


def meshed_network(seed):
    """Some of its links share a component."""
    random = Random(seed)
    author = _Author(random, random.choice([_smooth_life, _fixed_probability, _any_life]))
    junctions = ["in", *"abcde"[: random.randint(0, 5)], "out"]
    ends = [(random.choice(junctions[:n]), junctions[n]) for n in range(1, len(junctions))]
    ends += [random.sample(junctions, 2) for _ in range(random.randint(0, 8))]
    names = [author.component() for _ in ends]
    links = [
        [*pair, random.choice([name] * 5 + names[:1])]
        for pair, name in zip(ends, names, strict=True)
    ]
    network = {"source": "in", "sink": "out", "links": links, "directed": random.random() < 0.4}
    return author.model(structure={"network": network})


def _smooth_life(random):
    scale = random.choice([3, 10, 40])
    laws = [{"exponential": {"mean": scale}}, {"weibull": {"shape": 2, "scale": scale}}]
    laws.append({"uniform": {"low": 1, "high": scale}})
    return {"life": random.choice([*laws, *laws, {"first_of": laws}])}


def _fixed_probability(random):
    return {"failure_probability": random.choice([0, 0.1, 0.3, 0.3, 0.6, 0.6, 1])}


def _seldom_sudden(random):
    return (_any_life if random.random() < 0.2 else _smooth_life)(random)


def _any_life(random):
    fixed = {"life": {"fixed": MISSION * random.choice([0.1, 0.2, 0.3, 1 / 3, 0.7])}}
    return random.choice([fixed, fixed, _smooth_life(random), {"failure_probability": 0.3}])


class _Author:
    def __init__(self, random, life):
        self.random, self.life = random, life
        self.components, self.gates = {}, {}

    def model(self, **keys):
        order = self.random.sample(list(self.components), len(self.components))
        components = {name: self.components[name] for name in order}
        price = {"downtime_cost": 3} if self.random.random() < 0.3 else {}
        return {"mission": MISSION, "components": components, **price, **keys}

    def tree(self, top, dependencies=(), sequences=()):
        spared = {name for gate in self.gates.values() for name in gate.get("spare_gate", ())}
        for name, gate in reversed(self.gates.items()):
            if name in spared and "at_least" in gate:
                spared.update(gate["at_least"]["of"])
        for name, keys in self.components.items():
            if name not in spared or "life" not in keys:
                keys.pop("dormancy", None)
        tree = {"top": top, "gates": self.gates, "dependencies": dependencies}
        return self.model(fault_tree=tree | {"sequences": sequences})

    def component(self, **keys):
        self.components[name := f"C{len(self.components)}"] = self.life(self.random) | keys
        return name

    def named(self, gate):
        self.gates[name := f"G{len(self.gates)}"] = gate
        return name

    def some(self, items):
        return self.random.sample(items, min(len(items), self.random.randint(2, 3)))

    def unit(self, *, in_tree):
        """Of a spare gate or a standby group: a component, or a train with a gate inside."""

        def member():
            keys = {"dormancy": self.random.choice([0, 0, 0.3, 1, 2])} if in_tree else {}
            return self.component(**keys)

        if self.random.random() < (0.9 if self.life is _any_life else 0.6):
            return member()
        gate = self.vote if in_tree else self.k_of_n
        return self.named(gate([member(), self.named(gate([member(), member()]))]))

    def vote(self, items):
        return {"at_least": {"failed": self.random.randint(1, len(items)), "of": items}}

    def k_of_n(self, items):
        return {"k_of_n": {"need": self.random.randint(1, len(items)), "of": items}}

    def priority(self, items):
        kind = self.random.choice(["priority_and", "priority_or"])
        return {kind: {"of": items, "strict": self.random.random() < 0.4}}

    def logic(self, items):
        """Layers of static gates, negations among them. Returns the top."""
        items = [*items]
        for _ in range(self.random.randint(2, 8)):
            inputs = self.some(items)
            gates = [{"not": inputs[:1]}, {"xor": inputs}, self.vote(inputs), self.vote(inputs)]
            items.append(self.named(self.random.choice(gates)))
        return self.named(self.vote(items[-3:]))

    def dependencies(self, basic):
        """Often in chains, seldom in a circle: most triggers are listed before their dependents."""
        dependencies = []
        for _ in range(self.random.choice([0, 1, 2, 4])):
            place = self.random.randrange(len(basic) - 1)
            others = [name for name in self.components if name not in basic]
            fails = self.some([*basic[place + 1 :], *others[: self.random.choice([0, 9])]])
            probability = self.random.choice([1, 1, 0.6])
            trigger = self.random.choice(
                [basic[place]] * 3 + [self.random.choice([*others, *self.gates])]
            )
            dependencies.append({"trigger": trigger, "fails": fails, "probability": probability})
        return dependencies
