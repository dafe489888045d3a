"""Masks: whole numbers with one bit for each lane, or for each of 64 histories."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from simcore.compiler.lanes import LANES, broadcast
from simcore.compiler.record_types import RowsType
from simcore.compiler.records import Bits, Rows

_FLAGS = ir.VectorType(ir.IntType(1), LANES)


@intrinsic
def mask_at_most(_: Any, words: Any, bound: Any) -> Any:
    """The lanes that are no greater than the bound."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bounds = broadcast(context, builder, values[1], signature.args[1], signature.args[0])
        flags = builder.icmp_unsigned("<=", values[0], bounds)
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(words, bound), lower


@intrinsic
def compress(_: Any, words: Any, mask: Any) -> Any:
    """The lanes of the mask's lowest eight bits, moved to the front. Zeros follow them."""

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lanes = values[0].type
        kind = ir.FunctionType(lanes, [lanes, _FLAGS, lanes])
        name = f"llvm.experimental.vector.compress.v{LANES}i64"
        flags = builder.bitcast(builder.trunc(values[1], ir.IntType(LANES)), _FLAGS)
        instruction = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(instruction, [values[0], flags, lanes(None)])

    return words(words, types.int64), lower


@intrinsic
def count_bits(_: Any, mask: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), lower


def _viewing(kind: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return values[0]

    return intrinsic(lambda _, rows: (RowsType(kind)(rows), lower))


as_floats: Callable[[Rows[int]], Rows[float]] = _viewing(float)
as_bits: Callable[[Rows[int]], Rows[Bits]] = _viewing(Bits)
"""The same memory, read as another kind of number."""
