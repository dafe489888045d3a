"""The API reference has every public name, and the examples in its docstrings run."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import analytic
import simcore

API_PAGES = Path(__file__).parents[1] / "docs/reference/api"
DIRECTIVE = re.compile(r"^\.\. (?:auto\w+|py:data):: (\S+)$", re.M)
MODULES = {module.__name__: module for module in (simcore, simcore.plot, analytic)}
PUBLIC = {
    f"{prefix}.{name}": getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
}
WITH_EXAMPLES = [name for name, public in PUBLIC.items() if ">>>" in (public.__doc__ or "")]


def test_the_reference_has_every_public_name():
    pages = "".join(page.read_text(encoding="utf-8") for page in API_PAGES.glob("*.md"))
    listed = set(DIRECTIVE.findall(pages))
    whole = listed & MODULES.keys() - {"simcore"}
    assert [n for n in PUBLIC if n not in listed and n.rpartition(".")[0] not in whole] == []


def test_every_public_name_has_a_docstring():
    """Sphinx would leave it out of its module's page without a word."""
    assert [name for name, public in PUBLIC.items() if not inspect.getdoc(public)] == []


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_of_a_docstring_run(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = {"simcore": simcore, "analytic": analytic}
    examples = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    assert doctest.DocTestRunner(verbose=False).run(examples).failed == 0


def test_the_main_functions_have_examples():
    main = (
        "System load save load_result simulate exact validate timeline compare sweep cut_sets "
        "importance fit indicators best_replacement report draw"
    )
    assert {f"simcore.{name}" for name in main.split()} <= set(WITH_EXAMPLES)
