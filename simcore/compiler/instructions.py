"""Single machine instructions that Python cannot express: bit casts, minima, maxima, choices."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic


def _instruction(signature: Any, emit: Callable[..., Any]) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return emit(builder, *values)

    if len(signature.args) == 1:
        return intrinsic(lambda _, value: (signature, lower))
    if len(signature.args) == 2:
        return intrinsic(lambda _, first, second: (signature, lower))
    return intrinsic(lambda _, first, second, third: (signature, lower))


def _picking(compare: str, relation: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(getattr(builder, compare)(relation, a, b), a, b)


_int, _float = types.int64, types.float64

bits_of: Callable[[float], int] = _instruction(
    _int(_float), lambda builder, value: builder.bitcast(value, ir.IntType(64))
)
float_from: Callable[[int], float] = _instruction(
    _float(_int), lambda builder, value: builder.bitcast(value, ir.DoubleType())
)

# Python's min and max compile a function each, and their care for NaN costs instructions.
smaller: Callable[[float, float], float] = _instruction(
    _float(_float, _float), _picking("fcmp_ordered", "<")
)
larger: Callable[[float, float], float] = _instruction(
    _float(_float, _float), _picking("fcmp_ordered", ">")
)
smaller_int: Callable[[int, int], int] = _instruction(
    _int(_int, _int), _picking("icmp_signed", "<")
)
larger_int: Callable[[int, int], int] = _instruction(_int(_int, _int), _picking("icmp_signed", ">"))

# The number of a word's lowest or highest set bit. It must have one.
_NOT_ZERO = ir.IntType(1)(1)
lowest_bit: Callable[[int], int] = _instruction(
    _int(_int), lambda builder, word: builder.cttz(word, _NOT_ZERO)
)
highest_bit: Callable[[int], int] = _instruction(
    _int(_int), lambda builder, word: builder.xor(builder.ctlz(word, _NOT_ZERO), word.type(63))
)

either: Callable[[bool, float, float], float] = _instruction(
    _float(types.boolean, _float, _float), lambda builder, *values: builder.select(*values)
)
"""``either(condition, a, b)`` is ``a if condition else b``, with no branch to be mispredicted."""
