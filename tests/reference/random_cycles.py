"""Seeded random models of the kind that the cycle kernel takes, as the keys of a model file."""

from random import Random

# Now and then too short to move the clock.
_BLINK = {"lognormal": {"mu": -15, "sigma": 12}}


def cycling_model(seed):
    random, components = Random(seed), {}
    crews = {f"crew{n}": random.choice([1, 1, 2, 3, 5]) for n in range(random.randint(0, 2))}

    def law(mean):
        wear_out = {"weibull": {"shape": random.choice([0.5, 1.5, 3]), "scale": mean}}
        others = [
            {"exponential": {"mean": mean}},
            {"lognormal": {"mean": mean, "sd": mean}},
            {"uniform": {"low": mean / 2, "high": mean * 2}},
            {"first_of": [wear_out, {"gamma": {"shape": 2, "scale": mean}}]},
        ]
        return random.choice([wear_out, *others])

    def part(*, may_be_instant):
        keys = {"life": law(random.choice([10, 30, 100]))}
        if not components or random.random() < 0.9:
            keys["repair"] = random.choice([law(2), law(8), 3, 0 if may_be_instant else 1])
            keys |= {"crew": random.choice(list(crews))} if crews and random.random() < 0.8 else {}
        if "repair" in keys and random.random() < 0.2:
            keys["repair"] = _BLINK
        components[name := f"C{len(components)}"] = keys
        return name

    def block(depth):
        kind, size = random.choice(["part", "standby", "vote", "vote"]), random.randint(2, 4)
        if kind == "standby":
            keys = {
                "of": [part(may_be_instant=False) for _ in range(size)],
                "need": random.randint(1, size - 1),
                "dormancy": random.choice([0, 0, 0.3, 1]),
                "switch_success": random.choice([1, 0.9, 0.5]),
            }
            return {"standby": keys}
        if kind == "part" or not depth:
            return part(may_be_instant=True)
        items = [block(depth - 1) for _ in range(size)]
        return {"k_of_n": {"need": random.randint(1, size), "of": items}}

    return {"mission": 100, "structure": block(2), "crews": crews, "components": components}


def maintained_model(seed):
    """With delays, planned work, priorities and prices. Round numbers make many events coincide."""
    model, random = cycling_model(seed), Random(f"maintained {seed}")
    if random.random() < 0.7:  # A crew that serves standby units must serve in order.
        model["structure"], model["crews"] = (
            _without_standby(model["structure"]),
            {"all": random.randint(1, 3)},
        )
        for keys in model["components"].values():
            keys |= {"crew": "all"} if "repair" in keys else {}
    units = {name for name in model["components"] if _is_standby_unit(name, model["structure"])}
    in_order = {model["components"][name].get("crew") for name in units}
    is_round = random.random() < 0.6

    def duration(*fixed):
        drawn = {"uniform": {"low": 0.5, "high": 4}}
        return random.choice([*fixed, drawn]) if is_round else drawn

    for name, keys in model["components"].items():
        if "crew" in keys and keys["crew"] in in_order:
            keys["costs"] = {"repair": 7}
            continue
        if "repair" in keys:
            if "crew" in keys:
                keys["priority"] = random.choice([0, 0, 1, 2])
            if "crew" in keys and (is_round or keys["repair"] in (0, 3)):
                keys["repair"] = duration(1, 2, 5, {"empirical": [1, 2, 8]})
            if random.random() < 0.3:
                keys["logistic_delay"] = duration(0, 1, 5)
            if random.random() < 0.2 and name not in units:
                keys["restoration"] = random.choice([0.3, 0.8, {"last_run": 0.9}])
                keys["life"] = {"weibull": {"shape": random.choice([0.8, 1.5]), "scale": 30}}
        plan = "none" if name in units else random.choice(["none", "age", "age", "every", "test"])
        first = random.choice([{}, {}, {"first": 0}, {"first": 7}])
        if plan == "test":
            keys["inspection"] = {"every": random.choice([2.5, 10, 20])} | first
        elif plan != "none":
            work = {plan: random.choice([10, 12, 20]), "duration": duration(0, 1, 2, 2, 10)}
            keys["preventive"] = work | (first if plan == "every" else {})
        prices = {"repair": 100, "preventive": 10, "inspection": 1}
        keys["costs"] = {job: price for job, price in prices.items() if job in keys} or None
    return model | random.choice([{}, {"downtime_cost": 3}])


def _without_standby(block):
    if isinstance(block, str):
        return block
    [keys] = block.values()
    return {"k_of_n": {"need": keys["need"], "of": list(map(_without_standby, keys["of"]))}}


def _is_standby_unit(name, block):
    if isinstance(block, str):
        return False
    [(kind, keys)] = block.items()
    if kind == "standby":
        return name in keys["of"]
    return any(_is_standby_unit(name, item) for item in keys["of"])
