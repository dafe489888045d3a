"""The files and the command that give a result's numbers again."""

import base64
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from simcore.formats.model_file import read_label
from simcore.formats.yaml_writer import as_line
from simcore.model.changes import changed
from simcore.model.errors import ModelError
from simcore.model.system import System
from simcore.reporting.design_tables import points_of, spell_point
from simcore.reporting.report.quoting import command_lines
from simcore.reporting.report.subject import Subject
from simcore.running.options import read_period, read_times

_MOST_LETTERS = 300_000
# Windows keeps some names for devices, whatever their suffix.
_FIT_FOR_A_FILE = re.compile(
    r"(?!(?:aux|con|nul|prn|com\d|lpt\d)$)[a-z0-9][\w-]{0,60}", re.ASCII | re.IGNORECASE
)


@dataclass(frozen=True)
class Reproduction:
    files: dict[str, str]
    """The text of each model, by the name under which the command looks for it."""
    command: str
    remarks: list[str]
    command_for_cmd: str = ""
    """For cmd.exe, if it would misread the other."""

    @property
    def archive(self) -> str:
        """For texts that would swell the page, a link that holds them as a zip file."""
        if sum(map(len, self.files.values())) <= _MOST_LETTERS:
            return ""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, text in self.files.items():
                # A ZipInfo has a fixed date, so the same result gives the same page.
                archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
        return f"data:application/zip;base64,{base64.b64encode(buffer.getvalue()).decode()}"


def reproduction(subject: Subject) -> Reproduction:
    names = _file_names(subject)
    pairs = zip(names, subject.designs, strict=True)
    files = {name: design.text for name, design in pairs if design.text}
    if len(files) < len(names):
        obstacle = "a law of the user's own, which no file can hold"
    elif subject.command == "sweep" and not variants(subject):
        obstacle = "values that no file can hold"
    else:
        # Ctrl-C can leave a comparison with its baseline alone.
        name = "run" if subject.command == "compare" and len(names) == 1 else subject.command
        words = ["simcore", name, *names, *_options(subject)]
        command, for_cmd = command_lines(words)
        return Reproduction(files, command, list(_remarks(subject.result)), for_cmd)
    remark = (
        f"No command gives this result, since it has {obstacle}. Run the Python program that "
        "made it again, with the settings above."
    )
    return Reproduction(files, "", [remark])


def variants(subject: Subject) -> dict[str, System]:
    """The model at each point of a sweep, or nothing if the labels do not bring them back."""
    if (system := subject.system) is None:
        return {}
    try:
        return {
            spell_point(point): changed(system, {k: _value(v) for k, v in point.items()})
            for point in points_of(subject.result)
        }
    except ModelError:
        return {}


def _file_names(subject: Subject) -> list[str]:
    if subject.command != "compare":
        return ["model.yaml"]
    names = [design.name for design in subject.designs]
    are_distinct = len({name.lower() for name in names}) == len(names)
    if not (are_distinct and all(map(_FIT_FOR_A_FILE.fullmatch, names))):
        names = [f"design{number}" for number in range(1, len(names) + 1)]
    return [f"{name}.yaml" for name in names]


def _options(subject: Subject) -> Iterator[str]:
    """The stored model already has the effect of any --set and --top."""
    result, attrs = subject.result, subject.result.attrs
    for path in attrs.get("parameters", "").splitlines():
        yield from ("--vary", f"{path}={_listed(result[path].values.tolist())}")
    if "target_availability" in attrs:
        yield from ("--target-availability", _number(attrs["target_availability"]))
    if subject.mission and "mission" not in result.coords:
        yield from ("--mission", _number(subject.mission))
    # A comparison or a sweep is reported at the mission's end, whatever its times.
    if subject.is_single and (times := _times(result, subject.mission)):
        yield from ("--times", times)
    if subject.command == "exact":
        return
    if "period" in attrs and not _is_year(subject):
        yield from ("--period", _number(attrs["period"]))
    yield from ("--histories", str(attrs["histories"]), "--seed", str(attrs["seed"]))
    yield from ("--confidence", _number(attrs["confidence"]))
    if "variance_ratio" in attrs:  # A number of histories alone takes no control variates.
        yield from ("--precision", _number(attrs["precision"]), "--target", attrs["target"])
    if attrs.get("method", "plain") != "plain":
        yield from ("--method", attrs["method"])
    if attrs["until_failure"]:
        yield "--until-failure"


def _is_year(subject: Subject) -> bool:
    """Whether the periods are those that a run has unasked."""
    system = subject.system
    years = read_period(system, None, subject.mission) if system else []
    return years[:1] == [subject.result.attrs["period"]]


def _times(result: xr.Dataset, mission: float | None) -> str:
    """Nothing for the default ones."""
    if "time" not in result.dims or np.array_equal(result["time"], read_times(None, mission)):
        return ""
    times = result["time"].to_numpy()
    is_even = len(times) > 1 and np.array_equal(times, read_times(len(times), mission))
    return str(len(times)) if is_even else ",".join(map(_number, times))


def _remarks(result: xr.Dataset) -> Iterator[str]:
    attrs = result.attrs
    if attrs.get("partial") and "parameters" in attrs:
        yield "The sweep was stopped early, and the command runs all of its choices."
    elif attrs.get("partial") and "baseline" in attrs:
        yield "The comparison was stopped early, and the command runs the designs that finished."
    elif attrs.get("partial") or "precision" in attrs or "max_seconds" in attrs:
        lives = " It may find the MTTF too." * bool("mttf" in result and result["mttf"][0].isnull())
        count = attrs["histories"]
        yield f"The run stopped at {count:,} histories, so the command asks for as many.{lives}"
    if "seed" in attrs:
        yield (
            "With these versions, on the same kind of processor, the numbers are the same at any "
            "number of threads. Elsewhere they agree within their errors."
        )


def _listed(labels: list[Any]) -> str:
    if any(isinstance(label, str) for label in labels):
        return as_line(list(map(_value, labels)))
    return ",".join(map(repr, labels))


def _value(label: Any) -> Any:
    return read_label(label) if isinstance(label, str) else label


def _number(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
