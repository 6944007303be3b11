"""Find where runs that take different paths might still show the same sequence of events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from xorc.programs.c.machine.trace import TraceEvent

_MOST_PAIRS = 300_000

Pair = tuple[int, int]


class _TooMany(Exception):
    pass


def lookalike_stretches(events: Sequence[TraceEvent], last: frozenset[int]) -> list[range]:
    """Disjoint ranges of events, outside which two runs that show one sequence make the very same events.

    Such runs part after some event, and go on in step, through events that can look equal, until they meet again or
    both end. Following every such pair of ways shows how far it can reach. A range too many only costs time.
    """
    end = len(events)
    following: dict[int, list[int]] = defaultdict(list)
    for at, after in enumerate([*(event.after for event in events), last]):
        for before in after:
            following[before].append(at)
    furthest: dict[Pair, int] = {}
    tried = 0

    def alike(pairs: Iterator[Pair]) -> Iterator[Pair]:
        nonlocal tried
        for a, b in pairs:
            if (tried := tried + 1) > _MOST_PAIRS:
                raise _TooMany
            if a == b or (end not in (a, b) and events[a].seen.unsigned.meets(events[b].seen.unsigned)):
                yield min(a, b), max(a, b)

    def reach(pair: Pair) -> int:
        """The last event that these two can make before they meet, or -1 if they never do."""
        if pair not in furthest:
            onward = alike(product(following[pair[0]], following[pair[1]]))
            reaches = [pair[1] if a == b else reach((a, b)) for a, b in onward]
            furthest[pair] = max(reaches, default=-1)
        return furthest[pair]

    try:
        partings = {pair for ways in list(following.values()) for pair in alike(combinations(ways, 2))}
        spans = sorted((pair[0], reach(pair) + 1) for pair in partings if reach(pair) >= 0)
    except _TooMany:
        return [range(end)]
    stretches: list[range] = []
    for start, stop in spans:
        if stretches and start < stretches[-1].stop:
            stretches[-1] = range(stretches[-1].start, max(stop, stretches[-1].stop))
        else:
            stretches.append(range(start, stop))
    return stretches
