"""Records and tables on lanes: eight records side by side, and eight rows at any places.

The processor's own gather is slower than single loads, so it is not used.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from typing import Any, Final, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.typing import templates
from numba.extending import intrinsic, models, register_model

from simcore.compiler.lanes import LANES, WORDS, broadcast, lanes_of
from simcore.compiler.record_types import numba_type
from simcore.compiler.records import Rows, dtype_of, fields_of

T = TypeVar("T")

_WORD = ir.IntType(64)
_VECTOR, _HALF = ir.VectorType(_WORD, LANES), ir.VectorType(_WORD, LANES // 2)


def _kind_of_field(kind: type, name: str) -> Any:
    return (field := dict(fields_of(kind)).get(name)) and numba_type(field)


class SideBySide(types.Type):
    """Eight records of 64-bit fields, stored field by field. It is all eight, or one of them."""

    def __init__(self, kind: type, *, is_one: bool) -> None:
        self.kind, self.is_one = kind, is_one
        super().__init__(f"{'One' if is_one else 'Eight'}[{kind.__module__}.{kind.__name__}]")

    def field(self, name: str) -> Any:
        number = _kind_of_field(self.kind, name)
        return number if self.is_one or not number else lanes_of(number)

    def address(self, context: Any, builder: Any, start: Any, name: str) -> Any:
        place = [field.name for field in fields(self.kind)].index(name)
        address = builder.gep(start, [_WORD(8 * LANES * place)], inbounds=True)
        return builder.bitcast(address, context.get_value_type(self.field(name)).as_pointer())


register_model(SideBySide)(models.OpaqueModel)


def side_by_side(record: Any, count: int, **columns: Any) -> Rows[int]:
    """A table of so many records, with these whole numbers in them and otherwise zeros."""
    names = [field.name for field in fields(numba_type(record).kind)]
    table = Rows.zeros(int, count * len(names))
    by_field = table.array.reshape(count // LANES, len(names), LANES)
    for name, column in columns.items():
        by_field[:, names.index(name)] = np.reshape(column, (-1, LANES))
    return table


def reader_in(record: Any) -> Callable[[Rows[int], int], Any]:
    """For an annotation with a ``SideBySide``, a compiled function from a table and a number to
    that record, or to the eight that start there.
    """
    kind = numba_type(record)
    size = _WORD(8 * len(fields(kind.kind)))

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lane = builder.and_(values[1], _WORD(LANES - 1 if kind.is_one else 0))
        offset = builder.mul(builder.sub(values[1], lane), size)
        offset = builder.add(offset, builder.mul(lane, _WORD(8)))
        return builder.gep(builder.extract_value(values[0], 0), [offset], inbounds=True)

    read: Callable[[Rows[int], int], Any] = intrinsic(
        lambda _, rows, number: (kind(rows, types.int64), lower)
    )
    return read


class Gathered(types.Type):
    """A copy of eight records of 64 bytes, whose fields read as lanes."""

    def __init__(self, kind: type) -> None:
        self.kind = kind
        super().__init__(f"Gathered[{kind.__module__}.{kind.__name__}]")

    def field(self, name: str) -> Any:
        return (number := _kind_of_field(self.kind, name)) and lanes_of(number)


@register_model(Gathered)
class _GatheredModel(models.PrimitiveModel):
    def __init__(self, manager: Any, gathered: Gathered) -> None:
        super().__init__(manager, gathered, ir.ArrayType(_VECTOR, LANES))


for _kind in SideBySide, Gathered:

    @templates.infer_getattr
    class _Fields(templates.AttributeTemplate):
        key = _kind

        def generic_resolve(self, record: Any, name: str) -> Any:
            return record.field(name)


def _get_field(context: Any, builder: Any, record: SideBySide, start: Any, name: str) -> Any:
    return builder.load(record.address(context, builder, start, name))


def _set_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    record = signature.args[0]
    value = context.cast(builder, values[1], signature.args[1], record.field(name))
    builder.store(value, record.address(context, builder, values[0], name))


def _get_gathered(context: Any, builder: Any, record: Gathered, words: Any, name: str) -> Any:
    dtype, offset = cast(Any, dtype_of(record.kind).fields)[name]
    word = builder.extract_value(words, offset // 8)
    word = builder.shl(word, _VECTOR([64 - 8 * (offset % 8 + dtype.itemsize)] * LANES))
    word = builder.ashr(word, _VECTOR([64 - 8 * dtype.itemsize] * LANES))
    return builder.bitcast(word, context.get_value_type(record.field(name)))


imputils.lower_getattr_generic(SideBySide)(_get_field)
imputils.lower_setattr_generic(SideBySide)(_set_field)
imputils.lower_getattr_generic(Gathered)(_get_gathered)


def _shuffled(builder: Any, both: Sequence[Any], places: Sequence[int]) -> Any:
    mask = ir.VectorType(ir.IntType(32), len(places))(list(places))
    return builder.shuffle_vector(*both, mask)


class _VolatileLoad(ir.LoadInstr):
    def descr(self, text: list[str]) -> None:
        super().descr(text)
        text[-1] = text[-1].replace("load", "load volatile", 1)


def _load_volatile(builder: Any, address: Any) -> Any:
    load = builder.load(address)
    load.__class__ = _VolatileLoad
    return load


def _singly(builder: Any, words: Any) -> Iterator[Any]:
    """Through memory, which takes fewer instructions. Unless volatile, LLVM would undo it."""
    with builder.goto_entry_block():
        slot = builder.alloca(_VECTOR)
    builder.store(words, slot)
    first = builder.bitcast(slot, _WORD.as_pointer())
    return (_load_volatile(builder, builder.gep(first, [_WORD(lane)])) for lane in range(LANES))


def _offsets(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """Where ``rows[places]`` lie, of the first two arguments: a start, and the bytes after it."""
    (start, length), places = cgutils.unpack_tuple(builder, values[0], 2), values[1]
    if numba.config.BOUNDSCHECK:
        for place in _singly(builder, places):
            with builder.if_then(builder.icmp_unsigned(">=", place, length), likely=False):
                context.call_conv.return_user_exc(builder, IndexError, (str(signature.args[0]),))
    return start, builder.mul(places, _VECTOR([signature.args[0].item_size] * LANES))


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> Iterator[Any]:
    start, offsets = _offsets(context, builder, signature, values)
    return (builder.gep(start, [offset]) for offset in _singly(builder, offsets))


def _pointer(builder: Any, address: Any, kind: Any, words: int = 0) -> Any:
    return builder.bitcast(builder.gep(address, [_WORD(8 * words)]), kind.as_pointer())


def _transposed(builder: Any, rows: Sequence[Any]) -> list[Any]:
    """Four vectors, taken as two blocks of four by four."""
    pairs = [
        _shuffled(builder, both, [place + odd for place in (0, 8, 2, 10, 4, 12, 6, 14)])
        for odd in (0, 1)
        for both in (rows[:2], rows[2:])
    ]
    return [
        _shuffled(builder, both, [place + high for place in (0, 1, 8, 9, 4, 5, 12, 13)])
        for high in (0, 2)
        for both in (pairs[:2], pairs[2:])
    ]


@intrinsic
def records_at(_: Any, rows: Any, places: Any) -> Any:
    """A half of the record that is not read costs nothing."""
    assert rows.item_size == 8 * LANES

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses, columns = list(_addresses(context, builder, signature, values)), []
        for half in 0, LANES // 2:
            halves = [builder.load(_pointer(builder, one, _HALF, half)) for one in addresses]
            joined = [_shuffled(builder, halves[row::4], range(LANES)) for row in range(4)]
            columns += _transposed(builder, joined)
        return cgutils.pack_array(builder, columns)

    return Gathered(rows.item.kind)(rows, places), lower


FEW: Final = 2 * LANES


def few_records(rows: Rows[T]) -> Rows[T]:
    """For ``records_among``, a table's words by columns. It is empty if there are too many."""
    if len(rows) > FEW:
        return Rows(rows.array[:0])
    words = np.resize(rows.array, FEW).view(np.int64).reshape(FEW, LANES)
    return Rows(np.ascontiguousarray(words.T).reshape(-1).view(rows.array.dtype))


