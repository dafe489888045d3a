"""From what a user passes to a dask client that can take a run. This module imports no dask."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

from simcore.model.errors import error_at
from simcore.model.scalars import describe

if TYPE_CHECKING:
    from distributed import Client

_SECONDS_TO_ANSWER = 5.0


def read_client(client: object) -> "Client":
    # Whoever holds a client has imported dask already.
    dask = sys.modules.get("distributed")
    if dask is None or not isinstance(client, dask.Client):
        is_reachable = isinstance(client, str) or hasattr(client, "scheduler_address")
        hint = ". Pass dask.distributed.Client(...) of it" if is_reachable else ""
        cause = f"expected a dask.distributed Client, got {describe(client)}{hint}"
        raise error_at(("client",), cause)
    # `asynchronous` is true only inside the client's own loop.
    if client.asynchronous or client._asynchronous:
        raise error_at(("client",), "is asynchronous. Pass one made with asynchronous=False")
    if client.status != "running":
        cause = "has lost its scheduler" if client.status == "connecting" else "is closed"
        raise error_at(("client",), cause)
    return cast("Client", client)


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    """A client of the scheduler at an address. Leaving closes it, and the cluster runs on."""
    try:
        from distributed import Client
    except ImportError:
        cause = "needs dask.distributed, the cluster extra. To add it: pip install distributed"
        raise error_at(("--scheduler",), cause) from None
    try:
        address = _read_address(address)
        # A client would wait forever on a port that accepts the connection and never answers.
        asyncio.run(asyncio.wait_for(_check_scheduler(address), _SECONDS_TO_ANSWER))
        client = Client(address, set_as_default=False)
    except OSError:
        cause = f"no dask scheduler answered at {address} within {_SECONDS_TO_ANSWER:g} s"
        raise error_at(("--scheduler",), cause) from None
    except Exception as error:
        raise error_at(("--scheduler",), f"cannot connect to {address}: {error}") from None
    with client:
        yield client


def _read_address(address: str) -> str:
    from distributed.comm.addressing import get_address_host_port

    try:
        host, port = get_address_host_port(address.strip())
    except (ValueError, NotImplementedError):
        host, port = "", 0
    if not host or not 0 < port < 1 << 16:
        raise ValueError("expected an address such as tcp://HOST:8786")
    return address.strip()


async def _check_scheduler(address: str) -> None:
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as peer:
        kind = (await peer.identity())["type"]
    if kind in ("Worker", "Nanny"):
        raise ValueError(f"that is a dask {kind.lower()}, not the scheduler")
