"""Known answers that a model carries, for the simulation to be checked against."""

import math
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator

from simcore.model.errors import unknown
from simcore.model.scalars import Name, Number, Positive, is_number, read_number
from simcore.model.value import Value, with_text_keys

VARIABLES = (
    "reliability",
    "unreliability",
    "availability",
    "unavailability",
    "mean_availability",
    "mean_unavailability",
    "failures",
    "mttf",
    "mtbf",
    "mdt",
    "cost",
    "production_availability",
    "lost_production",
    "output",
    "long_run_availability",
    "long_run_unavailability",
)


class Measured(Value):
    """A value from another simulation, with its standard error."""

    value: Number
    se: Positive


def read_variable(name: str) -> str:
    if name not in VARIABLES:
        raise ValueError(unknown("variable", name, VARIABLES))
    return name


def read_answer(entry: Any) -> Decimal | Measured:
    if isinstance(entry, Measured):
        return entry
    if isinstance(entry, Mapping):
        return Measured(**with_text_keys(entry))
    if is_number(entry) and entry == math.inf:
        return Decimal("Infinity")
    number = read_number(entry)
    try:
        # A Decimal keeps its digits: 0.50 promises more than 0.5 does.
        return Decimal(str(entry))
    except InvalidOperation:  # such as a Fraction
        return Decimal(str(number))


Variable = Annotated[Name, AfterValidator(read_variable)]
Answer = Annotated[Decimal | Measured, PlainValidator(read_answer)]
