"""The steps that compute one row from others."""

from simcore.compiler.instructions import bits_of, either, larger, larger_int, smaller_int
from simcore.compiler.jit import vectorised
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import NEVER, key_at, time_of
from simcore.solvers.lifetime.actions import AND, OR
from simcore.solvers.lifetime.state import Life, LifetimeState
from simcore.solvers.ties import tie_rank


@vectorised
def fill(value: int, target: Rows[int]) -> None:
    for at in range(len(target)):
        target[at] = value


@vectorised
def pick(is_earlier: bool, a: Rows[int], b: Rows[int], target: Rows[int]) -> None:
    for at in range(len(target)):
        target[at] = smaller_int(a[at], b[at]) if is_earlier else larger_int(a[at], b[at])


@vectorised
def join(action: int, a: Rows[int], b: Rows[int], target: Rows[int]) -> None:
    for at in range(len(target)):
        x, y = a[at], b[at]
        target[at] = x | y if action == OR else x & y if action == AND else x ^ y


@vectorised
def choose(a: Rows[int], b: Rows[int], c: Rows[int], d: Rows[int], target: Rows[int]) -> None:
    for at in range(len(target)):
        then, otherwise = c[at], d[at]
        target[at] = then if a[at] <= b[at] else otherwise


@vectorised
def delay(life: Life, lives: Rows[float], starts: Rows[float], ends: Rows[float]) -> None:
    dormancy, slowness = life.dormancy, 1 / life.dormancy
    for at in range(len(ends)):
        if_dormant, start = lives[at] * slowness, starts[at]
        ends[at] = either(if_dormant <= start, if_dormant, start + (lives[at] - dormancy * start))


@vectorised
def release(
    state: LifetimeState,
    life: Life,
    keys: Rows[int],
    lives: Rows[float],
    starts: Rows[float],
    stops: Rows[int],
    target: Rows[int],
) -> None:
    tag_mask, tag, slowness = state.tag_mask, life.tag, 1 / life.dormancy
    for at in range(len(target)):
        in_use = larger(time_of(stops[at], tag_mask) - starts[at], 0.0)
        key, slowed = keys[at], key_at(in_use + (lives[at] - in_use) * slowness, tag, tag_mask)
        target[at] = key if key <= stops[at] | tag_mask else slowed


@vectorised
def to_keys(state: LifetimeState, life: Life, times: Rows[float], keys: Rows[int]) -> None:
    tag_mask, tag = state.tag_mask, life.tag
    for at in range(len(keys)):
        keys[at] = key_at(times[at], tag, tag_mask)


@vectorised
def to_times(state: LifetimeState, keys: Rows[int], times: Rows[int]) -> None:
    tag_mask = state.tag_mask
    for at in range(len(times)):
        times[at] = bits_of(time_of(keys[at], tag_mask))


@vectorised
def follow(state: LifetimeState, place: int, triggers: Rows[int], keys: Rows[int]) -> None:
    """Append a dependent's place to those of the dependents that led to it.

    Read as a number, that list is its turn in the event: short chains come first, and of equal
    ones that whose trigger failed first.
    """
    first, shift = 2 * (state.component_mask + 1), state.place_bits
    places = state.tag_mask & -first
    for at in range(len(keys)):
        key = triggers[at]
        keys[at] = key & ~places | (key & places) << shift | place * first


@vectorised
def rank(state: LifetimeState, life: Life, keys: Rows[int], ranked: Rows[int]) -> None:
    """Delay each of a component's own failures by as many instants as its rank."""
    histories, stream, instant = state.history_keys, life.stream.key, state.tag_mask + 1
    tag, tag_mask = life.tag, state.tag_mask
    for at in range(len(ranked)):
        is_own = keys[at] & tag_mask == tag
        ranked[at] = keys[at] + is_own * tie_rank(histories[at], stream) * instant


@vectorised
def unrank(state: LifetimeState, ranked: Rows[int], keys: Rows[int]) -> None:
    instant = state.tag_mask + 1
    for at in range(len(keys)):
        key = ranked[at]
        life = state.lives[key & state.component_mask]
        delay = life.can_tie * tie_rank(state.history_keys[at], life.stream.key) * instant
        keys[at] = key - delay if key < NEVER else NEVER
