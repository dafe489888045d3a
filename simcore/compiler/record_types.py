"""Numba types that read and write the records of ``records.py``.

Indices never wrap around. They are checked only under ``NUMBA_BOUNDSCHECK=1``.
"""

import dataclasses
import operator
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import numba
from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.typing import templates
from numba.extending import intrinsic, models, register_model

from simcore.compiler.records import Rows, dtype_of, fields_of, is_constant, row_kind

T = TypeVar("T")


class RecordType(types.Type):
    def __init__(self, kind: type) -> None:
        self.kind = kind
        super().__init__(f"{kind.__module__}.{kind.__name__}")


class RowsType(types.Type):
    def __init__(self, kind: Any) -> None:
        self.item: Any = numba_type(kind)
        self.item_size = dtype_of(kind).itemsize
        super().__init__(f"Rows[{self.item}]")


register_model(RecordType)(models.OpaqueModel)


@register_model(RowsType)
class _RowsModel(models.StructModel):
    def __init__(self, manager: Any, rows: RowsType) -> None:
        super().__init__(manager, rows, [("start", types.voidptr), ("length", types.int64)])


@cache
def numba_type(kind: Any) -> Any:
    if item := row_kind(kind):
        return RowsType(item)
    if get_origin(kind) is Annotated and isinstance(get_args(kind)[1], types.Type):
        return get_args(kind)[1]
    if get_origin(kind) is tuple:
        return types.Tuple([numba_type(inner) for inner in get_args(kind)])
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return RecordType(kind)
    return numba.from_dtype(dtype_of(kind))


@cache
def _kinds_of_fields(kind: type) -> dict[str, Any]:
    return dict(fields_of(kind))


def _field(builder: Any, record: RecordType, start: Any, name: str) -> tuple[Any, Any]:
    """The type and the address of a field."""
    offset = cast(Any, dtype_of(record.kind).fields)[name][1]
    kind = numba_type(_kinds_of_fields(record.kind)[name])
    return kind, builder.gep(start, [ir.IntType(64)(offset)], inbounds=True)


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The address of ``rows[index]``."""
    start, length = cgutils.unpack_tuple(builder, values[0], 2)
    index = context.cast(builder, values[1], signature.args[1], types.int64)
    if numba.config.BOUNDSCHECK:
        with builder.if_then(builder.icmp_unsigned(">=", index, length), likely=False):
            context.call_conv.return_user_exc(builder, IndexError, (str(signature.args[0]),))
    offset = builder.mul(index, index.type(signature.args[0].item_size), flags=["nsw"])
    return builder.gep(start, [offset], inbounds=True)


def _load(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    if isinstance(kind, RecordType):
        return address
    pointer = builder.bitcast(address, context.get_data_type(kind).as_pointer())
    return context.unpack_value(builder, kind, pointer)


def _store(context: Any, builder: Any, kind: Any, address: Any, value: Any, given: Any) -> None:
    pointer = builder.bitcast(address, context.get_data_type(kind).as_pointer())
    context.pack_value(builder, kind, context.cast(builder, value, given, kind), pointer)


def _mark_as_own_memory(builder: Any, first: int, name: str) -> None:
    """Tell LLVM that the latest loads or stores touch nothing that goes by another name."""
    node, zero = builder.module.add_metadata, ir.IntType(64)(0)
    kind = node([name, node(["simcore"]), zero])
    for instruction in builder.block.instructions[first:]:
        if isinstance(instruction, ir.LoadInstr | ir.StoreInstr):
            instruction.set_metadata("tbaa", node([kind, kind, zero]))


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> Any:
        kind = _kinds_of_fields(record.kind).get(name)
        return kind and numba_type(kind)


def _get_field(context: Any, builder: Any, record: RecordType, start: Any, name: str) -> Any:
    first = len(builder.block.instructions)
    value = _load(context, builder, *_field(builder, record, start, name))
    _mark_as_own_memory(builder, first, f"{record}.{name}")
    if is_constant(record.kind, name):
        # LLVM may then keep it in a register, and drop the branches that it has already decided.
        for instruction in builder.block.instructions[first:]:
            if isinstance(instruction, ir.LoadInstr):
                instruction.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _set_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, address = _field(builder, signature.args[0], values[0], name)
    first = len(builder.block.instructions)
    _store(context, builder, kind, address, values[1], signature.args[1])
    _mark_as_own_memory(builder, first, f"{signature.args[0]}.{name}")


def _get_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _row(context, builder, signature, values)
    first = len(builder.block.instructions)
    value = _load(context, builder, signature.return_type, address)
    _mark_as_own_memory(builder, first, "a number in a table")
    return value


def _set_row(context: Any, builder: Any, signature: Any, values: Any) -> None:
    address = _row(context, builder, signature, values)
    first = len(builder.block.instructions)
    _store(context, builder, signature.args[0].item, address, values[2], signature.args[2])
    _mark_as_own_memory(builder, first, "a number in a table")


def _count_rows(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)


def _register_operator(
    operation: Any, lower: Any, result: Callable[[RowsType], Any], *operands: Any
) -> None:
    """Register an operation on Rows directly: ``overload`` would compile a function for each."""

    @templates.infer_global(operation)
    class _Typing(templates.AbstractTemplate):
        def generic(self, given: Any, _: Any) -> Any:
            return result(given[0])(*given) if isinstance(given[0], RowsType) else None

    imputils.lower_builtin(operation, RowsType, *operands)(lower)


imputils.lower_getattr_generic(RecordType)(_get_field)
imputils.lower_setattr_generic(RecordType)(_set_field)
_register_operator(operator.getitem, _get_row, lambda rows: rows.item, types.Integer)
_register_operator(operator.setitem, _set_row, lambda _: types.none, types.Integer, types.Any)
_register_operator(len, _count_rows, lambda _: types.int64)


def reader_of(kind: type[T]) -> Callable[[int], T]:
    """A compiled function from the address of a ``Pinned`` record to the record."""

    def type_call(_: Any, address: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], cgutils.voidptr_t)

        return RecordType(kind)(types.int64), lower

    reader: Callable[[int], T] = intrinsic(type_call)
    return reader


def _type_section(_: Any, rows: Any, start: Any, length: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        moved = builder.insert_value(values[0], _row(context, builder, signature, values), 0)
        return builder.insert_value(moved, values[2], 1)

    return rows(rows, types.int64, types.int64), lower


section: Callable[[Rows[T], int, int], Rows[T]] = intrinsic(_type_section)
"""``section(rows, start, length)`` is a view of that many rows."""


def _type_prefetch(_: Any, rows: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        start, size = builder.extract_value(values[0], 0), values[1].type(rows.item_size)
        address = builder.gep(start, [builder.mul(values[1], size)])
        for offset in (*range(0, rows.item_size - 8, 64), rows.item_size - 1):
            line = builder.gep(address, [values[1].type(offset)])
            builder.call(hint, [line, word(0), word(3), word(1)])

    return types.none(rows, types.int64), lower


prefetch: Callable[[Rows[Any], int], None] = intrinsic(_type_prefetch)
"""``prefetch(rows, index)`` starts to bring a row into the cache. Any index is safe."""
