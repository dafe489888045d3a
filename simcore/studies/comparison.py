"""Designs side by side, with common random numbers."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import xarray as xr
from numpy.typing import ArrayLike

from simcore.model.errors import ModelError, error_at
from simcore.model.scalars import describe, read_name
from simcore.model.system import System
from simcore.results.designs import BatchSums, stacked, with_differences
from simcore.results.findings import Findings
from simcore.results.provenance import model_text
from simcore.results.trust import warn_if_untrusted
from simcore.running import options
from simcore.running.designs import run_designs
from simcore.running.request import Request

if TYPE_CHECKING:
    from distributed import Client


def compare(
    systems: Mapping[str, System],
    *,
    mission: float | str | None = None,
    histories: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    period: float | str | None = None,
    confidence: float = 0.95,
    until_failure: bool = False,
    client: "Client | None" = None,
) -> xr.Dataset:
    """Simulate designs with common random numbers for components of the same name.

    Args:
        systems: Two or more designs, by name. The first is the baseline.

    The other arguments are those of ``simulate``.

    Returns:
        The variables of ``simulate``, with one more dimension, ``design``. Each variable of the
        whole system also has a difference, such as ``cost_difference``. That is the design's value
        minus the baseline's, at the mission's end, with its paired interval. The notes say which
        differences are too small for the run to tell from zero.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` compares the designs that had finished.

    Example:
        Repairs of 110 h in place of 10 h take the availability from 0.99 to 0.90:

        >>> def plant(mttr):
        ...     pump = simcore.Component(mtbf="990 h", mttr=mttr)
        ...     return simcore.System(components={"Pump": pump}, structure="Pump")
        >>> designs = {"quick": plant("10 h"), "slow": plant("110 h")}
        >>> result = simcore.compare(designs, mission="5 y", histories=2_000, seed=1)
        >>> print(f"{result.mean_availability_difference.sel(design='slow', stat='value'):.2f}")
        -0.09
    """
    designs = _read_designs(systems, mission, times, period)
    request = Request.read(
        mission=mission,
        histories=histories,
        seed=seed,
        threads=threads,
        times=times,
        period=period,
        confidence=confidence,
        until_failure=until_failure,
        client=client,
    )
    length = _common_mission(designs, mission)
    sums = [BatchSums(one, length or 1.0, request.confidence) for one in designs.values()]
    result = run_designs(
        designs, request, partial(_compared, sums), lambda design, batch: sums[design].add(batch)
    )
    return warn_if_untrusted(result)


def _compared(sums: list[BatchSums], results: Mapping[str, Findings]) -> xr.Dataset:
    names = list(results)
    result = with_differences(stacked(results, {"design": names}), sums[: len(names)])
    models = {f"model_{at}": model_text(own.system) for at, own in enumerate(results.values())}
    return result.assign_attrs(models, baseline=names[0])


def _read_designs(systems: object, mission: object, *other_times: object) -> dict[str, System]:
    if not isinstance(systems, Mapping):
        raise ModelError(f"expected a mapping of names to systems, got {describe(systems)}")
    designs = {
        options.read_option("systems", read_name, name): system for name, system in systems.items()
    }
    if len(designs) < max(len(systems), 2):
        raise error_at(("systems",), "needs two designs or more, each with a name of its own")
    designs = {
        name: options.read_system(one, mission, *other_times) for name, one in designs.items()
    }
    for kind in ("time", "flow"):
        if len(units := {getattr(one, f"{kind}_unit") for one in designs.values()} - {None}) > 1:
            raise ModelError(
                f"the designs count {kind} in different units: {', '.join(sorted(units))}"
            )
    return designs


def _common_mission(designs: Mapping[str, System], mission: object) -> float | None:
    lengths = {name: options.read_mission(system, mission) for name, system in designs.items()}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length or 0:g}" for name, length in lengths.items())
        raise ModelError(f"the missions differ: {listed}. Pass mission= (--mission) to choose one")
    return next(iter(lengths.values()))
