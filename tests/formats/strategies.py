"""Random models that use every key, with names that YAML would take for something else."""

import unicodedata
from decimal import Decimal

from hypothesis import strategies as st

from simcore.model.laws import LAWS
from simcore.model.system import build_quietly

AWKWARD = [
    *["NO", "007", "1.10", "2024-01-01", "true", "null", "~", "<<", ".inf", "1e3", "0x1F", "1,5"],
    *["a: b", "a #b", "- a", "[a]", "*a", "!a", "'", '"', "\\", "\\ud83d\\ude00", " a ", "P:101"],
    *["é", "泵", "😀", "a\xa0", "a\u2028b", "\ufeffa", "empirical", "%YAML 1.2", "泵" * 400],
]

letters = st.characters(exclude_categories=["Cc", "Cs"], exclude_characters=".")
names = st.sampled_from(AWKWARD) | st.text(letters, min_size=1, max_size=6).filter(str.strip)
texts = names | st.text(max_size=20)
positive = st.floats(1e-30, 1e30)
probability = st.floats(0, 1)


def keyed(key, **fields):
    return st.fixed_dictionaries({key: st.fixed_dictionaries(fields)})


def bare(key, body):
    return st.fixed_dictionaries({key: body})


# Any law that is not written out below takes a positive number for each required parameter.
WRITTEN_OUT = "exponential weibull lognormal uniform scipy fixed empirical first_of"
PLAIN_LAWS = {
    key: [name for name, field in law.model_fields.items() if field.is_required()]
    for key, law in LAWS.items()
    if key not in WRITTEN_OUT.split()
}
single_laws = st.one_of(
    keyed("exponential", rate=positive),
    keyed("exponential", mean=positive),
    keyed("weibull", shape=positive, scale=positive, location=st.floats(-1e6, 1e6)),
    keyed("lognormal", mu=st.floats(-9, 9), sigma=positive),
    keyed("lognormal", mean=positive, sd=positive),
    keyed("uniform", low=probability, high=st.floats(2, 9)),
    keyed("scipy", name=st.just("fisk"), parameters=bare("c", positive)),
    *(keyed(key, **dict.fromkeys(names, positive)) for key, names in PLAIN_LAWS.items()),
    bare("fixed", positive),
    bare("empirical", st.lists(positive | st.integers(0, 9), min_size=1, max_size=4)),
)
laws = single_laws | bare("first_of", st.lists(single_laws, min_size=1, max_size=2))
durations = laws | positive
answers = st.one_of(
    st.sampled_from([Decimal("0.50"), Decimal("1.0E-7"), Decimal("1E+3"), float("inf")]),
    st.fixed_dictionaries({"value": positive, "se": positive}),
    positive,
)


def components(crew):
    repaired = {"life": laws, "repair": durations, "crew": st.just(crew)}
    extras = {"logistic_delay": durations, "priority": st.integers(-9, 9), "description": texts}
    instant = st.fixed_dictionaries({"every": positive}, optional={"first": probability})
    extras |= {"failed_at_start": probability, "inspection": instant}
    return st.one_of(
        st.fixed_dictionaries(repaired, optional=extras),
        bare("life", laws),
        bare("reliability", probability),
        bare("failure_probability", probability),
    )


def blocks(items):
    some = st.lists(items, min_size=1, max_size=3)
    return st.one_of(
        *(bare(key, some) for key in ("series", "parallel", "majority")),
        keyed("k_of_n", need=st.just(1), of=some),
        st.builds(network_of, some, st.booleans()),
    )


def network_of(items, directed):
    links = [["1", "null", item] for item in items]
    return {"network": {"source": "1", "sink": "null", "links": links, "directed": directed}}


def gates(events):
    some = st.lists(events, min_size=1, max_size=3)
    return st.one_of(
        *(bare(key, some) for key in ("or", "and", "xor", "priority_and")),
        keyed("priority_or", of=some, strict=st.booleans()),
        keyed("at_least", failed=st.just(1), of=some),
        bare("not", events),
    )


factors = st.sampled_from(
    [{"beta": 0}, {"mgl": [0.1], "split": "hazard"}, {"alpha": [0.9, 0.1], "split": "probability"}]
)


def side_effects(parts):
    dependency = st.fixed_dictionaries(
        {"trigger": st.sampled_from(parts), "fails": st.sampled_from([parts, *parts])},
        optional={"probability": probability},
    )
    optional = {"sequences": st.just([parts]), "exclusions": st.just([parts, parts[:2]])}
    return st.fixed_dictionaries(
        {"dependencies": st.lists(dependency, max_size=2)}, optional=optional
    )


amounts = positive | st.integers(1, 9)
demands = st.one_of(
    positive,
    st.fixed_dictionaries({"values": st.lists(amounts, min_size=1, max_size=20), "step": positive}),
    st.fixed_dictionaries(
        {"steps": st.lists(amounts, min_size=1, max_size=9).map(lambda some: [*enumerate(some)])},
        optional={"repeat": st.floats(9, 99)},
    ),
)


def with_modes(crew):
    """The first mode takes all from the component."""
    own = st.fixed_dictionaries(
        {"life": laws},
        optional={
            "description": texts,
            "output": probability,
            "output_in_repair": probability,
            "repair": durations,
            "logistic_delay": durations,
            "crew": st.just(crew),
            "priority": st.integers(-9, 9),
            "inspection": bare("every", positive),
            "restoration": probability,
            "costs": bare("repair", positive),
        },
    )
    modes = st.builds(
        lambda first, name, other: {"first": first, f"{name}!": other},
        *(bare("life", laws), names, own),
    )
    calendar = st.fixed_dictionaries({"every": positive}, optional={"first": positive})
    return st.fixed_dictionaries(
        {"capacity": positive, "modes": modes, "repair": durations, "crew": st.just(crew)},
        optional={"preventive": calendar},
    )


