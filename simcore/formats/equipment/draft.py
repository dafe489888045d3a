"""A model in the making, which knows the row that each of its parts came from."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from simcore.formats.equipment.cells import Cells, Flow
from simcore.formats.equipment.fields import FIELDS
from simcore.formats.equipment.sheets import Sheet
from simcore.model.errors import KeyPath, Problem


@dataclass
class Draft:
    source: str
    cells: Cells
    fields: dict[str, Any] = field(default_factory=dict)
    """The keys of the model."""
    origins: dict[KeyPath, tuple[Sheet, int]] = field(default_factory=dict)
    full_flow: Fraction | None = None
    """The flow that 100% stands for, in a list that has percentages."""
    demand: Fraction | None = None

    def flow(self, flow: Flow) -> Fraction:
        return flow.amount * (self.full_flow or 100) / 100 if flow.is_percentage else flow.amount

    def located(self, problem: Problem) -> Problem:
        """The model's word on one of its keys, at the cell that gave the key."""
        path = problem.path
        end = next((n for n in range(len(path), 0, -1) if path[:n] in self.origins), None)
        if end is None:
            return problem.at(problem.place or self.source)
        sheet, row = self.origins[path[:end]]
        titles = {one.key: title for title, one in FIELDS[sheet.kind].items()}
        keys = [*path[end:][::-1], *path[:end][-1:]] if end == 1 else path[end:][::-1]
        named = (titles[key] for key in keys if isinstance(key, str) and key in titles)
        title = next((one for one in named if sheet.cell(row, one)), None)
        if title is None and "life" in keys:
            title = next(one for one in ("Rate", "MTBF", "Scale") if sheet.cell(row, one))
        name = "/".join(map(str, path[1:end:2])) if path[0] in ("components", "blocks") else ""
        place = sheet.place(row, sheet.headers.get(title or ""))
        advice = ". In a list, that is yes or no in a column Revert" * (
            "'revert: " in problem.cause
        )
        return Problem(problem.cause + advice, (name,) if name else (), place)
