"""The gates that a structure is made of. A node is true while it is failed."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class AtLeast:
    """Failed while at least ``failed`` inputs are."""

    inputs: tuple[int, ...]
    failed: int


@dataclass(frozen=True, slots=True)
class Parity:
    """Failed while the number of failed inputs is odd (xor), or even (not)."""

    inputs: tuple[int, ...]
    odd: bool


@dataclass(frozen=True, slots=True)
class Network:
    """Failed while no working links join junction 0 to ``sink``. Input i is link i."""

    inputs: tuple[int, ...]
    ends: tuple[tuple[int, int], ...]
    sink: int


Gate = AtLeast | Parity | Network
