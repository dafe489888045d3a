"""``simcore draw``."""

import simcore
from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model


def draw(
    file: options.ModelFile,
    output: options.DiagramFile,
    most_boxes: options.MostBoxes = None,
    top: options.Top = None,
    settings: options.Settings = None,
) -> None:
    """Draw a model as a block diagram or a fault tree."""
    check_output(output, (".svg",), model=file)
    limit = {} if most_boxes is None else {"most_boxes": most_boxes}
    simcore.draw(load_model(file, top, settings), output, **limit)
    terminal.say(f"wrote {terminal.plain(output)}")
