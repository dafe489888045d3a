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