@st.composite
def plants(draw):
    """Models with production, in which a capacity has one place only."""
    first, second, crew = f"{draw(names)}1", f"{draw(names)}2", draw(names)
    optional = {"flow_unit": names, "warm_up": positive, "demand": demands}
    optional |= {"shortfall_cost": positive, "safety_function": st.booleans()}
    fields = draw(st.fixed_dictionaries({}, optional=optional))
    aged = {"count": 2, "life": {"exponential": {"rate": 1}}, "age": draw(positive)}
    parts = {first: {**aged, "capacity": draw(positive)}, second: draw(with_modes(crew))}
    limits = {"start": probability, "fill": positive, "draw": positive}
    tank = st.fixed_dictionaries({"name": names, "volume": st.floats(1, 9)}, optional=limits)
    group = st.fixed_dictionaries({"of": st.just([first])}, optional={"revert": st.booleans()})
    tanks = draw(st.lists(bare("tank", tank), max_size=1))
    line = [{"standby": draw(group)}, *tanks, network_of([second], draw(st.booleans()))]
    return build_quietly(
        {**fields, "crews": {crew: 1}, "components": parts, "structure": {"series": line}}
    )


def with_keys(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


windows = st.sampled_from([[[0, 0.5]], [[0.75, 1], [1e-5, 0.25]]])
shifts = with_keys({"every": st.floats(1, 1e9), "windows": windows})
crews = st.integers(1, 9) | with_keys({}, size=st.integers(1, 9), shifts=shifts, call_out=durations)
conditions = st.one_of(
    with_keys({"age": st.floats(1, 9), "opportunity": st.floats(0.1, 1)}),
    with_keys({"check_every": positive, "warning": positive}, detects=probability),
)


def timers(items):
    return st.one_of(
        bare("ride_through", with_keys({"of": items, "time": positive}, recharge=positive)),
        keyed("restart", of=items, time=durations),
    )


@st.composite
def operated(draw):
    """Models with shutdowns, shifts, timers, shared load, checks and phases."""
    unit, crew, stop = f"{draw(names)}1", draw(names), draw(names)
    repaired = {"repair": 1, "repair_at": stop, "crew": crew, "preventive": draw(conditions)}
    life = {"life": {"exponential": {"rate": 1}}}
    parts = {
        unit: {"count": 2, **draw(st.sampled_from([life, {"modes": {"m": life}}])), **repaired}
    }
    shared = with_keys({"of": st.just([unit])}, need=st.integers(1, 2), exponent=probability)
    structures = st.recursive(bare("load_sharing", shared), timers, max_leaves=3)
    effects = {"of": st.sampled_from([unit, [unit]]), "renews": st.booleans(), "cost": positive}
    shutdown = with_keys({"first": positive, "duration": durations}, **effects) | with_keys(
        {"every": st.floats(2, 9), "duration": probability}, first=positive, **effects
    )
    fields = {"crews": {crew: draw(crews)}, "shutdowns": {stop: draw(shutdown)}}
    if draw(st.booleans()):
        return build_quietly({**fields, "components": parts, "structure": draw(structures)})
    steps = with_keys({"values": st.lists(amounts, min_size=1, max_size=20), "step": st.just(1)})
    phase = with_keys(
        {"duration": st.floats(1e-3, 9), "structure": structures},
        demand=st.just(0) | positive | steps,
        ageing=bare(unit, probability),
        repairs=st.booleans(),
    )
    phases = {f"{draw(names)}1": draw(phase), "last": {"duration": 1, "structure": f"{unit}.1"}}
    return build_quietly({**fields, "demand": 1, "components": parts, "phases": phases})


def systems():
    return plants() | up_or_down() | up_or_down() | operated()


@st.composite
def up_or_down(draw):
    distinct = st.lists(
        names, min_size=4, max_size=6, unique_by=lambda name: unicodedata.normalize("NFC", name)
    )
    inner, group, *parts = draw(distinct)
    crew, leaves = draw(names), st.sampled_from(parts)
    optional = {
        "name": texts,
        "description": texts,
        "time_unit": names,
        "mission": positive,
        "ages_while_system_down": st.booleans(),
        "expected": st.dictionaries(st.sampled_from(["mttf", "failures"]), answers),
    }
    fields = draw(st.fixed_dictionaries({}, optional=optional))
    fields["crews"] = {crew: draw(st.integers(1, 9))}
    fields["components"] = {name: draw(components(crew)) for name in parts}
    fields["components"][group] = {"count": 2, **draw(components(crew))}
    if draw(st.booleans()):
        fields["components"][group] = {"count": 2, "life": {"exponential": {"rate": 1}}}
        fields["common_causes"] = {draw(names): {"of": [group], **draw(factors)}}
    if draw(st.booleans()):
        fields["components"][group]["dormancy"] = draw(positive)
        gate = {"or": [draw(st.recursive(leaves, gates, max_leaves=5)), {"spare_gate": [group]}]}
        tree = {"top": inner, "gates": {inner: gate}, **draw(side_effects(parts))}
        return build_quietly({**fields, "fault_tree": tree})
    standby = keyed(
        "standby",
        of=st.just([group, {"series": parts}]),
        need=st.integers(1, 2),
        dormancy=probability,
        switch_success=probability,
        switch_delay=durations,
        switch=leaves,
    )
    structure = draw(st.recursive(leaves | st.just(inner), blocks, max_leaves=5))
    return build_quietly({**fields, "blocks": {inner: draw(standby)}, "structure": structure})
