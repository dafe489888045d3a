"""The cluster that ``--scheduler`` names."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from simcore.model.errors import ModelError

if TYPE_CHECKING:
    from distributed import Client


def client_of(
    scheduler: str | None, threads: int | None
) -> AbstractContextManager["Client | None"]:
    if scheduler is None:
        return nullcontext()
    if threads is not None:
        raise ModelError("a cluster's workers have their own threads. Leave out --threads")
    from simcore.running.cluster import connected

    return connected(scheduler)
