"""Seeded random plants of reliable trains, in which most outages overlap no other."""

from random import Random


def trains_model(seed, *, switch_success):
    """Every third has fixed times, so that events of several parts meet at one instant."""
    return _Author(Random(f"trains {seed}"), seed % 3 == 0, switch_success).model()


class _Author:
    def __init__(self, random, is_fixed, switch_success):
        self.random, self.is_fixed, self.switch_success = random, is_fixed, switch_success
        self.components, self.blocks = {}, {}
        self.is_maintained = random.random() < 0.4

    def model(self):
        choice = self.random.choice
        stages = [self._named(self._stage(depth=1)) for _ in range(choice([1, 2, 3]))]
        return {
            "mission": 300,
            "components": self.components,
            "blocks": self.blocks,
            "structure": {"series": [self._named({"series": stages[:2]}), *stages[2:]]},
            "crews": {"fitters": 1},
            "demand": choice([60, 60, 45, self._steps(), self._steps()]),
            "warm_up": choice([0, 0, 40]),
            "ages_while_system_down": self.random.random() < 0.7,
        }

    def _steps(self):
        """Runs of low and of high values, which repeat or else end within the mission."""
        choice = self.random.choice
        levels = [choice([[0, 30], [20, 30], [30, 45], [45, 60]]) for _ in range(choice([1, 3]))]
        values = [choice(level) for level in levels for _ in range(choice([2, 12]))] + [60]
        step = choice([1, 3, 25])
        dated = [[number * step, value] for number, value in enumerate(values)]
        return choice([{"values": values, "step": step}, {"steps": dated}])

    def _stage(self, depth):
        choice = self.random.choice
        kind, need = choice(["train", "k_of_n", "parallel", "standby", "standby"]), choice([1, 2])
        if kind == "train":
            return self._train(60, depth)
        sizes = [60 / need * choice([1] * 9 + [1.5]) for _ in range(need + choice([0, 1, 1, 2]))]
        trains = [self._named(self._train(size, depth)) for size in sizes]
        if kind == "parallel":
            return {"parallel": trains}
        group = {"need": need, "of": trains}
        if kind == "standby" and len(trains) > need:
            group |= {"dormancy": choice([0, 0, 0.5, 1]), "revert": choice([False, True])}
            switches = [{"switch_success": self.switch_success}, {"switch_delay": 1}]
            group |= choice([{}, {}, {}, *switches])
            return {"standby": group}
        return {"k_of_n": group}

    def _train(self, capacity, depth):
        items = [self._component(capacity) for _ in range(self.random.choice([1, 1, 2]))]
        if depth and self.random.random() < 0.15:
            items.append(self._stage(depth - 1))
        return items[0] if len(items) == 1 else {"series": items}

    def _named(self, item):
        if isinstance(item, str) or self.random.random() < 0.6:
            return item
        self.blocks[name := f"B{len(self.blocks)}"] = item
        return name

    def _component(self, capacity):
        choice, keys = self.random.choice, {"capacity": capacity}
        if count := choice([0, 0, 2, 3]):
            keys["modes"] = {f"m{n}": self._mode() | self._share() for n in range(count)}
        else:
            keys |= self._mode()
        if self.is_maintained:
            renewal = {"duration": choice([0, 2])} | choice([{"age": 50}, {"every": 70}])
            keys |= choice([{}, {"costs": {"repair": 3}}, {"preventive": renewal}])
        self.components[name := f"C{len(self.components)}"] = keys
        return name

    def _mode(self):
        choice, life = self.random.choice, self.random.randrange(20, 140, 2)
        keys = {"life": {"fixed": life}, "repair": choice([0, 1, 2, 2, 4])}
        if not self.is_fixed:
            wear = {"weibull": {"shape": 1.5, "scale": life}}
            keys = {"life": wear, "repair": {"exponential": {"mean": 2}}}
            keys |= choice([{}, {}, {"restoration": 0.7}]) if self.is_maintained else {}
        delay = choice([0, 1, 2]) if self.is_fixed else {"exponential": {"mean": 2}}
        keys |= choice([{}, {}, {}, {"logistic_delay": delay}])
        return keys | choice([{}, {}, {"crew": "fitters"}])

    def _share(self):
        shares = [{"output_in_repair": 0.5}, {"output": 0.5, "logistic_delay": 2}]
        shares.append({"output": 0.75, "output_in_repair": 0.25, "logistic_delay": 1})
        return self.random.choice([{}, {}, {}, {}, *shares])
