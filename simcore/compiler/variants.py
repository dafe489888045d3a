"""Kernels that are compiled from the same steps, with some replaced and some branches left out."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from numba.core import analysis, compiler_machinery, errors, ir

Step = Callable[..., Any]


@dataclass(frozen=True)
class Variant:
    name: str = ""
    replacements: Mapping[Step, Step] = field(default_factory=dict, compare=False)
    false_for: Mapping[Step, Collection[int]] = field(default_factory=dict, compare=False)
    """For each test, the constants for which it is false when they are its last argument."""


_AS_WRITTEN = Variant()
current_variant = ContextVar("variant", default=_AS_WRITTEN)


@contextmanager
def compiling(variant: Variant) -> Iterator[None]:
    outer = current_variant.set(variant)
    try:
        yield
    finally:
        current_variant.reset(outer)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class LeaveOutBranches(compiler_machinery.FunctionPass):
    """It comes before typing, so the steps that only those branches call are never compiled."""

    _name = "leave_out_branches"

    def __init__(self) -> None:
        super().__init__()  # Numba declares it abstract.

    def run_pass(self, state: Any) -> bool:
        if not current_variant.get().false_for:
            return False
        blocks = state.func_ir.blocks
        for block in blocks.values():
            branch = block.terminator
            if isinstance(branch, ir.Branch) and _is_false(state.func_ir, branch.cond):
                block.body[-1] = ir.Jump(branch.falsebr, branch.loc)
        for label in analysis.compute_cfg_from_blocks(blocks).dead_nodes():
            del blocks[label]
        return True


def _is_false(function: Any, condition: Any) -> bool:
    try:
        # A condition is a call of bool.
        call = function.get_definition(function.get_definition(condition).args[0])
        constants = current_variant.get().false_for[function.infer_constant(call.func)]
        return function.infer_constant(call.args[-1]) in constants
    except (AttributeError, LookupError, errors.ConstantInferenceError):
        return False
