"""The keys of a demand that names a file. No model holds them: loading leaves only the values."""

from typing import Literal

from simcore.model.scalars import Name, PositiveTime
from simcore.model.value import Value


class DemandFile(Value):
    """A demand whose values are a column of a table. Loading the model reads them."""

    file: Name
    """A text file or a workbook. The path starts from the model's folder."""
    column: Name | None = None
    """Its header or its number. It is needed if several columns hold numbers."""
    step: PositiveTime
    """How long the value of each row lasts."""
    sheet: Name | None = None
    """Its name or its number, in a workbook with several tables."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers do not show it."""
