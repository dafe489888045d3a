"""The model itself as a picture: a block diagram or a fault tree, in SVG."""

from simcore.reporting.diagram.drawing import draw, svg_of

__all__ = ["draw", "svg_of"]
