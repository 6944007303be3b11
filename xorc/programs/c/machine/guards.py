"""Path conditions, kept short: a guard is the condition under which runs reach a point.

Guards form a tree. A fork halves its guard's `share` of the runs, and a merge adds shares up. So when all that
left a guard has come together again, or has proved impossible, the shares show it, and no solver has to.
"""

from __future__ import annotations

from fractions import Fraction

from xorc.programs.c.words.logic import both, either, negate
from xorc.programs.c.words.word import TRUE, Word


class Guard:
    """The runs of `parent` that pass `test`."""

    def __init__(self, parent: Guard | None = None, test: Word = TRUE, share: Fraction = Fraction(1)) -> None:
        self.parent, self.test, self.share = parent, test, share
        self.depth: int = parent.depth + 1 if parent else 0
        self.holds: Word = both(parent.holds, test) if parent else test

    def fork(self, test: Word) -> tuple[Guard, Guard]:
        return Guard(self, test, self.share / 2), Guard(self, negate(test), self.share / 2)

    def abandon(self) -> None:
        """Take note that no run gets here."""
        lost, guard = self.share, self.parent
        while guard:
            guard.share -= lost
            guard = guard.parent

    def settled(self) -> Guard:
        guard = self
        while guard.parent and guard.parent.share == guard.share:
            guard = guard.parent
        return guard


def unite(first: Guard, second: Guard) -> tuple[Guard, Word]:
    """The guard of both, which must exclude each other, and a test that is true for the first and not the second."""
    share = first.share + second.share
    tests: tuple[list[Word], list[Word]] = [], []
    while first is not second:
        if first.parent and first.depth >= second.depth:
            tests[0].append(first.test)
            first = first.parent
        elif second.parent:
            tests[1].append(second.test)
            second = second.parent
    ours, theirs = both(*tests[0]), both(*tests[1])
    united = first if share == first.share else Guard(first, either(ours, theirs), share)
    return united.settled(), ours if len(tests[0]) <= len(tests[1]) else negate(theirs)