@intrinsic
def records_among(_: Any, few: Any, places: Any) -> Any:
    """``records_at`` by shuffles alone, which LLVM finds in these picks."""

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        start, columns = builder.extract_value(values[0], 0), []
        low = builder.and_(values[1], _VECTOR([LANES - 1] * LANES))
        is_low = builder.icmp_unsigned("==", low, values[1])
        for column in range(LANES):
            halves = (_pointer(builder, start, _VECTOR, FEW * column + at) for at in (0, LANES))
            picked = [_picked(builder, builder.load(half), low) for half in halves]
            columns.append(builder.select(is_low, *picked))
        return cgutils.pack_array(builder, columns)

    return Gathered(few.item.kind)(few, places), lower


def _picked(builder: Any, words: Any, places: Any) -> Any:
    picked = _VECTOR(None)
    for lane in map(_WORD, range(LANES)):
        word = builder.extract_element(words, builder.extract_element(places, lane))
        picked = builder.insert_element(picked, word, lane)
    return picked


@intrinsic
def put_records(_: Any, rows: Any, places: Any, columns: Any) -> Any:
    """``columns`` is a tuple of the record's eight fields."""
    assert list(columns) == [lanes_of(numba_type(kind)) for _, kind in fields_of(rows.item.kind)]

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        addresses = _addresses(context, builder, signature, values)
        words = [builder.bitcast(one, _VECTOR) for one in cgutils.unpack_tuple(builder, values[2])]
        halves = list(
            zip(*(_transposed(builder, words[at : at + 4]) for at in (0, 4)), strict=True)
        )
        for row, address in enumerate(addresses):
            places = [row // 4 * 4 + place for place in (0, 1, 2, 3, 8, 9, 10, 11)]
            record = _shuffled(builder, halves[row % 4], places)
            builder.store(record, _pointer(builder, address, _VECTOR))

    return types.none(rows, places, columns), lower


@intrinsic
def words_at(_: Any, rows: Any, places: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = _VECTOR(None)
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            word = builder.load(_pointer(builder, address, _WORD))
            words = builder.insert_element(words, word, ir.IntType(32)(lane))
        return words

    return WORDS(rows, places), lower


@intrinsic
def put_words(_: Any, rows: Any, places: Any, words: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        start, offsets = _offsets(context, builder, signature, values)
        starts = broadcast(context, builder, builder.ptrtoint(start, _WORD), types.uint64, WORDS)
        pointers = builder.inttoptr(builder.add(starts, offsets), ir.VectorType(start.type, LANES))
        given = (
            values[2],
            pointers,
            ir.IntType(32)(8),
            ir.VectorType(ir.IntType(1), LANES)([1] * LANES),
        )
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        name = f"llvm.masked.scatter.v{LANES}i64.v{LANES}p0"
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), given)

    return types.none(rows, places, WORDS), lower


@intrinsic
def least_of_sixteen(_: Any, rows: Any, starts: Any) -> Any:
    """In each lane, the least of the sixteen whole numbers from its start."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def least(first: Any, second: Any) -> Any:
            return builder.select(builder.icmp_signed("<", first, second), first, second)

        runs = [
            least(*(builder.load(_pointer(builder, one, _VECTOR, at)) for at in (0, LANES)))
            for one in _addresses(context, builder, signature, values)
        ]
        # Each round folds two vectors into one, with half as many numbers left of each run.
        for width in 1, 2, 4:
            low = [lane + (LANES - width) * (lane // width % 2) for lane in range(LANES)]
            runs = [
                least(*(_shuffled(builder, both, [at + up for at in low]) for up in (0, width)))
                for both in zip(runs[::2], runs[1::2], strict=True)
            ]
        return runs[0]

    return WORDS(rows, starts), lower
