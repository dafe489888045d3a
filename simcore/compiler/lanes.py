"""Eight numbers in one value, for formulas that LLVM would not put on vector instructions itself.

Lanes take the usual operators, with lanes or one number on their right. Words compare as signed
numbers. A processor with narrower registers does them in parts.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Final

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.typing import templates
from numba.extending import intrinsic, models, register_model

LANES: Final = 8


class LanesType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(f"Lanes[{number}]")


WORDS, REALS, MASK = map(LanesType, (types.uint64, types.float64, types.boolean))

Words = Annotated[Any, WORDS]
Reals = Annotated[Any, REALS]
Mask = Annotated[Any, MASK]
"""What a comparison gives."""


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        number = manager.lookup(lanes.number).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(number, LANES))


def _shuffled(builder: Any, first: Any, second: Any, places: Sequence[int]) -> Any:
    """Places count through the lanes of the first, and on through those of the second."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), LANES), list(places))
    return builder.shuffle_vector(first, second, mask)


def broadcast(context: Any, builder: Any, value: Any, kind: Any, lanes: LanesType) -> Any:
    if kind == lanes:
        return value
    number = context.cast(builder, value, kind, lanes.number)
    one = builder.insert_element(context.get_value_type(lanes)(None), number, ir.IntType(32)(0))
    return _shuffled(builder, one, one, [0] * LANES)


def _register_operator(operation: Any, on_words: str, on_reals: str = "") -> None:
    @templates.infer_global(operation)
    class _Typing(templates.AbstractTemplate):
        def generic(self, given: Any, _: Any) -> Any:
            return given[0](*given) if isinstance(given[0], LanesType) else None

    @imputils.lower_builtin(operation, LanesType, types.Any)
    def _lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        other = broadcast(context, builder, values[1], signature.args[1], signature.args[0])
        emit = getattr(builder, on_reals if signature.args[0] == REALS else on_words)
        return emit(values[0], other)


_register_operator(operator.add, "add", "fadd")
_register_operator(operator.sub, "sub", "fsub")
_register_operator(operator.mul, "mul", "fmul")
_register_operator(operator.xor, "xor")
_register_operator(operator.and_, "and_")
_register_operator(operator.or_, "or_")
_register_operator(operator.lshift, "shl")
_register_operator(operator.rshift, "lshr")


def _compare(builder: Any, relation: str, first: Any, second: Any) -> Any:
    is_real = getattr(first.type, "element", first.type) == ir.DoubleType()
    return (builder.fcmp_ordered if is_real else builder.icmp_signed)(relation, first, second)


def _register_comparison(operation: Any, relation: str) -> None:
    @templates.infer_global(operation)
    class _Typing(templates.AbstractTemplate):
        def generic(self, given: Any, _: Any) -> Any:
            return MASK(*given) if isinstance(given[0], LanesType) else None

    @imputils.lower_builtin(operation, LanesType, types.Any)
    def _lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        other = broadcast(context, builder, values[1], signature.args[1], signature.args[0])
        return _compare(builder, relation, values[0], other)


_register_comparison(operator.lt, "<")
_register_comparison(operator.le, "<=")
_register_comparison(operator.gt, ">")
_register_comparison(operator.eq, "==")
_register_comparison(operator.ne, "!=")


