"""Figures as files."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from simcore.formats.files import replacing
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf")


def save_plots(draw: Callable[..., "Axes"], subjects: Sequence[object], path: Path) -> None:
    """One sheet with ``draw(subject, ax=...)`` for each subject. The suffix chooses the format."""
    from matplotlib.figure import Figure

    if path.suffix.lower() not in SUFFIXES:
        raise ModelError(f"{path}: the name of a plot must end in {' or '.join(SUFFIXES)}")
    columns = math.ceil(math.sqrt(len(subjects)))
    rows = math.ceil(len(subjects) / columns)
    figure = Figure(figsize=(7 * columns, 5 * rows), layout="constrained")
    for place, subject in enumerate(subjects, 1):
        draw(subject, ax=figure.add_subplot(rows, columns, place))
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix.lower()[1:], dpi=150)
