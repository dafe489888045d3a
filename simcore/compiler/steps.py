"""Functions that only compiled code calls.

``numba.njit`` would optimise and assemble each one alone, again inside each caller, and again
for each mix of integer types and constants that it is called with. A step is typed once, by its
annotations, and is left as LLVM code until the kernel that uses it is optimised as a whole.
"""

from collections.abc import Callable, Mapping
from functools import cache
from types import FunctionType
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core import codegen, compiler, imputils, registry, types
from numba.core.typing import templates

from simcore.compiler.pipeline import StepCompiler, typing_context
from simcore.compiler.record_types import numba_type
from simcore.compiler.variants import Step, Variant, current_variant

_compilers: dict[Step, Callable[[Variant], Any]] = {}


def copy_of(function: Step, suffix: str = "") -> Step:
    copy = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    copy.__qualname__ = function.__qualname__ + suffix
    return copy


class _Unoptimised(codegen.JITCodeLibrary):
    loop_hints: Mapping[str, int]

    def add_ir_module(self, module: ir.Module) -> None:
        _hint_loops(module, self.loop_hints)
        for function in module.functions:
            if function.blocks and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy up: Numba puts each variable on the stack, and inlining would copy that."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        options = binding.create_pipeline_tuning_options()
        passes.run(module, binding.create_pass_builder(self._codegen._tm, options))

    def finalize(self) -> None:
        """Leave the steps that this one calls unlinked, or each would be copied many times."""
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """This step and all that it calls, of which a kernel keeps those that are not inlined."""
        libraries = self.with_callees({})
        steps = [each._final_module.clone() for each in libraries if isinstance(each, _Unoptimised)]
        whole = _linked(steps)
        for each in libraries:
            if not isinstance(each, _Unoptimised):
                whole.link_in(each._get_module_for_linking(), preserve=True)
        for function in whole.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"
        return whole

    def with_callees(self, found: dict[Any, None]) -> dict[Any, None]:
        found[self] = None
        for callee in self._linking_libraries:
            if isinstance(callee, _Unoptimised) and callee not in found:
                callee.with_callees(found)
            found[callee] = None
        return found


def _linked(modules: list[Any]) -> Any:
    """By halves, since each link reads the whole of the module that it adds to."""
    if len(modules) == 1:
        return modules[0]
    first, second = _linked(modules[::2]), _linked(modules[1::2])
    first.link_in(second)
    return first


def _hint_loops(module: ir.Module, loop_hints: Mapping[str, int]) -> None:
    hints = [
        module.add_metadata([f"llvm.loop.{name}", ir.IntType(32)(value)])
        for name, value in loop_hints.items()
    ]
    for function in module.functions:
        for at, block in enumerate(function.blocks):
            jump = block.terminator
            if isinstance(jump, ir.Branch) and jump.operands[0] in function.blocks[: at + 1]:
                # LLVM knows a loop by a node whose first entry is itself.
                loop = module.add_metadata([block.name, *hints])
                loop.operands = (loop, *hints)
                jump.set_metadata("llvm.loop", loop)


def register_step(function: Step, options: dict[str, Any], loop_hints: Mapping[str, int]) -> None:
    @cache
    def signature() -> Any:
        *arguments, returned = function.__annotations__.values()
        result = types.none if returned is None else numba_type(returned)
        return templates.signature(result, *map(numba_type, arguments))

    @cache
    def compiled(variant: Variant) -> Any:
        target, flags = registry.cpu_target, compiler.Flags()
        target.options.parse_as_flags(flags, {"forceinline": False} | options)
        flags.no_rewrites = flags.no_compile = True
        flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        library = _Unoptimised(target.target_context.codegen(), function.__qualname__)
        library.loop_hints = loop_hints
        contexts = typing_context, target.target_context
        typed = signature().args, signature().return_type
        # Kernels in one process share their symbols, so each variant needs names of its own.
        named = copy_of(function, variant.name)
        return compiler.compile_extra(*contexts, named, *typed, flags, {}, library, StepCompiler)

    _compilers[function] = compiled

    class _Typing(templates.AbstractTemplate):
        key = staticmethod(function)

        def generic(self, given: Any, _: Any) -> Any:
            return signature()

    templates.infer_global(function, types.Function(_Typing))

    @imputils.lower_builtin(function, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        variant = current_variant.get()
        step = _compilers[variant.replacements.get(function, function)](variant)
        context.add_linking_libs([step.library])
        if numba.config.BOUNDSCHECK:
            return context.call_internal(builder, step.fndesc, signature(), values)
        return _call_unchecked(context, builder, step.fndesc, signature(), values)


def _call_unchecked(context: Any, builder: Any, step: Any, signature: Any, values: Any) -> Any:
    """Only a check of bounds can raise an exception.

    Numba would also clear the places for that and for the result, wherever the caller is inlined.
    """
    function = context.declare_function(builder.module, step)
    with builder.goto_entry_block():
        places = [builder.alloca(kind.pointee) for kind in function.function_type.args[:2]]
    arguments = context.get_arg_packer(signature.args).as_arguments(builder, values)
    builder.call(function, [*places, *arguments])
    return context.get_returned_value(builder, signature.return_type, builder.load(places[0]))
