"""Makes the site's navigation from the links of the index pages, which so need no directives."""

import posixpath
import re

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

LINK_TO_PAGE = re.compile(r"\]\(([\w./-]+)\.md\)")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_contents)
    app.connect("env-get-outdated", indexes)
    return {"parallel_read_safe": True}


def indexes(app: Sphinx, env: BuildEnvironment, *_: set[str]) -> list[str]:
    """These are read again by every build, since a page may have been added beside them."""
    return [page for page in env.found_docs if page.endswith("/index")]


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """An index holds the pages that it links to, in that order, then the others of its folder.

    A page outside the four parts is in no index, and Sphinx warns of it.
    """
    folder, name = posixpath.split(page)
    if name != "index":
        return
    links = LINK_TO_PAGE.findall(source[0])
    linked = dict.fromkeys(posixpath.normpath(f"{folder}/{link}") for link in links)
    if page == app.config.root_doc:
        parts = [one for one in linked if one.endswith("/index")]
        source[0] += toctree([*parts, "README", "CONTRIBUTING"], ":hidden:")
        return
    own = {one for one in app.env.found_docs - {page} if one.startswith(f"{folder}/")}
    source[0] += toctree([one for one in linked if one in own], ":hidden:")
    if others := sorted(own - linked.keys()):
        source[0] += "\n## More\n" + toctree(others, ":maxdepth: 1")


def toctree(pages: list[str], option: str) -> str:
    entries = ("Overview </README>" if page == "README" else f"/{page}" for page in pages)
    return "\n".join(["", "```{toctree}", option, *entries, "```", ""])
