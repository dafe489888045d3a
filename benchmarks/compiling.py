"""How long each kernel takes to compile, in a new process with an empty cache.

python -m benchmarks.compiling [--keep]
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[1]

_ENTRY = re.compile(r"^@entry.*?^def (\w+)", re.M | re.S)
_COMPILE = """
import time
from simcore.compiler.cache import load
from {module} import {name} as kernel
start = time.perf_counter()
load(kernel, lambda: None)
print(time.perf_counter() - start)
"""


def _kernels() -> list[tuple[str, str]]:
    return [
        (".".join(path.relative_to(ROOT).with_suffix("").parts), name)
        for path in sorted((ROOT / "simcore" / "solvers").rglob("*.py"))
        for name in _ENTRY.findall(path.read_text("utf-8"))
    ]


def _row(kernel: tuple[str, str], **environment: str) -> str:
    module, name = kernel
    command = sys.executable, "-c", _COMPILE.format(module=module, name=name)
    seconds = float(subprocess.check_output(command, env=os.environ | environment))
    return f"| {module.split('.')[2]} | `{name}` | {seconds:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--keep", action="store_true", help="fill the usual cache, on all cores")
    is_kept = parser.parse_args().keep
    print("| kernel | entry | seconds |\n|---|---|---|")
    if is_kept:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            print(*pool.map(_row, _kernels()), sep="\n")
        return
    for kernel in _kernels():
        with tempfile.TemporaryDirectory() as cache:
            print(_row(kernel, NUMBA_CACHE_DIR=cache), flush=True)


if __name__ == "__main__":
    main()
