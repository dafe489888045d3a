"""Kernels that are compiled from the same steps, with some replaced and some branches left out."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from numba.core import analysis, compiler_machinery, errors, ir

Step = Callable[..., Any]
Answers = Mapping[Step, Mapping[int, bool]]
"""What each of some tests returns, for certain constants as its last argument."""


@dataclass(frozen=True)
class Variant:
    name: str = ""
    replacements: Mapping[Step, Step] = field(default_factory=dict, compare=False)
    known: Answers = field(default_factory=dict, compare=False)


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
        if not current_variant.get().known:
            return False
        blocks = state.func_ir.blocks
        for block in blocks.values():
            branch = block.terminator
            if (answer := _known_answer(state.func_ir, branch)) is not None:
                block.body[-1] = ir.Jump(branch.truebr if answer else branch.falsebr, branch.loc)
        for label in analysis.compute_cfg_from_blocks(blocks).dead_nodes():
            del blocks[label]
        return True


def _known_answer(function: Any, jump: Any) -> bool | None:
    """None for any jump but a branch on the call of a known test, with a known constant."""
    try:
        # A condition is a call of bool.
        call = function.get_definition(function.get_definition(jump.cond).args[0])
        answers = current_variant.get().known[function.infer_constant(call.func)]
        return answers[function.infer_constant(call.args[-1])]
    except (AttributeError, LookupError, errors.ConstantInferenceError):
        return None
