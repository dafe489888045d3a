"""Comparisons and sweeps as pages of text."""

from itertools import product

import xarray as xr

from simcore.cli.digits import Estimate, exactly
from simcore.cli.summary import estimate_of, heading, percent, remarks, with_margin, with_unit
from simcore.cli.tables import paragraph, table

_SHOWN = ("mean_availability", "reliability", "failures", "mdt", "mttf", "cost")
_SWEPT = ("mean_availability", "failures", "cost")


def comparison_page(result: xr.Dataset) -> str:
    final = result.isel(time=-1)
    baseline, *others = result["design"].values.tolist()
    shown = [name for name in _SHOWN if name in final and final[name].notnull().any()]
    rows = [
        [with_unit(name, final[name]), *map(with_margin, final[name].transpose("design", ...))]
        for name in shown
    ]
    sections = [heading(result, "Designs compared"), table(["", baseline, *others], rows)]
    for design in others:
        rows = []
        for name in (name for name in shown if f"{name}_difference" in final):
            gap = estimate_of(final[f"{name}_difference"].sel(design=design))
            rows.append([with_unit(name, final[name]), str(gap), gap.interval(), _verdict(gap)])
        interval = f"{percent(result.attrs['confidence'])} interval"
        sections.append(
            paragraph(f"{design}, less {baseline}:")
            + "\n"
            + table(["", "difference", interval, ""], rows)
        )
    return "\n\n".join(
        filter(None, [*sections, remarks("Note", result.attrs["notes"].splitlines())])
    )


def _verdict(gap: Estimate) -> str:
    return "higher" if gap.low > 0 else "lower" if gap.high < 0 else "cannot tell"


def points_of(result: xr.Dataset) -> list[dict[str, object]]:
    paths = result.attrs["parameters"].splitlines()
    values = (result[path].values.tolist() for path in paths)
    return [dict(zip(paths, point, strict=True)) for point in product(*values)]


def choose(result: xr.Dataset, target: float | None) -> tuple[dict[str, object] | None, list[str]]:
    """The cheapest point that meets the target, if there is one, and what to say about it."""
    points = points_of(result)

    def read(name: str, point: dict[str, object]) -> Estimate:
        return estimate_of(result[name].sel(point))

    fit = [point for point in points if read("mean_availability", point).value >= (target or 0)]
    if not fit:
        return None, [f"No choice reaches a mean availability of {target}."]
    priced = [point for point in fit if "cost" in result and read("cost", point).value >= 0]
    if not priced:
        return None, ["The model has no costs, so no choice is marked as the cheapest."]
    best = min(priced, key=lambda point: read("cost", point).value)
    condition = f" with a mean availability of {target} or more" if target else ""
    words = [f"Cheapest{condition}: {_spell(best)}."]
    if target and read("mean_availability", best).low < target:
        words.append(
            "Its interval also has values under the target. Run more histories to be sure."
        )
    close = [p for p in priced if p is not best and read("cost", p).low <= read("cost", best).high]
    if close:
        words.append(
            f"{len(close)} more cost the same within the errors. simcore compare is sharper."
        )
    return best, words


def sweep_page(result: xr.Dataset, title: str, target: float | None) -> str:
    best, words = choose(result, target)
    paths = result.attrs["parameters"].splitlines()
    shown = [name for name in _SWEPT if name in result]
    rows = []
    for point in points_of(result):
        meets = target and estimate_of(result["mean_availability"].sel(point)).value >= target
        mark = "cheapest" if point == best else "meets" if meets else ""
        cells = [with_margin(result[name].sel(point)) for name in shown]
        rows.append([", ".join(map(_value, point.values())), *cells, mark])
    header = [
        ", ".join(path.rpartition(".")[2] for path in paths),
        *(with_unit(n, result[n]) for n in shown),
        "",
    ]
    sections = [heading(result, title), table(header, rows), "\n".join(map(paragraph, words))]
    return "\n\n".join(
        filter(None, [*sections, remarks("Note", result.attrs["notes"].splitlines())])
    )


def _value(value: object) -> str:
    return exactly(value) if isinstance(value, float) else str(value)


def _spell(point: dict[str, object]) -> str:
    return ", ".join(f"{path}={_value(value)}" for path, value in point.items())
