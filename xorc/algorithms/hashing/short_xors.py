"""XORs that are far shorter than the variance bound allows. Their cell has the right mean, and is much easier."""

import random
from collections.abc import Sequence

from xorc.formula import Xor


def draw_short(rows: int, length: int, variables: Sequence[int], rng: random.Random) -> list[Xor]:
    """The variables are dealt like cards, so that all are used about as often."""
    xors: list[Xor] = []
    deck: list[int] = []
    length = min(length, len(variables))
    for _ in range(rows):
        if len(deck) <= length:  # the XORs of two whole decks would have the same sum
            deck = rng.sample(variables, len(variables))
        xors.append(Xor(tuple(sorted(deck.pop() for _ in range(length))), rng.random() < 0.5))
    return xors
