"""Small random plants that mix what the exact methods take of rules 14 to 19."""

from random import Random

from tests.support import system_of

MISSION = 3


def _exponential(random, mean):
    return {"exponential": {"mean": mean * random.uniform(0.6, 1.6)}}


def _way_to_fail(random, is_markov):
    weibull = {"weibull": {"shape": random.choice([1.5, 2]), "scale": random.uniform(1.5, 3)}}
    keys = {"life": _exponential(random, 2) if is_markov or random.random() < 0.8 else weibull}
    if random.random() < 0.85:
        keys["repair"] = _exponential(random, 0.5)
        if random.random() < 0.3:
            keys["logistic_delay"] = _exponential(random, 0.4)
        elif not is_markov and "exponential" in keys["life"] and random.random() < 0.3:
            keys["inspection"] = {"every": 0.83, "first": random.choice([0, 0.31, 0.83])}
    return keys


def _component(random, is_markov, has_flow, crew):
    keys = {"capacity": random.choice([30, 50, 50, 100])} if has_flow else {}
    ways = [_way_to_fail(random, is_markov) for _ in range(random.choice([1, 1, 1, 2]))]
    for way in ways:
        if crew and "repair" in way and random.random() < 0.5:
            way["crew"] = crew
    if not any("inspection" in way for way in ways) and random.random() < 0.3:
        keys["age"] = 1.1
    if len(ways) == 1 and random.random() < 0.7:
        return keys | ways[0]
    for way in ways if has_flow else ():
        way["output"] = random.choice([0, 0.4, 0.6])
        if "repair" in way:
            shares = [way["output"]] if "inspection" in way else [0, 0, 0.5]
            way["output_in_repair"] = random.choice(shares)
    return keys | {"modes": dict(zip("xy", ways, strict=False))}


def _block(random, items, is_markov):
    kinds = ["series", "parallel", "parallel", "k_of_n", "network", *["standby"] * 3 * is_markov]
    match kind := random.choice(kinds):
        case "k_of_n":
            return {kind: {"of": items, "need": 2}}
        case "network":
            ends = [["s", "a"], ["a", "t"], random.choice([["s", "t"], ["a", "s"], ["t", "a"]])]
            links = [[*pair, item] for pair, item in zip(ends, items, strict=False)]
            keys = {"source": "s", "sink": "t", "directed": random.random() < 0.5}
            return {kind: keys | {"links": links}}
        case "standby":
            keys = {"need": random.choice([1, len(items) - 1]), "revert": random.random() < 0.6}
            keys["dormancy"] = random.choice([0, 0.4, 1])
            if random.random() < 0.3:
                keys["switch_success"] = 0.7
            if random.random() < 0.3:
                keys["switch_delay"] = _exponential(random, 0.3)
            return {kind: keys | {"of": items}}
    return {kind: items}


def random_plant(seed):
    random = Random(seed)
    is_markov, has_flow = random.random() < 0.65, random.random() < 0.75
    crew = "Fitter" if is_markov and random.random() < 0.4 else None
    components = {name: _component(random, is_markov, has_flow, crew) for name in "ABC"}
    if random.random() < 0.5:
        components["B"] = components["A"]
    inner = random.choice([["A", "B"], ["A", "B", "C"]])
    keys = {"blocks": {"Inner": _block(random, inner, is_markov)}}
    items = ["Inner", *(name for name in "ABC" if name not in inner)]
    if items[1:] and random.random() < 0.4:
        components["Power"] = _way_to_fail(random, is_markov)
        items = [{"series": [item, "Power"]} for item in items]
    keys["structure"] = _block(random, items, is_markov) if items[1:] else "Inner"
    if has_flow and random.random() < 0.8:
        stepped = {"values": [30, 100, 55, random.choice([0, 20])], "step": 0.35}
        keys |= {"demand": random.choice([40, 80, stepped, stepped]), "shortfall_cost": 2}
    if "life" in (first := components["A"]) and first is components["B"] and is_markov:
        keys["common_causes"] = {"Both": {"of": ["A", "B"], "beta": 0.3}}
    if is_markov and random.random() < 0.2:
        keys["ages_while_system_down"] = False
    warm_up, crews = random.choice([0, 0, 0.7]), {crew: 1} if crew else {}
    return system_of(mission=MISSION, warm_up=warm_up, crews=crews, components=components, **keys)
