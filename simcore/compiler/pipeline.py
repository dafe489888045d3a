"""The passes that take a step from bytecode to LLVM code: those of Numba's that a step needs.

A step has no closures, exceptions or ``with``, and counts no references. The passes for those,
and asking the same question about types again and again, are most of Numba's time on a small step.
"""

from functools import cache
from typing import Any

from numba.core import compiler, compiler_machinery, lowering, registry, typed_passes
from numba.core import untyped_passes as untyped

from simcore.compiler.variants import LeaveOutBranches


class _CachedTyping:
    """Numba's typing context, which otherwise tries every overload of ``+`` at each ``+``."""

    def __init__(self, context: Any) -> None:
        self.context = context
        self.resolve_getattr = cache(context.resolve_getattr)
        self.call_type = cache(lambda *call: context.resolve_function_type(*call, {}))

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return self.context.resolve_function_type(function, arguments, keywords)
        return self.call_type(function, tuple(arguments))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.context, name)


typing_context = _CachedTyping(registry.cpu_target.typing_context)


class _Lower(lowering.Lower):
    def lower_binop(self, result_type: Any, expression: Any, operator: Any) -> Any:
        """As Numba's own, but with the types of each operation looked up once."""
        context, builder = self.context, self.builder
        signature = self.fndesc.calltypes[expression]
        operands = [
            context.cast(builder, self.loadvar(operand.name), self.typeof(operand.name), wanted)
            for operand, wanted in zip(
                (expression.lhs, expression.rhs), signature.args, strict=True
            )
        ]
        function = typing_context.resolve_value_type(operator)
        apply = context.get_function(function, typing_context.call_type(function, signature.args))
        return context.cast(builder, apply(builder, operands), signature.return_type, result_type)


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "step_lowering"
    lowering_class = _Lower


@cache
def _passes() -> Any:
    passes = compiler_machinery.PassManager("step")
    for each in (
        untyped.TranslateByteCode,
        untyped.FixupArgs,
        LeaveOutBranches,
        untyped.ReconstructSSA,
        typed_passes.NopythonTypeInference,
        typed_passes.PreLowerStripPhis,
        _Lowering,
        typed_passes.NoPythonBackend,
    ):
        passes.add_pass(each)
    passes.finalize()
    return passes


class StepCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        return [_passes()]
