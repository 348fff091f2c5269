"""Which old row is which new one. Nothing here compares every row with every other."""

from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Lines: TypeAlias = Mapping[int, Sequence[str]]


def paired(old: Mapping[T, Iterable[Hashable]], new: Mapping[T, Iterable[Hashable]]) -> dict[T, T]:
    """Items with the same first key pair off in order, then the rest by their second key, and so on.

    Every item has as many keys. None pairs with nothing.
    """
    olds, news = ({item: iter(keys) for item, keys in side.items()} for side in (old, new))
    pairs: dict[T, T] = {}
    while olds and (keys := [(key, item) for item, rest in news.items() for key in islice(rest, 1)]):
        waiting: dict[Hashable, deque[T]] = {}
        for key, item in keys:
            waiting.setdefault(key, deque()).append(item)
        for item in list(olds):
            if (key := next(olds[item])) is not None and waiting.get(key):
                pairs[item] = waiting[key].popleft()
                del olds[item], news[pairs[item]]
    return pairs


def aligned(
    old: Lines, new: Lines, start: tuple[int, int] = (0, 0), lengths: Sequence[int | None] = (None, None, 1)
) -> Iterator[tuple[int, int]]:
    """Pairs rows, or columns, that keep their order: by all that they hold, then by its start, then by place.

    The anchors are those of Bram Cohen's patience diff: the longest rising run of lines that occur once, or
    equally often on both sides. The gaps between them are then aligned, each from the pair at its `start`.
    """
    olds, news = sorted(old), sorted(new)
    in_place = [(n, n - start[0] + start[1]) for n in olds if n - start[0] + start[1] in new]
    if not (lengths and old and new):
        yield from zip(olds, news, strict=True) if len(olds) == len(news) else in_place
        return
    before, after = ({n: tuple(side[n][: lengths[0]]) for n in sorted(side)} for side in (old, new))
    counts = Counter(before.values()), Counter(after.values())
    even = {n: [line] for n, line in before.items() if counts[0][line] == counts[1][line]}
    found = _rising(paired(even, {n: [line] for n, line in after.items()}))
    found = found or [(a, b) for a, b in in_place if before[a] == after[b]]
    yield from found
    for first, last in pairwise([start, *found, (olds[-1] + 1, news[-1] + 1)]):
        gap = {n: old[n] for n in between(olds, first[0] + 1, last[0] - 1)}
        if gap:
            other = {n: new[n] for n in between(news, first[1] + 1, last[1] - 1)}
            yield from aligned(gap, other, first, lengths[1:])


def between(numbers: list[int], first: int, last: int) -> list[int]:
    """A part of a sorted list."""
    return numbers[bisect_left(numbers, first) : bisect_left(numbers, last + 1)]


def _rising(pairs: dict[int, int]) -> list[tuple[int, int]]:
    ends: list[int] = []  # for each length, the start of the pair that ends the lowest run
    previous = {}
    for old, new in pairs.items():
        length = bisect_left(ends, new, key=pairs.__getitem__)
        previous[old] = ends[length - 1] if length else 0
        ends[length : length + 1] = [old]
    run = ends[-1:]
    while run and previous[run[-1]]:
        run.append(previous[run[-1]])
    return [(old, pairs[old]) for old in reversed(run)]
