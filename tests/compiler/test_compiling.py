"""Compiling the kernels in fresh processes."""

import os
import shutil
import subprocess
import sys
from itertools import cycle, product
from pathlib import Path
from random import Random

import simcore
from tests.reference.random_cycles import cycling_model, maintained_model
from tests.reference.random_models import scripted_model, stochastic_model
from tests.reference.random_operations import operated_model
from tests.reference.random_plants import plant_model
from tests.solvers.test_networks import CAPACITIES, CASES, grid, model_of
from tests.support import system_of

RUN = (
    "import simcore;"
    "unit = simcore.System(components={'U': {'reliability': 0.5}}, structure='U');"
    "print(simcore.simulate(unit, seed=1).attrs['histories'])"
)


def test_code_is_cached_outside_an_unwritable_install_until_any_kernel_source_changes(tmp_path):
    package = tmp_path / "site" / "simcore"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(simcore.__file__).parent, package, ignore=ignored)
    # A file in the way keeps even root from writing there.
    for folder in [package, *package.glob("**/")]:
        (folder / "__pycache__").touch()
    settings = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    settings |= {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}

    def compiles():
        run = subprocess.run(
            [sys.executable, "-c", RUN], cwd=package.parent, env=settings, capture_output=True
        )
        assert run.stdout.strip() == b"100000", run.stderr
        return b"compiling" in run.stderr

    assert compiles()
    assert not compiles()
    with (package / "solvers" / "sampling" / "streams.py").open("a") as inlined_elsewhere:
        inlined_elsewhere.write("# changed\n")
    assert compiles()


def test_no_kernel_reads_or_writes_outside_its_tables(tmp_path):
    script = (
        "import simcore; from tests.compiler.test_compiling import run_random_models;"
        "print(run_random_models())"
    )
    # Unoptimised code compiles much sooner, and is checked no less.
    settings = os.environ | {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_OPT": "0",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    root = Path(__file__).parents[2]
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=root, env=settings, capture_output=True
    )
    assert run.stdout.strip() == b"['cycle', 'event', 'lifetime']", run.stderr


def run_random_models():
    kernels = set()
    for seed, repairable in product(range(100), (True, False)):
        build = scripted_model if seed % 2 else stochastic_model
        system = system_of(**build(seed, repairable=repairable))
        kernels.add(simcore.simulate(system, histories=600, seed=1).attrs["kernel"])
        simcore.timeline(system, seed=1)
        if seed < 30:
            cycling = system_of(**(maintained_model if seed % 3 else cycling_model)(seed))
            kernels.add(simcore.simulate(cycling, histories=100, seed=1).attrs["kernel"])
    for seed in range(40):
        plant = system_of(**plant_model(seed, "fixed" if seed % 2 else "shared"))
        simcore.simulate(plant, histories=20, seed=1, period=plant.mission / 3)
        simcore.timeline(plant, seed=1)
        operated = system_of(**operated_model(seed, "shared", production=seed % 2 > 0))
        simcore.simulate(operated, histories=20, seed=1)
    for shape, (kind, directed) in zip(cycle([grid(2, 20), grid(9, 9)]), CASES[1:]):
        network = model_of(shape, Random(1), capacities=CAPACITIES[kind], directed=directed)
        simcore.simulate(network, histories=5, seed=1)
    return sorted(kernels)
