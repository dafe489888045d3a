import gc
import weakref

from simcore import Component, Fixed, System
from simcore.formats.model_file import dump_model
from simcore.model.features import features_of
from simcore.model.value import cached


class Answer:
    pass


def plant():
    pump = Component(life=Fixed(10), repair=1, crew="fitters")
    return System(crews={"fitters": 1}, components={"Pump": pump}, structure="Pump")


def test_an_answer_is_kept_for_as_long_as_its_system():
    ask, system = cached(lambda _: Answer()), plant()
    answer = weakref.ref(ask(system))
    assert ask(system) is answer()
    assert ask(plant()) is not answer()
    del system
    gc.collect()
    assert answer() is None


def test_its_features_keep_neither_a_system_nor_a_component_alive():
    system = plant()
    assert "crew" in features_of(system)
    parts = weakref.ref(system), weakref.ref(system.components["Pump"])
    del system
    gc.collect()
    assert [part() for part in parts] == [None, None]


def test_a_mapping_changed_in_place_is_not_recorded_as_it_was():
    system = plant()
    assert "fitters: 1" in dump_model(system)
    system.crews["fitters"] = 3
    assert "fitters: 3" in dump_model(system)
