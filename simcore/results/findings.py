"""What a run has found, as plain arrays and text. A Dataset takes far longer to make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import xarray as xr

from simcore.model.system import System
from simcore.results.intervals import Estimate
from simcore.results.provenance import provenance, with_notes_on_model
from simcore.results.variables import DIMENSIONS, VARIABLES, assemble


@dataclass(frozen=True)
class Findings:
    system: System
    mission: float | None
    estimates: Mapping[str, Estimate]
    labels: Mapping[str, Any]
    """Of the dimensions that the run gives, and not the model."""
    notes_on_run: Sequence[str]
    attrs: Mapping[str, Any]
    """Those that say how the run went."""

    @property
    def notes(self) -> list[str]:
        notes = with_notes_on_model(self.system, self.mission, self.notes_on_run)
        return "\n".join(notes).splitlines()

    def labels_along(self, dimension: str) -> tuple[Any, ...]:
        """There are none if no variable has that dimension."""
        if dimension not in self._dimensions:
            return ()
        of_model = DIMENSIONS[dimension].labels
        return tuple(of_model(self.system) if of_model else self.labels[dimension].tolist())

    @cached_property
    def _dimensions(self) -> set[str]:
        return {dimension for name in self.estimates for dimension in VARIABLES[name].dimensions}

    def as_dataset(self) -> xr.Dataset:
        result = assemble(self.estimates, self.system, **self.labels)
        result.attrs = {**provenance(self.system, self.mission, self.notes_on_run), **self.attrs}
        return result
