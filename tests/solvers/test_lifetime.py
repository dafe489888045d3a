import numpy as np

import simcore
from tests.support import on_event_kernel, system_of


def test_competing_risks_give_what_the_event_kernel_gives():
    model = {
        "mission": 100,
        "components": {
            "A": {"count": 40, "life": {"weibull": {"shape": 2, "scale": 900, "location": 10}}},
            "B": {"count": 5, "life": {"exponential": {"mean": 2000}}},
            "C": {"life": {"gamma": {"shape": 2, "scale": 70}}},
        },
        "structure": {"parallel": [{"series": ["A", "B"]}, {"series": ["C", "B.2"]}]},
    }
    vectorised = simcore.simulate(system_of(**model), histories=20_000, seed=1)
    stepped = simcore.simulate(system_of(**on_event_kernel(model)), histories=20_000, seed=1)
    assert (vectorised.attrs["kernel"], stepped.attrs["kernel"]) == ("lifetime", "event")
    for name in ("reliability", "mttf", *(name for name in vectorised if "component" in name)):
        np.testing.assert_allclose(vectorised[name], stepped[name].reindex_like(vectorised), 1e-7)
