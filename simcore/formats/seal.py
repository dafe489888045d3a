"""A line with a checksum, after a netCDF file's end, where other readers do not look.

HDF5 checks little of what it reads: a damaged file can give it other numbers, or an endless loop.
"""

import hashlib
import re
from pathlib import Path

from simcore.model.errors import ModelError, Problem

LONGEST_SEAL = 128
_SEAL = re.compile(rb"\nsimcore (checkpoint|result) (\d{1,9}) sha256 ([0-9a-f]{64})\n\Z")


def sealed(content: bytes, kind: str, version: int) -> bytes:
    digest = hashlib.sha256(content).hexdigest()
    return content + f"\nsimcore {kind} {version} sha256 {digest}\n".encode()


def is_sealed(content: bytes, path: Path, kind: str, newest: int) -> bool:
    """Whether it has the seal of this kind of file. One that is damaged or too new is refused."""
    seal = _SEAL.search(content[-LONGEST_SEAL:])
    if not seal or seal[1].decode() != kind:
        return False
    check_version(version := int(seal[2]), path, kind, newest)
    if sealed(content[: -len(seal[0])], kind, version) != content or not version:
        raise refusal(path, f"the {kind} is damaged: its content does not match its checksum")
    return True


def check_version(version: int, path: Path, kind: str, newest: int) -> None:
    if version > newest:
        raise refusal(
            path,
            f"the {kind} is in format {version}, and this simcore reads format {newest}. "
            "Upgrade simcore",
        )


def refusal(path: Path, cause: str) -> ModelError:
    return ModelError(Problem(cause, place=str(path)))
