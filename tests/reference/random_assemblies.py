"""Seeded random models with modes and named blocks, of the kinds that the fast kernels take."""

from random import Random

from tests.reference.random_cycles import cycling_model


def cycling_assemblies(seed):
    """A model of the cycle kernel, with some components split into modes and some blocks named."""
    random, model, blocks = Random(seed), cycling_model(seed), {}
    components = model["components"]

    def rewritten(entry, *, is_unit=False):
        if not isinstance(entry, str):
            ((kind, keys),) = entry.items()
            items = [rewritten(item, is_unit=kind == "standby") for item in keys["of"]]
            entry = {kind: keys | {"of": items}}
        elif not is_unit and random.random() < 0.5:
            components[entry] = _with_modes(components[entry], random)
            entry += random.choice(["", "", "/own"])
        return _perhaps_named(entry, blocks, random)

    structure = rewritten(model["structure"])
    components["Idle"] = _with_modes({"life": _life(random), "repair": 9}, random)
    return model | {"structure": structure, "blocks": blocks}


def lifetime_assemblies(seed):
    """A model without repair, whose blocks share components, modes and other blocks."""
    random, components, blocks, shared = Random(seed), {}, {}, []

    def part(*, is_unit=False):
        name, keys = f"C{len(components)}", {"life": _life(random)}
        if is_unit:
            components[name] = keys
            return _perhaps_named(name, blocks, random)
        sudden = [{"failure_probability": 0.2}, {"life": {"fixed": random.choice([25, 50, 100])}}]
        components[name] = random.choice([keys, *sudden, *[_with_modes(keys, random)] * 3])
        if "modes" in components[name]:
            shared.append(f"{name}/own")
            name += random.choice(["", "", "/own"])
        return name

    def block(depth):
        kind, size = random.choice(["part", "shared", "standby", "vote", "vote", "vote"]), 3
        if kind == "shared" and shared:
            return random.choice(shared)
        if kind == "standby":
            entry = {"standby": {"of": [part(is_unit=True) for _ in range(size)]}}
        elif kind == "vote" and depth:
            items = [block(depth - 1) for _ in range(size)]
            entry = {"k_of_n": {"need": random.randint(1, size), "of": items}}
        else:
            entry = part()
        if isinstance(entry := _perhaps_named(entry, blocks, random), str):
            shared.append(entry)
        return entry

    structure = block(3)
    components["Idle"] = _with_modes({"life": _life(random)}, random)
    return {"mission": 100, "components": components, "structure": structure, "blocks": blocks}


def _life(random):
    """The last seldom fails, so that several in series are competing risks."""
    wear_out = {"weibull": {"shape": 2, "scale": random.choice([40, 150])}}
    return random.choice([wear_out, {"exponential": {"mean": 90}}, {"exponential": {"mean": 1500}}])


def _with_modes(keys, random):
    others = {f"m{n}": {"life": _life(random)} for n in range(random.randint(0, 3))}
    inherited = {key: value for key, value in keys.items() if key != "life"}
    return inherited | {"modes": {"own": {"life": keys["life"]}} | others}


def _perhaps_named(entry, blocks, random):
    while random.random() < 0.4:
        blocks[name := f"B{len(blocks)}"] = entry
        entry = name
    return entry
