"""Block diagrams: a structure written as what must work."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Annotated, Any, Self, get_args

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from simcore.model import limits
from simcore.model.component import Component
from simcore.model.errors import ModelError, error_at
from simcore.model.laws import Duration, Fixed
from simcore.model.scalars import (
    Count,
    Flag,
    Name,
    NonNegative,
    Probability,
    Time,
    is_number,
    read_name,
)
from simcore.model.value import TOO_DEEP, Keyed, Value, in_time_unit, read_keyed


class Nested(Keyed):
    """A block or a gate, whose inputs are names or more of its kind."""

    @property
    def inputs(self) -> tuple[Any, ...]:
        listed: tuple[Any, ...] = self.__dict__["of"]
        return listed

    @cached_property
    def depth(self) -> int:
        return 1 + max((item.depth for item in self.inputs if isinstance(item, Nested)), default=0)

    @cached_property
    def size(self) -> int:
        """The number of inputs at all depths. One object listed twice counts twice."""
        return len(self.inputs) + sum(item.size for item in self.inputs if isinstance(item, Nested))

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        if self.depth > limits.NESTING:
            raise ValueError(TOO_DEEP)
        if self.size > limits.GATE_INPUTS:
            raise ValueError(f"the structure has more than {limits.GATE_INPUTS:,} inputs")
        return self


class Series(Nested):
    """Works while all of its items work."""

    key = "series"
    bare_field = "of"
    of: "Items"


class Parallel(Nested):
    """Works while any of its items works."""

    key = "parallel"
    bare_field = "of"
    of: "Items"


class Majority(Nested):
    """Works while more than half of its items work."""

    key = "majority"
    bare_field = "of"
    of: "Items"


class KOfN(Nested):
    """Works while ``need`` of its items work."""

    key = "k_of_n"
    need: Count
    """How many must work."""
    of: "Items"


class Standby(Nested):
    """The first ``need`` units run, and the others wait to be switched in."""

    key = "standby"
    of: "Items"
    """The units, in the order in which they are called on."""
    need: Count = 1
    """How many must run."""
    dormancy: Probability = 0.0
    """How fast a waiting unit ages: 0 is cold, 1 is hot."""
    switch_success: Probability = 1.0
    """The probability that a switch-over succeeds."""
    switch_delay: Duration = Field(default_factory=lambda: Fixed(value=0))
    """The time that a switch-over takes."""
    switch: Name | None = None
    """A component that must work for a switch-over to succeed."""
    revert: Flag | None = None
    """If true, a unit that is back takes over from a later one. By default it waits."""


class LoadSharing(Nested):
    """Works while ``need`` of its units work, and those age faster the fewer they are."""

    key = "load_sharing"
    of: "Items"
    need: Count = 1
    """How many must work."""
    exponent: Annotated[NonNegative, Field(le=limits.LOAD_EXPONENT)] = 1.0
    """With w of n units working, each ages (n / w) to this power times as fast."""


def read_one_item(entry: Any) -> Any:
    if not isinstance(entry, list | tuple):
        return read_item(entry)
    if len(entry) != 1:
        raise ValueError(f"takes one item, got {len(entry)}. Put them in a block: series: [..]")
    return read_item(entry[0])


class Timer(Nested):
    """A block around one item, which follows it with a delay."""

    of: "Annotated[str | Block, PlainValidator(read_one_item)]"

    @property
    def inputs(self) -> tuple[Any, ...]:
        return (self.of,)


class RideThrough(Timer):
    """Goes on passing what it last passed for a time after its item stops, as a battery does."""

    key = "ride_through"
    time: Time
    """How long a full reserve lasts."""
    recharge: Time = 0.0
    """How long the reserve takes to fill from empty, once the item is back."""


class Restart(Timer):
    """Stays down for a time after its item is back."""

    key = "restart"
    time: Duration
    """How long a restart takes. It starts over if the item stops again."""


class Tank(Nested):
    """A store in the top-level series, which feeds what follows while what precedes is short."""

    key = "tank"
    name: Name
    volume: NonNegative
    """The most that it holds: a flow times a time."""
    start: NonNegative | None = None
    """The level when a history starts. By default it is full."""
    fill: NonNegative | None = None
    """The fastest that the level can rise."""
    draw: NonNegative | None = None
    """The fastest that the level can fall."""

    @property
    def inputs(self) -> tuple[Any, ...]:
        return ()

    @model_validator(mode="after")
    def _holds_its_start(self) -> Self:
        if self.start is not None and self.start > self.volume:
            cause = f"must be at most the volume, {self.volume:g}; got {self.start:g}"
            raise error_at(("start",), cause)
        return self


def _three_entries(link: Any) -> Any:
    if not isinstance(link, list | tuple) or len(link) != 3:
        raise ValueError("a link is a list of three: [node, node, item]")
    return link


class Network(Nested):
    """Works while working links join ``source`` to ``sink``, and passes its maximum flow."""

    key = "network"
    source: Name
    sink: Name
    links: tuple[Annotated[tuple[Name, Name, "Item"], BeforeValidator(_three_entries)], ...]
    """Each is [node, node, item], and carries while its item works."""
    directed: Flag = False
    """If true, each link carries only from its first node to its second."""

    @property
    def inputs(self) -> tuple[Any, ...]:
        return tuple(item for _, _, item in self.links)

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if self.source == self.sink:
            raise error_at(("sink",), "source and sink are the same node")
        for index, (start, end, _) in enumerate(self.links):
            if start == end:
                raise error_at(("links", index), f"the link joins '{start}' to itself")
        if self.sink not in self.reachable():
            raise error_at(("links",), f"no path leads from '{self.source}' to '{self.sink}'")
        return self

    def reachable(self) -> dict[str, int]:
        """The nodes that the source can reach, numbered from it outwards."""
        neighbours: dict[str, list[str]] = {self.source: []}
        for start, end, _ in self.links:
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).extend([] if self.directed else [start])
        order, numbers = [self.source], {self.source: 0}
        for node in order:
            for neighbour in neighbours[node]:
                if neighbour not in numbers:
                    numbers[neighbour] = len(order)
                    order.append(neighbour)
        return numbers


Block = (
    Series
    | Parallel
    | Majority
    | KOfN
    | Standby
    | Network
    | Tank
    | LoadSharing
    | RideThrough
    | Restart
)
BLOCKS: dict[str, type[Block]] = {block.key: block for block in get_args(Block)}


def read_item(entry: Any) -> str | Block:
    if isinstance(entry, Block):
        return in_time_unit(entry)
    if isinstance(entry, str) or is_number(entry):
        return read_name(entry)
    if isinstance(entry, Component):
        raise ValueError("expected a name. The Component itself goes in System(components={...})")
    return read_keyed(entry, BLOCKS, "block")


Item = Annotated[str | Block, PlainValidator(read_item)]
Items = Annotated[tuple[Item, ...], Field(min_length=1, fail_fast=True)]


def gather(items: tuple[Any, ...], of: Iterable[Any] | None = None) -> tuple[Any, ...]:
    """The items of a call, given one by one, as one list, or as ``of=``."""
    if of is not None and items:
        raise ModelError("give the items either one by one or as of=, not both")
    given = items if of is None else (of,)
    if len(given) != 1 or isinstance(given[0], str | bytes | Mapping | Value):
        return given
    if isinstance(given[0], set | frozenset):
        raise ModelError("give the items as a list: the order of a set changes from run to run")
    return tuple(given[0]) if isinstance(given[0], Iterable) else given


def series(*items: Any) -> Series:
    """A block that works while all of its items work."""
    return Series(of=gather(items))


def parallel(*items: Any) -> Parallel:
    """A block that works while any of its items works."""
    return Parallel(of=gather(items))


def majority(*items: Any) -> Majority:
    """A block that works while more than half of its items work."""
    return Majority(of=gather(items))


def k_of_n(*items: Any, need: int, of: Iterable[Any] | None = None) -> KOfN:
    """A block that works while ``need`` of its items work."""
    return KOfN(need=need, of=gather(items, of))


def standby(
    *items: Any,
    of: Iterable[Any] | None = None,
    need: int = 1,
    dormancy: float = 0.0,
    switch_success: float = 1.0,
    switch_delay: Any = 0.0,
    switch: str | None = None,
    revert: bool | None = None,
) -> Standby:
    """A group in which the first ``need`` units run and the others wait to be switched in.

    Args:
        *items: The units, in the order in which they are called on.
        of: The same, as one list.
        need: How many must run.
        dormancy: How fast a waiting unit ages, from 0 (cold) to 1 (hot).
        switch_success: The probability that a switch-over succeeds.
        switch_delay: The duration of a switch-over, as a time or a law.
        switch: A component that must work for a switch-over to succeed.
        revert: Whether a repaired unit takes over at once from one that is later in the list.
    """
    return Standby(
        of=gather(items, of),
        need=need,
        dormancy=dormancy,
        switch_success=switch_success,
        switch_delay=switch_delay,
        switch=switch,
        revert=revert,
    )


def load_sharing(
    *items: Any, of: Iterable[Any] | None = None, need: int = 1, exponent: float = 1.0
) -> LoadSharing:
    """A block that works while ``need`` of its n units do. With w, each ages (n / w)^exponent."""
    return LoadSharing(of=gather(items, of), need=need, exponent=exponent)


def ride_through(of: Any, *, time: Any, recharge: Any = 0.0) -> RideThrough:
    """A block that goes on for up to ``time`` after its item stops, as a battery does."""
    return RideThrough(of=of, time=time, recharge=recharge)


def restart(of: Any, *, time: Any) -> Restart:
    """A block that stays down for ``time`` after its item is back."""
    return Restart(of=of, time=time)


def network(*, source: str, sink: str, links: Any, directed: bool = False) -> Network:
    """A block that works while ``links``, each (node, node, item), join source to sink."""
    return Network(source=source, sink=sink, links=links, directed=directed)


def tank(
    *,
    name: str,
    volume: float,
    start: float | None = None,
    fill: float | None = None,
    draw: float | None = None,
) -> Tank:
    """A store that stands in the top-level series, and cuts it into stages.

    Args:
        name: Its name in results.
        volume: The most that it holds, in ``flow_unit`` times ``time_unit``.
        start: The level when a history starts. By default it is full.
        fill: The fastest that the level can rise. By default there is no limit.
        draw: The fastest that the level can fall. By default there is no limit.
    """
    return Tank(name=name, volume=volume, start=start, fill=fill, draw=draw)
