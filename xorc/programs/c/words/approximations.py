"""Easier questions in the place of one that runs through a cipher, which no solver can invert."""

from collections.abc import Iterator
from functools import partial

from xorc.programs.c.words.cones import cone, near, own_sources, substituted
from xorc.programs.c.words.operations import FORGOTTEN, VARIABLE
from xorc.programs.c.words.word import Word, constant, variable

FURTHEST_REACH = 128
_REACHES = (8, 32, FURTHEST_REACH)
_DISTANCES = (16, 64, 256, 1024, 4096)
_PINNED_SAMPLES = (2, 0)  # a random one, and the one whose secrets are zero


def loosened(goal: Word) -> Iterator[Word]:
    """The goal with its distant parts free to take any value in their range. If that cannot hold, nor can the goal."""
    for reach in _REACHES:
        (weaker,) = substituted([goal], partial(_freed, near([goal], reach)))
        if weaker.key == goal.key:
            return
        yield weaker


def pinned(goal: Word) -> Iterator[tuple[Word, int, int]]:
    """The goal with all but the `free` sources as they are in a sample: each time the goal, the sample and `free`.

    Those variables stay free that reach the goal only by short chains, as a tag does that is compared with a hash.
    """
    distances = {goal.key: 0}
    leaves: list[tuple[float, int]] = []
    for word in reversed(cone([goal])):
        distance = distances[word.key] + word.operation.weight
        for operand in word.operands:
            distances[operand.key] = max(distances.get(operand.key, 0), distance)
        if not word.operands:
            leaves.append((distance if word.operation is VARIABLE else float("inf"), own_sources(word)))
    tried = {0, own_sources(goal)}
    for most in _DISTANCES:
        free = own_sources(goal)
        for far in {sources for distance, sources in leaves if distance > most}:
            free &= ~far
        if free not in tried:
            tried.add(free)
            for sample in _PINNED_SAMPLES:
                yield substituted([goal], partial(_fixed, free, sample))[0], sample, free


def _freed(kept: set[int], word: Word) -> Word | None:
    if word.operation is VARIABLE or (word.key in kept and word.operation is not FORGOTTEN):
        return None
    return variable(word.width, word.samples, word.sources, word.span)


def _fixed(free: int, sample: int, word: Word) -> Word | None:
    return None if word.sources & free else constant(word.width, word.samples[sample])
