"""Figures as files."""

from pathlib import Path
from typing import TYPE_CHECKING

from simcore.formats.files import replacing
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")


def save_figure(figure: "Figure", path: Path) -> None:
    """The suffix chooses the format."""
    if path.suffix.lower() not in SUFFIXES:
        raise ModelError(f"{path}: the name of a plot must end in {' or '.join(SUFFIXES)}")
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix.lower()[1:], dpi=150)
