"""Seeded random models with rules 14 to 19 on top of all the earlier ones."""

from collections import Counter
from random import Random

from tests.reference.random_extras import _InspectingAuthor, _maintenance, dynamic_model
from tests.reference.random_models import _Scripted, _Stochastic


class _Shared(_Scripted):
    """The laws whose draws the reference can share with the kernels."""

    def law(self, random, ticks):
        laws = [
            {"exponential": {"mean": ticks}},
            {"weibull": {"shape": random.choice([0.8, 1.5, 3]), "scale": ticks}},
            {"uniform": {"low": ticks / 2, "high": ticks * 2}},
        ]
        return random.choice(laws) if ticks and random.random() < 0.9 else {"fixed": ticks}


def plant_model(seed, laws, *, tick=1.0, production=True):
    """``laws`` is "fixed", "shared" or "any"."""
    style = {"fixed": _Scripted(tick), "shared": _Shared(1.0), "any": _Stochastic()}[laws]
    return _PlantAuthor(Random(f"plant {seed}"), style, production).model()


def dynamic_model_with_modes(seed):
    """A dynamic fault tree with fixed times, in which components have a second mode."""
    model, random = dynamic_model(seed, scripted=True), Random(f"modes {seed}")
    lists = [each["fails"] for each in model["fault_tree"]["dependencies"]]
    lists += [group["of"] for group in model["common_causes"].values()]
    for name, component in model["components"].items():
        if "life" in component and "failed_at_start" not in component and random.random() < 0.6:
            second = {"life": {"fixed": random.randint(2, 14)}, "repair": random.randint(1, 3)}
            component["modes"] = {"m0": {"life": component.pop("life")}, "m1": second}
            for names in lists:
                names[:] = [f"{n}/m0" if n.partition(".")[0] == name else n for n in names]
    return model


def simple_model(seed, *, repairable):
    """Named blocks and modes alone, with shared draws, so that a fast kernel takes them."""
    random, style, components, blocks = Random(f"simple {seed}"), _Shared(1.0), {}, {}

    def law(mean):
        while "fixed" in (drawn := style.law(random, mean)):
            pass
        return drawn

    def mode():
        return {"life": law(random.randint(8, 30))} | ({"repair": law(3)} if repairable else {})

    def item(depth):
        if depth == 0 or (depth < 2 and random.random() < 0.4):
            modes = {f"m{n}": mode() for n in range(random.choice([0, 2, 3]))}
            components[name := f"C{len(components)}"] = {"modes": modes} if modes else mode()
            return name
        items = [item(depth - 1) for _ in range(random.randint(2, 3))]
        block = {"k_of_n": {"need": random.randint(1, len(items)), "of": items}}
        blocks[name := f"N{len(blocks)}"] = block
        return name

    return {"mission": 30, "structure": item(2), "blocks": blocks, "components": components}


