"""The node that a block or a gate becomes, where its inputs are all there is to check."""

from simcore.model.errors import KeyPath, error_at
from simcore.model.fault_tree import And, AtLeast, Not, Or, PriorityAnd, PriorityOr, Xor
from simcore.model.graph import Node, Parity, Priority, Vote
from simcore.model.structure import KOfN, Majority, Parallel, Series

Logic = (
    Series | Parallel | Majority | KOfN | Or | And | AtLeast | Xor | Not | PriorityAnd | PriorityOr
)


def logic_node(entry: Logic, inputs: tuple[int, ...], path: KeyPath) -> Node:
    match entry:
        case Series() | Or():
            return Vote(inputs, failed=1)
        case Parallel() | And():
            return Vote(inputs, failed=len(inputs))
        case Majority():
            return Vote(inputs, failed=(len(inputs) + 1) // 2)
        case KOfN():
            check_enough(entry.need, inputs, (*path, "need"))
            return Vote(inputs, failed=len(inputs) - entry.need + 1)
        case AtLeast():
            check_enough(entry.failed, inputs, (*path, "failed"))
            return Vote(inputs, failed=entry.failed)
        case Xor():
            return Parity(inputs, odd=True)
        case Not():
            if len(inputs) > 1:
                raise error_at(path, f"takes one input, got {len(inputs)}")
            return Parity(inputs, odd=False)
        case PriorityAnd() | PriorityOr():
            return Priority(inputs, isinstance(entry, PriorityAnd), entry.strict)


def check_enough(wanted: int, inputs: tuple[int, ...], path: KeyPath) -> None:
    if wanted > len(inputs):
        raise error_at(path, f"{wanted} is above the number of units listed, {len(inputs)}")
