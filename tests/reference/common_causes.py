"""The parts that a common cause adds, by the formulas of NUREG/CR-5485."""

import math
from itertools import combinations

import simcore
from tests.reference.nodes import Part


def share_of_a_set(group, size, members):
    """Q_k / Q_t: the share of a member's failures that one set of this size has."""
    if group.beta is not None:
        return {1: 1 - group.beta, members: group.beta}.get(size, 0)
    if group.mgl is not None:
        rho = [1, *group.mgl, *[0] * members]
        return math.prod(rho[:size]) * (1 - rho[size]) / math.comb(members - 1, size - 1)
    alpha = dict(enumerate(group.alpha, start=1))
    total = sum(k * factor for k, factor in alpha.items())
    return size * alpha.get(size, 0) / total / math.comb(members - 1, size - 1)


def split(name, group, members):
    """Leave each member its own share, and yield each shared cause with the members it takes."""
    first = members[0]
    model = first.component
    of_hazard = model.life is not None and group.split != "probability"
    if of_hazard:
        recurs = any(member.component.repair for member in members)
        model = simcore.Component(life=model.life, age=model.age, repair=0 if recurs else None)
    for member in members:
        member.share, member.shares_hazard = share_of_a_set(group, 1, len(members)), of_hazard
    for size in range(2, len(members) + 1):
        share = share_of_a_set(group, size, len(members))
        for taken in combinations(members, size) if share else ():
            label = f"{name}[{', '.join(member.name for member in taken)}]"
            cause = Part(label, model, share, of_hazard, taken if of_hazard else (), taken)
            if not of_hazard and (first.output or first.output_in_repair):
                cause.design = first.design
                cause.output, cause.output_in_repair = first.output, first.output_in_repair
            yield cause, taken
