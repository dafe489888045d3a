"""The options of a run, checked once."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from simcore.formats.files import FilePath, as_path
from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.scalars import read_flag
from simcore.running import options
from simcore.running.methods import DEFAULT_HISTORIES, Method, read_method
from simcore.running.threads import available_cores

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class Request:
    """The mission, the times, the period and the target are checked against each model."""

    mission: float | str | None
    histories: int
    """The most to run. A precision or a time cap may end the run sooner."""
    seed: int
    is_count_default: bool
    """Nothing was said about the length of the run."""
    is_seed_drawn: bool
    threads: int
    times: int | ArrayLike | None
    period: float | str | None
    confidence: float
    until_failure: bool
    precision: float | None
    target: str | None
    max_seconds: float | None
    method: Method
    client: "Client | None"
    checkpoint: Path | None

    @classmethod
    def read(
        cls,
        *,
        mission: float | str | None,
        histories: int | None,
        seed: int | None,
        threads: int | None,
        times: int | ArrayLike | None,
        confidence: float,
        until_failure: bool,
        client: "Client | None",
        period: float | str | None = None,
        precision: float | None = None,
        target: str | None = None,
        max_seconds: float | str | None = None,
        method: str = "plain",
        checkpoint: FilePath | None = None,
    ) -> "Request":
        is_open_ended = precision is not None or max_seconds is not None
        is_count_default = histories is None and not is_open_ended
        if histories is None:
            histories = limits.HISTORIES if is_open_ended else DEFAULT_HISTORIES
        if target is not None and precision is None:
            raise error_at(("target",), "needs a precision. Pass precision= (--precision) too")
        target = None if target is None else options.read_target(target)
        until_failure = options.read_option("until_failure", read_flag, until_failure)
        chosen = read_method(method)
        if chosen.forces_failures and (until_failure or target == "mttf"):
            cause = "the rare method does not estimate mttf"
            raise error_at(("until_failure" if until_failure else "target",), cause)
        if chosen.forces_failures and period is not None:
            raise error_at(("period",), "the rare method gives no figures by period")
        return cls(
            mission=mission,
            histories=options.read_count("histories", histories, least=1, most=limits.HISTORIES),
            seed=options.read_seed(seed),
            is_count_default=is_count_default,
            is_seed_drawn=seed is None,
            threads=_read_threads(threads, has_client=client is not None),
            times=times,
            period=period,
            confidence=options.read_confidence(confidence),
            until_failure=until_failure or target == "mttf",
            precision=None if precision is None else options.read_precision(precision),
            target=target,
            max_seconds=None if max_seconds is None else options.read_seconds(max_seconds),
            method=chosen,
            client=None if client is None else _read_client(client),
            checkpoint=None if checkpoint is None else _read_checkpoint(checkpoint),
        )

    @property
    def history_cap(self) -> int | None:
        return self.histories if self.histories < limits.HISTORIES else None


def _read_threads(threads: int | None, *, has_client: bool) -> int:
    if threads is None:
        return min(available_cores(), limits.THREADS)
    if has_client:
        raise error_at(
            ("threads",), "a cluster's workers have their own. Leave out threads or the cluster"
        )
    return options.read_count("threads", threads, least=1, most=limits.THREADS)


def _read_client(client: object) -> "Client":
    from simcore.running.cluster.client import read_client

    return read_client(client)


def _read_checkpoint(path: FilePath) -> Path:
    return options.read_option("checkpoint", lambda _: as_path(path), path)
