"""From a System to an equipment list."""

from simcore.model.errors import ModelError, Problem
from simcore.model.system import System


def write(system: System, suffix: str) -> tuple[str | bytes, list[Problem]]:
    raise ModelError(f"a model cannot be written as {suffix}")
