import numpy as np
import pytest
from scipy import stats

import simcore
from simcore.formats.model_file import as_label, read_label


@pytest.mark.parametrize(
    ("value", "label"),
    [
        (simcore.Weibull(shape=2, scale=9), "{weibull: {shape: 2, scale: 9}}"),
        (simcore.Gamma(shape=2, scale=9), "{gamma: {shape: 2, scale: 9}}"),
        ({"exponential": {"mean": np.float64(2.5)}}, "{exponential: {mean: 2.5}}"),
        (stats.fisk(3), "{scipy: {name: fisk, parameters: {c: 3}}}"),
        (simcore.Inspection(every=10), "{every: 10}"),
        (simcore.parallel("A", "B"), "{parallel: [A, B]}"),
        (None, "null"),
        (12, "12"),
        ("crew: night", "crew: night"),
    ],
)
def test_a_label_is_in_file_notation_and_reads_back(value, label):
    assert as_label(value) == label
    assert as_label(read_label(label)) == label
