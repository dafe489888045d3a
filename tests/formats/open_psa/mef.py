"""Small Open-PSA files, and the answers that SCRAM gives for them."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import simcore
from simcore.formats.open_psa import read
from tests.support import at_end, value_of

TIME = "<system-mission-time/>"
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def xml(tag, /, *children, **attributes):
    """An element. A number among its children is a <float>."""
    inner = "".join(c if isinstance(c, str) else f'<float value="{c!r}"/>' for c in children)
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{listed}>{inner}</{tag}>"


def events(*names):
    return [xml("event", name=name) for name in names]


def gate(name, formula, **attributes):
    return xml("define-gate", formula, name=name, **attributes)


def basic(name, expression, **attributes):
    return xml("define-basic-event", expression, name=name, **attributes)


def tree(*definitions, name="Plant"):
    return xml("define-fault-tree", *(f"\n{line}" for line in definitions), name=name)


def model(*definitions):
    """A file with one tree, whose first definition is on line 2."""
    return xml("opsa-mef", tree(*definitions))


def one_event(expression, *others):
    return model(gate("Top", *events("A")), basic("A", expression), *others)


def saved(folder, text, name="model.xml"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def opened(folder, text, top=None):
    return read(saved(folder, text), top)[0]


def probability(system, **options):
    return float(value_of(at_end(simcore.exact(system, **options).unavailability)))


def scram_probability(path, mission=8760):
    command = ["scram", "--ccf", "1", "--probability", "1", "--mission-time", str(mission), path]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    [result] = ElementTree.fromstring(done.stdout).iter("sum-of-products")
    return float(result.get("probability"))
