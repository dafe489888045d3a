"""The cluster's counterpart of ``threads.run_chunks``."""

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from simcore.model.errors import error_at
from simcore.running.cluster.packing import pack_model
from simcore.solvers.compiled_model import Job, Machine
from simcore.solvers.totals import Totals

if TYPE_CHECKING:
    from distributed import Client


def run_chunks_on(
    client: "Client", machine: Machine, job: Job, chunks: Iterator[range]
) -> Generator[Totals, None, None]:
    """The totals of each chunk in turn. Closing the iterator clears the run off the cluster."""
    from simcore.running.cluster.dispatch import Dispatcher

    try:
        with closing(Dispatcher(client, pack_model(machine, job), job, chunks)) as dispatcher:
            for reply in dispatcher.replies():
                for packed in reply.chunks:
                    yield packed.unpacked(machine)
                if reply.error is not None:
                    raise reply.error
    except Exception as error:
        if client.status != "running" or isinstance(error, ConnectionError):
            raise error_at(("client",), "lost its scheduler during the run") from None
        raise
