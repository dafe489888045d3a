"""The arguments and options that commands share."""

from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Any

import typer

from simcore.model.units import has_unit

_MOST_DIGITS = 100


def _number(text: object) -> Decimal:
    try:
        number = Decimal(str(text))
    except InvalidOperation:
        hint = ". Write decimals with a point, and thousands as 1_000" if "," in str(text) else ""
        raise typer.BadParameter(f"expected a number, got {text!r}{hint}") from None
    if not number.is_finite():
        raise typer.BadParameter(f"expected a finite number, got {text!r}")
    if number.adjusted() > _MOST_DIGITS:
        raise typer.BadParameter(f"{text!r} is too large")
    return number


def _real_number(text: object) -> float:
    return float(_number(text))


def _not_negative(text: object) -> float:
    if (number := _real_number(text)) < 0:
        raise typer.BadParameter(f"must be at least 0, got {number:g}")
    return number


def _whole_number(text: object) -> int:
    """Read 1000000, 1_000_000 or 1e6, with no detour through a float to round a long seed."""
    number = _number(text)
    if number != number.to_integral_value():
        raise typer.BadParameter(f"expected a whole number, got {text!r}")
    return int(number)


def _share(text: object) -> float:
    """Read 0.01 or 1%."""
    written = str(text).strip()
    return float(_number(written[:-1]) / 100) if written.endswith("%") else _real_number(text)


def _time(text: object) -> float | str:
    """One with a unit stays text, until the model says what to convert it to."""
    return str(text).strip() if has_unit(text) else _real_number(text)


def _points_or_times(text: str) -> int | list[float | str]:
    if "," in text or has_unit(text):
        return [_time(time) for time in text.rstrip(", ").split(",")]
    return _whole_number(text)


def _whole(description: str) -> Any:
    return typer.Option(parser=_whole_number, metavar="N", help=description)


def _real(metavar: str, description: str) -> Any:
    return typer.Option(parser=_real_number, metavar=metavar, help=description)


def _timed(description: str, metavar: str = "TIME") -> Any:
    return typer.Option(parser=_time, metavar=metavar, help=description)


def _output(description: str) -> Any:
    return typer.Option("--output", "-o", metavar="FILE", readable=False, help=description)


# With readable=False the loader, not typer, says what is wrong with a file.
ModelFile = Annotated[Path, typer.Argument(readable=False, help="A model file.")]
ModelFiles = Annotated[list[Path], typer.Argument(readable=False, help="Model files.")]
SavedResult = Annotated[Path, typer.Argument(readable=False, help="A .nc result or a checkpoint.")]
Top = Annotated[
    str | None, typer.Option(metavar="NAME", help="The gate or block to take as the system.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a value, such as crews.mechanics=2."),
]
Choices = Annotated[
    list[str],
    typer.Option(metavar="PATH=A,B,...", help="The values to try, such as crews.mechanics=1,2,3."),
]
TargetAvailability = Annotated[
    float | None,
    _real(
        "SHARE",
        "Mark the cheapest choice that reaches this production availability or, in a model with "
        "no production, this mean availability.",
    ),
]

Mission = Annotated[
    Any,  # typer takes no unions
    _timed("The length of a history, in place of the file's: 8760 or '20 y'."),
]
Histories = Annotated[int, _whole("How many histories: 1000000, 1_000_000 or 1e6.")]
HistoriesOrCap = Annotated[
    int | None,
    _whole(
        "How many histories: 1000000, 1_000_000 or 1e6. Without it, 100,000. "
        "With --precision or --max-seconds, it is a cap."
    ),
]
EnoughHistories = Annotated[
    int | None, _whole("How many histories. Without it, a million, or fewer if they are long.")
]
History = Annotated[int, _whole("Which history of that seed's run, counted from 0.")]
Seed = Annotated[int | None, _whole("Fixes the result. Without it, one is drawn and shown.")]
Threads = Annotated[int | None, _whole("How many threads. Without it, one for each core.")]
Confidence = Annotated[float, _real("LEVEL", "The confidence level of the intervals.")]
Times = Annotated[
    Any,
    typer.Option(
        parser=_points_or_times,
        metavar="N|T,T,...",
        help="The curves' times: a number of points, or a list such as 100,500.",
    ),
]
Period = Annotated[
    Any,
    _timed("Give figures for each period of this length. Without it, for each year."),
]
UntilFailure = Annotated[
    bool,
    typer.Option("--until-failure", help="Carry each history on to its first failure, for MTTF."),
]
Precision = Annotated[
    float | None,
    typer.Option(
        parser=_share,
        metavar="SHARE",
        help="Run until the interval's half-width is this share of the value: 1% or 0.01.",
    ),
]
Target = Annotated[
    str | None,
    typer.Option(
        metavar="VARIABLE",
        help="What --precision is about. Without it, lost_production if there is production, else "
        "mean_unavailability, or unreliability if nothing is repaired.",
    ),
]
MaxSeconds = Annotated[Any, _timed("Stop after simulating for this long.", "SECONDS")]
Checkpoint = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", readable=False, help="Save the run to this file, and resume from it."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on the Dask cluster that has this scheduler."),
]

RunMethod = Annotated[
    str, typer.Option(metavar="NAME", help="plain, or rare for failures that plain never sees.")
]

MaxOrder = Annotated[int | None, _whole("The most components in a cut set.")]
Limit = Annotated[int | None, _whole("The most cut sets to list. Without it, a table has 20.")]
OnlyCount = Annotated[bool, typer.Option("--count", help="Print only how many there are.")]

All = Annotated[bool, typer.Option("--all", help="Print every table, and not just one screen.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")]
ResultFile = Annotated[Path | None, _output("Also write the whole result, to .nc, .csv or .xlsx.")]
ReportFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", readable=False, help="Also write a report, to .html."),
]
TableFile = Annotated[Path | None, _output("Also write the table, to .csv or .xlsx.")]
DiagramFile = Annotated[Path, _output("The .svg file to write.")]
MostBoxes = Annotated[int | None, _whole("How many boxes to draw before the rest is folded.")]

Shape = Annotated[float | None, _real("BETA", "The shape of a Weibull law.")]
Scale = Annotated[Any, _timed("Its scale.", "ETA")]
Location = Annotated[Any, _timed("Its location.", "GAMMA")]
FailureSurcharge = Annotated[
    float | None,
    typer.Option(
        parser=_not_negative,
        metavar="R",
        help="What a failure adds to the cost, over a planned replacement's cost.",
    ),
]
PlannedCost = Annotated[float | None, _real("COST", "The cost of a planned replacement.")]
FailureCost = Annotated[float | None, _real("COST", "The whole cost of one after a failure.")]

LawName = Annotated[
    str,
    typer.Option(help="exponential, weibull, weibull3, lognormal, normal, gamma, power or best."),
]
Method = Annotated[str, typer.Option(help="mle (maximum likelihood) or rank (regression).")]
Fix = Annotated[
    list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold a parameter. Repeatable.")
]
Step = Annotated[Any, _timed("The step of --rounded. By default, that of the ties.")]
Ranks = Annotated[str | None, typer.Option(help="The plotting positions: median, mean or raw.")]
Regress = Annotated[str | None, typer.Option(help="The axis of a rank regression: y or x.")]
