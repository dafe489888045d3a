"""``path=value`` on the command line."""

import re
from typing import Any

from simcore.model.errors import ModelError

_PATH_THEN_VALUE = re.compile(r"""((?:"[^"]*"|'[^']*'|[^=])+)=(.+)""", re.DOTALL)
_SEPARATOR = re.compile(r",(?![^{\[]*[}\]])")


def read_settings(settings: list[str]) -> dict[str, Any]:
    """Each value is written as in a model file."""
    return {
        path: _read_value(text, f"--set {path}") for path, text in _split(settings, "--set").items()
    }


def read_choices(settings: list[str]) -> dict[str, list[Any]]:
    """The values are a list, with or without its brackets."""
    choices = {}
    for path, text in _split(settings, "--vary").items():
        # The space tells the reader that 1,2 is no decimal comma.
        listed = text if text.startswith("[") else f"[{_SEPARATOR.sub(', ', text)}]"
        choices[path] = _read_value(listed, f"--vary {path}")
    return choices


def _split(settings: list[str], option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings:
        if not (found := _PATH_THEN_VALUE.fullmatch(setting)):
            raise ModelError(f"{option} {setting}: expected path=value, such as crews.mechanics=2")
        if (path := found[1].strip()) in pairs:
            raise ModelError(f"{option} {path}: is given twice")
        pairs[path] = found[2].strip()
    return pairs


def _read_value(text: str, source: str) -> Any:
    from simcore.formats.yaml_tree import read_tree

    return read_tree(f"value: {text}", source).root["value"]
