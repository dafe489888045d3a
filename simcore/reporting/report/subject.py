"""What a report is about: a result, and the models stored in it."""

from dataclasses import dataclass
from typing import Literal

import xarray as xr

from simcore.model.errors import ModelError
from simcore.model.scalars import describe
from simcore.model.system import System
from simcore.reporting.headline import is_maintained
from simcore.reporting.result_tables import leading_availability
from simcore.results.provenance import is_exact, system_of_result

Command = Literal["run", "exact", "compare", "sweep"]

_ALWAYS_RECORDED = {"mission", "time_unit", "versions", "notes"}
_STUDIES = "simulate, exact, compare or sweep"


@dataclass(frozen=True)
class Design:
    name: str
    """Empty, except in a comparison."""
    text: str
    system: System | None
    """None if it has a law of the user's own, which no result can store."""


@dataclass(frozen=True)
class Subject:
    result: xr.Dataset
    command: Command
    designs: list[Design]

    @classmethod
    def read(cls, result: xr.Dataset) -> "Subject":
        command, keys = command_of(result), {"": "model"}
        if command == "compare":
            names = result["design"].values.tolist()
            keys = {name: f"model_{at}" for at, name in enumerate(names)}
        designs = [
            Design(name, result.attrs.get(key, ""), system_of_result(result, key))
            for name, key in keys.items()
        ]
        return cls(result, command, designs)

    @property
    def mission(self) -> float | None:
        return float(self.result.attrs["mission"]) or None

    @property
    def system(self) -> System | None:
        """That of a single result, the baseline of a comparison, or what a sweep varies."""
        return self.designs[0].system

    @property
    def is_single(self) -> bool:
        return self.command in ("run", "exact")

    @property
    def leading_variable(self) -> str:
        """The one by which designs are judged."""
        name = leading_availability(self.result)
        return name if name == "production_availability" or self.is_maintained else "reliability"

    @property
    def is_maintained(self) -> bool:
        return is_maintained(self.result, [design.system for design in self.designs])


def command_of(result: object) -> Command:
    """The command that makes such a result. What has no report is refused."""
    if not isinstance(result, xr.Dataset):
        raise ModelError(f"expected a result of {_STUDIES}, or its path, got {describe(result)}")
    attrs = result.attrs
    is_estimated = result.data_vars and all("stat" in each.dims for each in result.values())
    if not (is_estimated and attrs.keys() >= _ALWAYS_RECORDED):
        raise ModelError(f"this result has no report. Pass a whole result of {_STUDIES}")
    if _is_cut(result):
        raise ModelError("part of this result has been cut away. Pass it whole for a report")
    if "baseline" in attrs:
        return "compare"
    if "parameters" in attrs:
        return "sweep"
    return "exact" if is_exact(result) else "run"


def _is_cut(result: xr.Dataset) -> bool:
    """Whether a selection has left numbers that the attributes no longer describe."""
    attrs = result.attrs
    if result.sizes["stat"] < 4 or any(not each.dims for each in result.coords.values()):
        return True
    if "time" in result.dims and attrs["mission"] > max(result["time"].values, default=-1):
        return True
    if "baseline" in attrs:
        stored = sum(key.startswith("model_") for key in attrs)
        names = result["design"].values.tolist() if "design" in result.dims else []
        return len(names) != stored or names[0] != attrs["baseline"]
    return not set(attrs.get("parameters", "").splitlines()) <= set(result.dims)
