"""Groups of like components that can fail together."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from simcore.model import limits
from simcore.model.component import Component
from simcore.model.errors import KeyPath, error_at
from simcore.model.graph import Part
from simcore.model.laws import Exponential, Fixed, Weibull
from simcore.model.scalars import Name, Probability
from simcore.model.value import Value, given_fields

_Factors = Annotated[tuple[Probability, ...], Field(min_length=1)]
_MAY_DIFFER = {"description", "source", "count", "dormancy", "capacity"}
_MAY_DIFFER |= {"reliability", "failure_probability"}


class CommonCause(Value):
    """Members with one law, and how their failures divide between own and shared causes."""

    forms = (("beta",), ("mgl",), ("alpha",))

    of: Annotated[tuple[Name, ...], Field(min_length=1)]
    """The members."""
    beta: Probability | None = None
    """The share of failures that take all members."""
    mgl: _Factors | None = None
    """The multiple Greek letters β, γ, δ and so on."""
    alpha: _Factors | None = None
    """The shares of failure events that take 1, 2, 3 and more members."""
    split: Literal["hazard", "probability"] | None = None
    """What is divided. By default the hazard, or the probability where that is fixed."""

    @model_validator(mode="after")
    def _has_one_model(self) -> Self:
        if len(given_fields(self).keys() & {"beta", "mgl", "alpha"}) != 1:
            raise ValueError("give one of beta, mgl and alpha")
        if self.alpha and abs(sum(self.alpha) - 1) > 0.01:
            raise error_at(("alpha",), f"the factors must add up to 1, got {sum(self.alpha):g}")
        return self

    def shares(self, members: int) -> dict[int, float]:
        """For each number of members, the share of a member's failures that one such set has."""
        if self.beta is not None:
            return {1: 1 - self.beta, members: self.beta}
        if self.mgl is not None:
            letters = [1.0, *self.mgl, 0.0]
            of_size = [math.prod(letters[:k]) * (1 - letters[k]) for k in range(1, len(letters))]
        else:
            weighted = [size * factor for size, factor in enumerate(self.alpha or (), 1)]
            of_size = [weight / sum(weighted) for weight in weighted]
        return {k: share / math.comb(members - 1, k - 1) for k, share in enumerate(of_size, 1)}


@dataclass(frozen=True)
class Cause:
    """A part that stands for one way in which several members fail together."""

    node: int
    members: tuple[int, ...]
    strikes: bool
    """It fails the members themselves. Otherwise a member counts as failed while it is."""


def split_causes(
    groups: Mapping[str, CommonCause], members_of: Mapping[str, Sequence[int]], parts: list[Part]
) -> Iterator[Cause]:
    """Cut each member in ``parts`` down to its own share, and append a part for each cause."""
    group_of: dict[int, str] = {}
    for name, group in groups.items():
        path, members = ("common_causes", name), members_of[name]
        for member in members:
            if member in group_of:
                other = group_of[member]
                where = "listed twice" if other == name else f"already a member of '{other}'"
                raise error_at((*path, "of"), f"'{parts[member].name}' is {where}")
            group_of[member] = name
        strikes = _check(group, [parts[member] for member in members], path)
        first = parts[members[0]]
        shared = Part(
            "", first.component, "", output=first.output, output_in_repair=first.output_in_repair
        )
        if strikes:
            # A shock is over at once, and comes again only if there is anything left to strike.
            recurs = any(parts[member].component.repair for member in members)
            life, repair = first.component.life, Fixed(value=0) if recurs else None
            age = 0.0 if isinstance(life, Exponential) else first.component.age
            shared = Part("", Component(life=life, age=age, repair=repair), "")
        elif first.component.capacity and not any(_outputs(first)):
            shared = _changed(shared, capacity=None)
        shares = group.shares(len(members))
        for member in members:
            parts[member] = _with_share(parts[member], shares[1], strikes)
        for size in (size for size in shares if size > 1 and shares[size] > 0):
            for struck in combinations(members, size):
                label = _label(name, [parts[member].name for member in struck], len(members))
                cause = replace(shared, name=label, stream=label)
                parts.append(_with_share(cause, shares[size], strikes))
                yield Cause(len(parts) - 1, struck, strikes)


def _label(group: str, struck: list[str], members: int) -> str:
    return f"{group}[{'all' if len(struck) == members > 4 else ', '.join(struck)}]"


def _check(group: CommonCause, members: list[Part], path: KeyPath) -> bool:
    """Returns whether the hazard is what is split."""
    if len(members) < 2:
        raise error_at((*path, "of"), "a common cause needs two members or more")
    largest = len(group.mgl) + 1 if group.mgl else len(group.alpha or ())
    if largest > len(members):
        cause = f"these factors are for {largest} members, and the group has {len(members)}"
        raise error_at((*path, "mgl" if group.mgl else "alpha"), cause)
    if sum(math.comb(len(members), k) for k in range(largest + 1)) > limits.CAUSES_IN_A_GROUP:
        raise error_at(
            path, f"the group has more than {limits.CAUSES_IN_A_GROUP:,} sets of members"
        )
    first = members[0].component
    strikes = first.life is not None and group.split != "probability"
    if group.split == "hazard" and not strikes:
        raise error_at((*path, "split"), "fixed probabilities have no hazard to split")
    same = set(Component.model_fields) - _MAY_DIFFER
    if strikes:
        same = {"life"} if isinstance(first.life, Exponential) else {"life", "age"}
    for other in members[1:]:
        differing = [
            key for key in sorted(same) if getattr(other.component, key) != getattr(first, key)
        ]
        if not strikes and _outputs(other) != _outputs(members[0]):
            differing.append("output")
        if differing or other.component.fixed_probabilities != first.fixed_probabilities:
            key = differing[0] if differing else "probability"
            cause = f"'{members[0].name}' and '{other.name}' must have the same {key}"
            raise error_at((*path, "of"), cause)
    is_repaired = any(member.component.repair for member in members)
    if strikes and is_repaired and not isinstance(first.life, Exponential):
        cause = "under repair, the members' lives must be exponential"
        keys = set(Component.model_fields) - _MAY_DIFFER
        if all(getattr(m.component, key) == getattr(first, key) for m in members for key in keys):
            cause += ". With 'split: probability' they may have any law"
        raise error_at((*path, "of"), cause)
    return strikes


def _outputs(part: Part) -> tuple[float, float]:
    capacity = part.component.capacity or 0.0
    return part.output * capacity, part.output_in_repair * capacity


def _with_share(part: Part, share: float, of_hazard: bool) -> Part:
    life = part.component.life
    if life is None:
        failed = share * part.component.fixed_probabilities[0]
        return _changed(part, reliability=None, failure_probability=failed)
    if not of_hazard:
        return replace(part, presence=share)
    if share == 0:
        return _changed(part, life=Exponential(rate=0))
    if isinstance(life, Exponential):
        return _changed(part, life=Exponential(rate=share / life.scale))
    if isinstance(life, Weibull) and life.shape > 0.2:
        scale = life.scale / share ** (1 / life.shape)
        return _changed(part, life=life.model_copy(update={"scale": scale}))
    return replace(part, hazard_share=share)


def _changed(part: Part, **keys: object) -> Part:
    return replace(part, component=part.component.model_copy(update=keys))
