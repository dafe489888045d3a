"""The files that <include> and <xi:include> name. Only local files are read."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from simcore.formats.open_psa.xml_tree import ROOTS, Element, parse

_REMOTE = re.compile(r"[a-zA-Z][\w+.-]+:|[/\\]{2}")
_WHOLE_FILE = re.compile(r"(xpointer\(/(opsa-mef|\*)(/\*|/node\(\))?\))?")
# Files that each include the next twice would otherwise never end.
_MOST_IN_A_DEFINITION = 1_000


def included_by(include: Element) -> Path:
    is_link = "href" in include.attributes
    name = unquote(include.required("href")) if is_link else include.required("file")
    if _REMOTE.match(name):
        include.refuse(f"only local files are included, by their paths. Got '{name}'")
    pointer = include.attributes.get("xpointer", "")
    if not _WHOLE_FILE.fullmatch(pointer) or include.attributes.get("parse", "xml") != "xml":
        include.refuse("only a whole XML file can be included")
    file = Path(include.source).parent / name.replace("\\", "/")
    if not os.path.isfile(file):  # noqa: PTH113 - pathlib raises on a name that is too long
        include.refuse(f"cannot include '{name}': no such file")
    return file


def expand_includes(definition: Element) -> list[Element]:
    """Put the content of each file that is included in a formula or an expression in its place.

    Returns the includes of files that hold definitions, which belong beside this one.
    """
    beside, expanded = [], 0
    holders = [definition]
    while holders:
        holder = holders.pop()
        waiting, holder.children = holder.children[::-1], []
        while waiting:
            if (child := waiting.pop()).tag != "include":
                holder.children.append(child)
                continue
            if (expanded := expanded + 1) > _MOST_IN_A_DEFINITION:
                child.refuse(
                    f"more than {_MOST_IN_A_DEFINITION:,} includes in one definition. "
                    "Does a file include itself?"
                )
            root = parse(included_by(child))
            content = root.body if root.tag in ROOTS else [root]
            if any(part.tag.startswith("define-") or part.tag == "model-data" for part in content):
                beside.append(child)
            else:
                waiting += reversed(content)
        holders += [child for child in holder.children if child.children]
    return beside
