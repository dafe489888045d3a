"""Records with named fields, laid out as C structs that Python fills and kernels work on.

A kernel holds one pointer to a record, however many tables it has. Passing NumPy arrays
would cost seven words for each at every call, and most of the compile time.
"""

import ctypes
import dataclasses
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from operator import attrgetter
from typing import Annotated, Any, Final, Generic, TypeVar, cast, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

Index = Annotated[int, np.int32]
Bits = Annotated[Any, np.uint64]

NONE = -1
"""An index that points nowhere."""

_SCALARS = {bool: np.bool_, int: np.int64, float: np.float64}
_ROWS = np.dtype([("address", np.uint64), ("length", np.int64)])
_CACHE_LINE = 64


class Rows(Generic[T]):
    """A table of records or numbers. Python reads ``array``; kernels index it like a list."""

    array: NDArray[Any]

    def __init__(self, values: NDArray[Any]) -> None:
        self._allocate(values.dtype, values.size)[:] = values.tobytes()

    def _allocate(self, dtype: np.dtype[Any], length: int) -> memoryview:
        """Whole cache lines, so that threads never share one and vectors never straddle two."""
        size = length * dtype.itemsize
        memory = np.zeros(size + 2 * _CACHE_LINE, np.uint8).data
        first = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        start = -first % _CACHE_LINE
        self.array = np.frombuffer(memory, dtype, length, start)
        self.address = first + start
        return memory[start : start + size]

    @cached_property
    def address(self) -> int:
        return self.array.ctypes.data

    @property
    def length(self) -> int:
        return len(self.array)

    @staticmethod
    def over(array: NDArray[Any]) -> "Rows[Any]":
        """A table that shares the memory of a contiguous array."""
        rows: Rows[Any] = Rows.__new__(Rows)
        rows.array = array
        return rows

    @staticmethod
    def of(kind: type[T], items: Iterable[T]) -> "Rows[T]":
        numbers, read = _flattened(cast(type, kind))
        values = list(map(read, items))
        rows = Rows.zeros(kind, len(values))
        rows.array.view(numbers)[:] = values
        return rows

    @staticmethod
    def indices(values: Iterable[int]) -> "Rows[Index]":
        return Rows(np.fromiter(values, np.int32))

    @staticmethod
    def zeros(kind: type[T], length: int) -> "Rows[T]":
        rows: Rows[T] = Rows.__new__(Rows)
        rows._allocate(dtype_of(cast(type, kind)), length)
        return rows

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: int) -> T:
        item: T = self.array.view(_with_attributes(self.array.dtype))[index]
        return item

    def __setitem__(self, index: int, value: T) -> None:
        self.array[index] = value

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows, (self.array,)


class Pinned(Generic[T]):
    """A record at a fixed address, to hand to a kernel. It keeps the record's tables alive."""

    def __init__(self, record: T) -> None:
        self.record = record
        self._memory = Rows.of(type(record), [record])
        self.address = self._memory.address

    @property
    def written(self) -> T:
        """The record's own numbers, as the kernel left them."""
        return self._memory[0]

    def read(self, *names: str) -> list[Any]:
        """Some of those numbers, as Python's. It is much quicker than ``written``."""
        return [self._memory.array[name].item() for name in names]


def fields_of(kind: Any) -> Iterator[tuple[str, Any]]:
    for field in dataclasses.fields(kind):
        yield field.name, get_args(field.type)[0] if get_origin(field.type) is Final else field.type


def is_constant(kind: Any, name: str) -> bool:
    """Whether kernels never change a field: it is marked Final, or says where a table is."""
    return get_origin(kind.__annotations__[name]) in (Final, Rows)


def row_kind(kind: Any) -> Any:
    """The T of ``Rows[T]``, or None for any other type."""
    return get_args(kind)[0] if get_origin(kind) is Rows else None


@cache
def dtype_of(kind: Any) -> np.dtype[Any]:
    if row_kind(kind):
        return np.dtype(_ROWS.descr, align=True)
    if dataclasses.is_dataclass(kind):
        return np.dtype([(name, dtype_of(inner)) for name, inner in fields_of(kind)], align=True)
    dtype: np.dtype[Any] = np.dtype(_SCALARS.get(kind) or get_args(kind)[1])
    return dtype


@cache
def _flattened(kind: Any) -> tuple[np.dtype[Any], Callable[[Any], Any]]:
    """A dtype of the same layout with no nesting, and a function from a value to its numbers."""
    dtype = dtype_of(kind)
    if not dtype.names:
        return dtype, lambda number: number
    names, formats, offsets = zip(*_numbers_in(dtype), strict=True)
    flat = {"names": names, "formats": formats, "offsets": offsets, "itemsize": dtype.itemsize}
    return np.dtype(cast(Any, flat)), attrgetter(*names)


def _numbers_in(dtype: np.dtype[Any]) -> Iterator[tuple[str, np.dtype[Any], int]]:
    """Each with its dotted name and its offset."""
    for name, (inner, offset, *_) in (dtype.fields or {}).items():
        if not inner.names:
            yield name, inner, offset
        for rest, number, further in _numbers_in(inner):
            yield f"{name}.{rest}", number, offset + further


@cache
def _with_attributes(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype((np.record, dtype)) if dtype.names else dtype


def working_copy(record: T, *, shared: tuple[type, ...]) -> T:
    """A copy for one thread to write on. Records of the ``shared`` kinds are only read."""
    copies: dict[str, Any] = {}
    tables, records = _tables_and_records(cast(type, type(record)))
    for name in tables:
        if len(table := getattr(record, name).array):
            copies[name] = Rows(table)
    for name, kind in records:
        if kind not in shared:
            copies[name] = working_copy(getattr(record, name), shared=shared)
    return dataclasses.replace(record, **copies)  # type: ignore[type-var]


def bytes_in(record: object) -> int:
    """The size of all its tables."""
    tables, records = _tables_and_records(cast(type, type(record)))
    own = sum(int(getattr(record, name).array.nbytes) for name in tables)
    return own + sum(bytes_in(getattr(record, name)) for name, _ in records)


@cache
def _tables_and_records(kind: type) -> tuple[list[str], list[tuple[str, Any]]]:
    fields = list(fields_of(kind))
    tables = [name for name, inner in fields if row_kind(inner)]
    return tables, [(name, inner) for name, inner in fields if dataclasses.is_dataclass(inner)]
