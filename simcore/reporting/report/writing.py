"""From a result to its page, and to the file."""

import os
import re

import jinja2
import xarray as xr
from markupsafe import Markup, escape

from simcore.formats.files import FilePath, as_path, replacing
from simcore.formats.netcdf import load_result
from simcore.formats.results import REPORT_SUFFIXES
from simcore.model.errors import ModelError
from simcore.reporting.plain_text import plain
from simcore.reporting.report.content import content_of
from simcore.reporting.report.subject import Subject
from simcore.reporting.rows import EXACT_ROW

_EXPONENT_FORM = re.compile(r"\b\d{1,3}(\.\d+)?e-\d+")
_VIEW_BOX = re.compile(r'viewBox="\S+ \S+ (?P<width>\S+) ')


def report(result: xr.Dataset | FilePath, path: FilePath) -> None:
    """Write one HTML file that tells a result to a manager or an auditor. It works offline.

    Args:
        result: What ``simulate``, ``exact``, ``compare`` or ``sweep`` gave, or the path of a
            saved result or a checkpoint.
        path: The file to write, whose name ends in .html. It is replaced whole or not at all.

    Raises:
        ModelError: The result is of another kind, or a file cannot be read or written.
    """
    path = as_path(path)
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise ModelError(f"{path}: the name of a report must end in {' or '.join(REPORT_SUFFIXES)}")
    if isinstance(result, str | os.PathLike):
        if os.path.realpath(as_path(result)) == os.path.realpath(path):
            raise ModelError(f"{path}: this is the result itself. Give the report another name")
        result = load_result(result)
    subject = Subject.read(result)
    with replacing(path) as draft:
        draft.write_bytes(_template().render(content_of(subject)).encode())


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("simcore.reporting.report", "templates"),
        autoescape=True,
        finalize=_visible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"width": _width, "unbroken": _unbroken}
    return environment.get_template("page.html", globals={"EXACT_ROW": EXACT_ROW})


def _visible(value: object) -> object:
    """Escaping leaves control characters, and those that reorder the text around them."""
    return value if isinstance(value, Markup) else "\n".join(map(plain, str(value).split("\n")))


def _unbroken(text: str) -> Markup:
    """A browser would end a line inside 8.67e-10, and leave a number that reads as 8.67."""
    html = str(escape(_visible(text)))
    return Markup(_EXPONENT_FORM.sub(r'<span class="number">\g<0></span>', html))


def _width(svg: str) -> int:
    found = _VIEW_BOX.search(svg)
    return round(float(found["width"])) if found else 0