class _PlantAuthor(_InspectingAuthor):
    def __init__(self, random, style, production):
        super().__init__(random, style, repairable=True)
        self.production, self.is_fixed = production, type(style) is _Scripted
        self.inspected_share = random.choice([0, 0.1, 0.4])
        self.timeless_share = random.choice([0, 0, 0.1])
        self.sharing = random.choice([0, 0, 0.2])
        self.standby_share = random.choice([0.1, 0.3, 0.7])
        self.maintained_share = random.choice([0, 0.3, 1])
        self.modal_share = random.choice([0, 0.3, 0.8])
        # Amounts such as 0.1 + 0.2 are rounded in binary.
        self.flow = random.choice([10, 10, 0.1])

    def model(self):
        model = super().model()
        if self.production:
            self._add_capacities(model)
        for name, component in self.components.items():
            if "life" in component:
                self._elaborate(name, component)
        if self._bernoulli(0.35):
            model["warm_up"] = self._ticks(1, 15)
        pools = {
            name: {"stock": self.random.randint(0, 2), "lead_time": self._duration(0, 9)}
            for name in ("near", "far")
        }
        return model | {"spares": pools, "downtime_cost": 3}

    def _ticks(self, least, most):
        return self.random.randint(least, most) * self.style.tick

    def _duration(self, least, most):
        return self._law(self.random.randint(least, most))

    def _rate(self, least=1, most=6):
        return self.random.randint(least, most) * self.flow

    # The structure

    def _logic(self, depth):
        if not self.production:
            return super()._logic(depth)
        if self._bernoulli(0.5):
            return {"structure": self._block(min(depth, 2)), "blocks": self.named}
        line = []
        for number in range(self.random.choice([1, 1, 2, 3])):
            line += [*self._stage(), {"tank": self._tank(f"T{number}")}]
        line += self._stage()
        if not self.components:
            line.insert(0, self._new_component())
        return {"structure": {"series": line}, "blocks": self.named}

    def _stage(self):
        count = self.random.choice([0, 1, 1, 1, 1, 2])
        return [self._item(1, lambda _: self._block(1)) for _ in range(count)]

    def _tank(self, name):
        volume = self._rate(0, 8) * self.style.tick
        tank = {"name": name, "volume": volume}
        if self._bernoulli(0.4):
            tank["start"] = volume * self.random.choice([0, 0.5, 1])
        return tank | {key: self._rate(0, 4) for key in ("fill", "draw") if self._bernoulli(0.25)}

    def _network(self, depth):
        # The first links lead away from the source, so the sink is reached either way.
        return super()._network(depth) | {"directed": self._bernoulli(0.5)}

    def _standby(self, depth):
        group = super()._standby(depth) | {"revert": self._bernoulli(0.5)}
        if "switch_delay" in group and self.is_scripted:
            group["switch_delay"] = self._ticks(0, 3)
        return group

    def _split(self, member):
        if self.is_fixed or not self.is_scripted or "life" not in member or self._bernoulli(0.3):
            return super()._split(member)
        member["life"] = {"exponential": {"mean": 8}}
        return {"split": "hazard"}

    # Flow

    def _add_capacities(self, model):
        uses, share = Counter(self._names_under(model["structure"])), self.random.choice([0.7, 1])
        usual = self._rate(2, 4)
        for name, component in self.components.items():
            members = [part for part in self.parts if part.startswith(f"{name}.")]
            places = uses[name] + max((uses[member] for member in members), default=0)
            if places <= 1 and self._bernoulli(share):
                component["capacity"] = usual if self._bernoulli(0.5) else self._rate()
        line = model["structure"].get("series", [])
        is_limited = False
        for item in line:
            if isinstance(item, str):
                is_limited |= "capacity" in self.components.get(item, {})
            elif "tank" in item:
                if not is_limited:
                    item["tank"].setdefault("fill", self._rate())
                is_limited = False
        if not is_limited or self._bernoulli(0.7):
            model["demand"] = self._demand(usual)
        model["shortfall_cost"] = 2

    def _names_under(self, entry):
        if isinstance(entry, str):
            return self._names_under(self.named[entry]) if entry in self.named else [entry]
        ((kind, body),) = entry.items()
        if kind == "network":
            body = [item for _, _, item in body["links"]]
        elif isinstance(body, dict):
            body = body.get("of", [])
        return [name for item in body for name in self._names_under(item)]

    def _demand(self, usual):
        values = [self._rate(0, 5) for _ in range(self.random.randint(1, 3))]
        values.insert(self.random.randint(0, 1), usual)
        dates = [0, *sorted(self.random.sample(range(1, 12), len(values) - 1))]
        steps = [[date * self.style.tick, value] for date, value in zip(dates, values, strict=True)]
        return self.random.choice(
            [
                usual,
                self._rate(1, 3),
                {"values": values, "step": self._ticks(1, 5)},
                {"steps": steps},
                {"steps": steps, "repeat": self._ticks(12, 15)},
            ]
        )

    # Maintenance, modes and age

    def _elaborate(self, name, component):
        group = self.common_causes.get(f"Like {name}", {})
        if not group and self._bernoulli(self.maintained_share):
            component |= _maintenance(component, self.random, self.style, longest=3)
        elif group.get("split") == "hazard" and self._bernoulli(self.maintained_share / 2):
            component["preventive"] = {"every": self._ticks(2, 9), "duration": self._duration(0, 3)}
        if "every" in component.get("preventive", {}) and self._bernoulli(0.5):
            component["preventive"]["first"] = self._ticks(0, 12)
        if self._bernoulli(self.modal_share):
            self._add_modes(component)
            if group:
                group["of"] = [f"{name}/m0"]
        lives = [mode["life"] for mode in component.get("modes", {"": component}).values()]
        if (oldest := min(map(self._oldest, lives))) > 0 and self._bernoulli(0.25):
            component["age"] = self._ticks(1, oldest)

    def _oldest(self, life):
        """An age in ticks that the law can reach."""
        ((kind, keys),) = life.items()
        if kind == "fixed":
            return round(keys / self.style.tick) - 1
        return 3 if kind in ("exponential", "weibull", "uniform") else 0

    def _add_modes(self, component):
        """The first mode inherits every key, and the others have some of their own."""
        component.pop("failed_at_start", None)
        modes = [{"life": component.pop("life")}]
        modes += [self._mode(component) for _ in range(self.random.choice([0, 1, 1, 2]))]
        for mode in modes if "capacity" in component else ():
            if self._bernoulli(0.6):
                mode["output"] = self.random.choice([0.25, 0.5, 0.5, 1])
            if "repair" in component | mode and self._bernoulli(0.3):
                mode["output_in_repair"] = self.random.choice([0.25, 0.5, 1])
        component["modes"] = {f"m{number}": mode for number, mode in enumerate(modes)}

    def _mode(self, component):
        mode = {"life": self._duration(2, 14)}
        if "restoration" in component and not mode["life"].keys() & {"weibull", "exponential"}:
            mode["restoration"] = 1
        if self._bernoulli(0.7):
            mode["repair"] = self._duration(1, 4)
        if self._bernoulli(self.inspected_share):
            mode["inspection"] = self._inspection()
        if "repair" not in component | mode:
            return mode
        if self._bernoulli(0.5):
            mode["logistic_delay"] = self._duration(0, 6)
        crews = sorted({each["crew"] for each in self.components.values() if "crew" in each})
        if crews and self._bernoulli(0.3):
            mode |= {"crew": self.random.choice(crews), "priority": self.random.randint(0, 2)}
        if self._bernoulli(self.maintained_share / 3):
            mode["spare"] = self.random.choice(["near", "far"])
        if self._bernoulli(0.3):
            mode["costs"] = {"repair": self.random.randint(1, 9)}
        return mode
