"""``simcore show``."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import simcore
from simcore.cli import options
from simcore.cli.outputs import Outputs
from simcore.model.errors import ModelError

if TYPE_CHECKING:
    import xarray as xr


def show(
    file: options.SavedResult,
    everything: options.All = False,
    as_json: options.Json = False,
    output: options.ResultFile = None,
    report: options.ReportFile = None,
) -> None:
    """Print a saved result, or the result so far of a checkpoint."""
    from simcore.formats import results

    outputs = Outputs(as_json, output, report)
    outputs.check(file, called="result")
    result = simcore.load_result(file)
    is_validation = "comparison" in result.dims
    if not is_validation and any("stat" not in each.dims for each in result.values()):
        raise ModelError(f"{file}: there is no table for this result. Use simcore.load_result")
    document = results.validation_document if is_validation else results.result_document
    title = result.attrs.get("name") or ("" if "baseline" in result.attrs else file.name)
    if page := _page_of_other_study(result, title, file, everything):
        return outputs.present(result, title, page, document)

    from simcore.cli.result_page import result_page
    from simcore.reporting.summary_sheets import summary_sheets
    from simcore.results.provenance import system_of_result

    system = cache(partial(system_of_result, result))  # JSON and netCDF need no model.
    return outputs.present(
        result,
        title,
        lambda: result_page(result, system(), title=title, everything=everything),
        summary=lambda: summary_sheets(result, system()),
    )


def _page_of_other_study(
    result: "xr.Dataset", title: str, file: Path, everything: bool
) -> Callable[[], str] | None:
    """That of the command that made the result. None for ``run`` and ``exact``."""
    from simcore.cli import indicator_tables, pages

    periods = everything and "period" in result.dims
    if "comparison" in result.dims:
        return partial(pages.verdict_page, result, file)
    if "baseline" in result.attrs:
        return partial(pages.comparison_page, result, periods=periods)
    if "parameters" in result.attrs:
        return partial(pages.sweep_page, result, title, periods=periods)
    if "reading" in result.attrs:
        return partial(indicator_tables.report, result, file.name)
    return None
