"""A result's plots, as SVG that can stand together in one page."""

import io
import warnings
from typing import Any
from xml.etree import ElementTree

import matplotlib
import xarray as xr
from markupsafe import Markup
from matplotlib.figure import Figure

from simcore.model.errors import ModelError
from simcore.reporting.losses import Losses
from simcore.reporting.report.charts import Draw, charts
from simcore.reporting.report.subject import Subject

# Small, so that its text can still be read at the width of a phone.
_INCHES = (4.9, 3.5)
_SVG_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "simcore",  # The same result gives the same file.
    "svg.image_inline": True,
    "text.usetex": False,
}
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"


def pictures(subject: Subject, exact: xr.Dataset | None, losses: Losses | None) -> list[Markup]:
    """The plots that have something to say, and for which the result has what they need."""
    found = []
    for number, (caption, draw) in enumerate(charts(subject, exact, losses), start=1):
        try:
            svg = _drawn(draw)
        except ModelError:
            continue
        found.append(_inlined(svg, f"plot{number}-", caption))
    return found


def _drawn(draw: Draw) -> bytes:
    figure, buffer = Figure(figsize=_INCHES, layout="constrained"), io.BytesIO()
    with matplotlib.rc_context(_SVG_SETTINGS), warnings.catch_warnings():
        # The browser draws the letters, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        draw(ax=figure.add_subplot())
        figure.savefig(buffer, format="svg")
    return buffer.getvalue()


def _inlined(svg: bytes, prefix: str, caption: str) -> Markup:
    """Ids and style sheets are shared by a whole page: the first get a prefix, the others go."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if not child.tag.endswith(("metadata", "style"))]
        if target := element.attrib.pop(_XLINK_HREF, None):
            element.set("href", target.replace("#", f"#{prefix}"))
        for key, value in element.items():
            renamed = prefix + value if key == "id" else value.replace("url(#", f"url(#{prefix}")
            element.set(key, renamed)
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": caption}
    return Markup(ElementTree.tostring(root, encoding="unicode"))