def _choice(relation: str) -> Callable[[Any, Any], Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, other = values[0], broadcast(context, builder, values[1], *signature.args[::-1])
        return builder.select(_compare(builder, relation, first, other), first, other)

    choose: Callable[[Any, Any], Any] = intrinsic(lambda _, one, other: (one(one, other), lower))
    return choose


minimum, maximum = _choice("<"), _choice(">")
"""These and ``floor`` also take single floats, so that one formula can serve both."""


@intrinsic
def floor(_: Any, reals: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind, name = values[0].type, f"v{LANES}f64" if reals == REALS else "f64"
        signature = ir.FunctionType(kind, [kind])
        function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.floor.{name}")
        return builder.call(function, values)

    return reals(reals), lower


@intrinsic
def where(_: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    given = then if isinstance(then, LanesType) else otherwise
    result = given if isinstance(given, LanesType) else lanes_of(given)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        both = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(
            values[0], *(broadcast(context, builder, *one, result) for one in both)
        )

    return result(mask, then, otherwise), lower


@intrinsic
def marks(_: Any, mask: Any) -> Any:
    """A number with one bit for each lane."""

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), lower


@intrinsic
def counting_from(_: Any, first: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        firsts = broadcast(context, builder, values[0], types.int64, WORDS)
        return builder.add(firsts, firsts.type(list(range(LANES))))

    return WORDS(types.int64), lower


def _conversion(result: LanesType, emit: str) -> Callable[[Any], Any]:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return getattr(builder, emit)(values[0], context.get_value_type(result))

    convert: Callable[[Any], Any] = intrinsic(lambda _, lanes: (result(lanes), lower))
    return convert


words_of = _conversion(WORDS, "bitcast")
reals_from = _conversion(REALS, "bitcast")
to_reals = _conversion(REALS, "sitofp")
"""Words below 2⁶³, as numbers."""


def lanes_of(number: Any) -> LanesType:
    return REALS if number == types.float64 else WORDS


def _address(builder: Any, rows: Any, start: Any, lanes: Any) -> Any:
    offset = builder.mul(start, start.type(8))
    return builder.bitcast(
        builder.gep(builder.extract_value(rows, 0), [offset]), lanes.as_pointer()
    )


@intrinsic
def lanes_at(_: Any, rows: Any, start: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = context.get_value_type(signature.return_type)
        return builder.load(_address(builder, values[0], values[1], lanes), align=8)

    return lanes_of(rows.item)(rows, types.int64), lower


@intrinsic
def put_lanes(_: Any, rows: Any, start: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        builder.store(values[2], _address(builder, values[0], values[1], values[2].type), align=8)

    return types.none(rows, types.int64, lanes), lower


@intrinsic
def all_of(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return broadcast(context, builder, values[0], number, signature.return_type)

    return lanes_of(number)(number), lower


@intrinsic
def if_above(_: Any, reals: Any, bound: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, ``then if reals > bound else otherwise``."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = zip(values, signature.args, strict=True)
        reals, bound, *both = (broadcast(context, builder, *pair, REALS) for pair in given)
        return builder.select(builder.fcmp_ordered(">", reals, bound), *both)

    return REALS(reals, bound, then, otherwise), lower


@intrinsic
def with_lane(_: Any, reals: Any, lane: Any, value: Any) -> Any:
    """A copy with one lane changed. It stays in registers, where a store to that lane would not."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        chosen = broadcast(context, builder, values[1], signature.args[1], WORDS)
        is_chosen = builder.icmp_unsigned("==", chosen, chosen.type(list(range(LANES))))
        new = broadcast(context, builder, values[2], signature.args[2], REALS)
        return builder.select(is_chosen, new, values[0])

    return REALS(reals, lane, value), lower


def _reduction(join: Callable[[Any, Any, Any], Any]) -> Callable[[Any], float]:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        reals = values[0]
        for step in 4, 2, 1:
            others = _shuffled(builder, reals, reals, [lane ^ step for lane in range(LANES)])
            reals = join(builder, reals, others)
        return builder.extract_element(reals, ir.IntType(32)(0))

    reduce: Callable[[Any], float] = intrinsic(lambda _, reals: (types.float64(reals), lower))
    return reduce


total = _reduction(lambda builder, a, b: builder.fadd(a, b))
least = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@intrinsic
def polynomials_at(_: Any, numbers: Any, starts: Any, xs: Any, at: Any) -> Any:
    """In lane i, the polynomial with eight coefficients from ``starts[at + i]``, at ``xs[at + i]``.

    Gathering them one power at a time would take 64 loads. This takes eight, and by Estrin's scheme
    folds two polynomials into one vector of half as many terms, until one term of each is left.
    """

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        numbers, starts, xs, at = values

        def load(rows: Any, start: Any, kind: Any) -> Any:
            return builder.load(_address(builder, rows, start, kind), align=8)

        places = [builder.add(at, at.type(lane)) for lane in range(LANES)]
        firsts = [load(starts, place, at.type) for place in places]
        terms = [load(numbers, first, context.get_value_type(REALS)) for first in firsts]
        for level in range(3):
            count, folded = 2 << level, []
            for pair, both in enumerate(zip(terms[::2], terms[1::2], strict=True)):
                x = load(xs, places[count * pair], ir.VectorType(ir.DoubleType(), count))
                power = _shuffled(builder, x, x, [lane % count for lane in range(LANES)])
                for _ in range(level):
                    power = builder.fmul(power, power)
                folded.append(_fold(builder, both, power, count // 2))
            terms = folded
        return terms[0]

    return REALS(numbers, starts, xs, types.int64), lower


def _fold(builder: Any, both: tuple[Any, Any], power: Any, width: int) -> Any:
    """Each vector has the terms of ``width`` polynomials in turn. Join each term with the next."""
    lower = [
        lane // (2 * width) * 2 * width + lane % width + lane // width % 2 * LANES
        for lane in range(LANES)
    ]
    upper = _shuffled(builder, *both, [place + width for place in lower])
    return builder.fadd(_shuffled(builder, *both, lower), builder.fmul(upper, power))
