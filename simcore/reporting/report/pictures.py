"""A result's plots, as SVG that can stand together in one page."""

import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Literal
from xml.etree import ElementTree

import matplotlib
import xarray as xr
from markupsafe import Markup
from matplotlib.figure import Figure

from simcore.model.errors import ModelError
from simcore.reporting import plot
from simcore.reporting.report.subject import Subject
from simcore.results.variables import in_words

Draw = Callable[..., object]

# Small, so that its text can still be read at the width of a phone.
_INCHES = (4.9, 3.7)
_SVG_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "simcore",  # The same result gives the same file.
    "svg.image_inline": True,
    "text.usetex": False,
}
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"


def pictures(subject: Subject, exact: xr.Dataset | None) -> list[Markup]:
    """The plots for which the result has what they need."""
    found = []
    for number, (caption, draw) in enumerate(_candidates(subject, exact), start=1):
        try:
            svg = _drawn(draw)
        except ModelError:
            continue
        found.append(_inlined(svg, f"plot{number}-", caption))
    return found


def _candidates(subject: Subject, exact: xr.Dataset | None) -> Iterator[tuple[str, Draw]]:
    """Each with its caption for those who cannot see it."""
    result = subject.result.assign_attrs(name="")  # The page has it at its top.
    if not subject.is_single:
        is_sweep = subject.command == "sweep"
        draw, each = (plot.sweep, "choice") if is_sweep else (plot.comparison, "design")
        for name in (name for name in (subject.leading_variable, "cost") if name in result):
            caption = f"The {in_words(name)} of each {each}"
            yield caption, partial(draw, result, variable=name)
        return
    # On None, each plot would look for it again.
    known: xr.Dataset | Literal[False] = False if exact is None else exact
    if "production_availability" in result:
        yield "The components that lose production", partial(plot.losses, result)
        yield "The failure modes that lose production", partial(plot.losses, result, by="mode")
        yield "The causes of lost production", partial(plot.losses, result, by="cause")
        yield "The mean output", partial(plot.output, result)
        yield "The mean level of each tank", partial(plot.tank_level, result)
    if subject.mission:
        yield "The probability of no failure so far", partial(plot.reliability, result, exact=known)
    if subject.mission and subject.is_maintained:
        yield "The probability of being up", partial(plot.availability, result, exact=known)
    yield "The system failures in each phase", partial(plot.phases, result)
    yield "The components that take the system down", partial(plot.criticality, result)
    if subject.mission:
        yield "The components that cause the down time", partial(plot.culprits, result)
        yield "Down time, from good missions to bad ones", partial(plot.downtime, result)
        yield "Cost, from good missions to bad ones", partial(plot.cost, result)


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
