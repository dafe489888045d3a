"""A result as the sheets of a workbook: one for each set of dimensions, with numbers as numbers."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

Sheets = dict[str, list[list[Any]]]

LONGEST_CELL = 30_000  # Excel holds 32,767 characters
_STATS = {"value": "", "se": " se", "low": " low", "high": " high"}


def estimate_sheets(result: "xr.Dataset") -> Sheets:
    """Those of the whole system come first, with a row for each variable."""
    groups: dict[tuple[str, ...], list[str]] = {(): []}
    for name, variable in result.items():
        along = tuple(str(dimension) for dimension in variable.dims if dimension != "stat")
        groups.setdefault(along, []).append(str(name))
    whole = [
        [name, *result[name].sel(stat=list(_STATS)).values.tolist(), *_about(result[name])]
        for name in groups.pop(())
    ]
    sheets: Sheets = (
        {"System": [["variable", *_STATS, "units", "meaning"], *whole]} if whole else {}
    )
    shared = set.intersection(*map(set, groups)) if groups and not whole else set()
    for along, names in sorted(groups.items(), key=lambda group: len(group[0])):
        # A sweep's paths are on every sheet, and too long for a title.
        own = [dimension for dimension in along if dimension not in shared]
        sheets[f"By {' and '.join(own)}" if own else "System"] = _rows_along(result, along, names)
    meanings = ([name, *_about(variable)] for name, variable in result.items())
    return {**sheets, "Variables": [["variable", "units", "meaning"], *meanings]}


def _rows_along(result: "xr.Dataset", along: tuple[str, ...], names: list[str]) -> list[list[Any]]:
    header, columns = [_heading(name, result[name]) for name in along], []
    for name in names:
        ordered = result[name].transpose("stat", *along)
        for stat, suffix in _STATS.items():
            header.append(f"{name}{suffix}" if suffix else _heading(name, result[name]))
            columns.append(ordered.sel(stat=stat).values.ravel().tolist())
    labels = product(*(result[dimension].values.tolist() for dimension in along))
    return [header, *([*at, *row] for at, *row in zip(labels, *columns, strict=True))]


def _about(variable: "xr.DataArray") -> list[str]:
    unit = str(variable.attrs.get("units", ""))
    return ["" if unit == "1" else unit, str(variable.attrs.get("long_name", ""))]


def _heading(name: str, variable: "xr.DataArray") -> str:
    unit, _ = _about(variable)
    return f"{name} ({unit})" if unit else name


def attribute_sheets(attrs: Mapping[Any, Any]) -> Sheets:
    """The notes, the run's settings, and each model with a row for each line of its file."""
    models = {key: text for key, text in attrs.items() if key.split("_")[0] == "model" and text}
    settings = [
        [key, cell]
        for key, value in attrs.items()
        if key not in models and key != "notes"
        for cell in _cells(value)
    ]
    texts = {"Notes": attrs.get("notes", "")} | {
        key.capitalize().replace("_", " "): text for key, text in models.items()
    }
    return {
        "Run": [["attribute", "value"], *settings],
        **{
            title: [[title.lower()], *([cell] for cell in _cells(text))]
            for title, text in texts.items()
            if text
        },
    }


def _cells(value: Any) -> Iterator[Any]:
    """A spreadsheet keeps 15 digits, and a seed or a count of cut sets can have more."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15):
        yield value
        return
    for line in str(value).split("\n"):
        yield from (line[at : at + LONGEST_CELL] for at in range(0, len(line), LONGEST_CELL))
