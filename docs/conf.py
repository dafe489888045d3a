"""How Sphinx builds the site. CONTRIBUTING.md has the command.

The source is the whole checkout, so a relative link means the same in the site as on a forge.
"""

import sys
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

import simcore

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "simcore"
release = simcore.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "navigation", "fields"]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**.md"]
exclude_patterns = [".*", "build"]

myst_heading_anchors = 4
lexers["csv"] = TextLexer()

default_role = "literal"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
# Written out, types such as ArrayLike fill a screen. The docstrings say what each argument takes.
autodoc_typehints = "none"
napoleon_numpy_docstring = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"simcore {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_site/site.css"]
html_css_files = ["site.css"]
templates_path = ["_site"]
html_additional_pages = {"index": "redirect.html"}
