"""How the kernels are compiled. Nothing here knows about reliability.

This package uses Numba's private interfaces, which docs/background/numba.md lists.
Importing any part of it first checks that the installed Numba is one that it was tested with.
"""

import re
from importlib import import_module

SUPPORTED = {"numba": ((0, 68), (0, 69)), "llvmlite": ((0, 50), (0, 51))}
"""The oldest minor version that works, and the first that is untested, as in pyproject.toml."""


def _obstacle() -> str | None:
    for name, (oldest, untested) in SUPPORTED.items():
        wanted = "{}>={}.{},<{}.{}".format(name, *oldest, *untested)
        try:
            found = import_module(name).__version__
        except Exception as error:  # A broken install can raise anything.
            cause = " ".join(str(error).split())
            return f'{name} cannot be imported ({cause}). Run: pip install "{wanted}"'
        if not oldest <= tuple(map(int, re.findall(r"\d+", found)[:2])) < untested:
            return f'{name} {found} is not supported. Run: pip install "{wanted}"'
    if import_module("numba").config.DISABLE_JIT:
        return "NUMBA_DISABLE_JIT is set, and the kernels run only compiled. Unset it"
    return None


if _found := _obstacle():
    # The command line knows this error by its name.
    raise ImportError(f"simcore cannot simulate: {_found}", name="numba")
