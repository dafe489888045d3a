"""A value of a sweep as one line of a model file, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simcore.formats.document import as_entry
from simcore.formats.emit import as_line
from simcore.formats.yaml_tree import read_tree
from simcore.model.errors import ModelError
from simcore.model.laws import Scipy, is_scipy_distribution
from simcore.model.scalars import is_number
from simcore.model.value import Value


def as_label(value: object) -> str:
    """The value must be one that a model has taken."""
    entry = _entry(value)
    return entry if isinstance(entry, str) else as_line(entry)


def read_label(label: str) -> Any:
    """A name stays a name, whatever it looks like to YAML."""
    if label == as_line(None):
        return None
    try:
        value = read_tree(f"value: {label}", "a label").root["value"]
    except ModelError:
        return label
    return value if label.startswith(("{", "[")) or is_number(value) else label


def _entry(value: Any) -> Any:
    if is_scipy_distribution(value):
        value = Scipy.from_frozen(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _entry(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_entry, value))
    if isinstance(value, Value):
        try:
            return as_entry(value)
        except ModelError:  # it holds a law of the user's own
            return repr(value)
    return value if isinstance(value, float | int | None) else str(value)
