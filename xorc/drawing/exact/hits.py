"""Draw from an envelope until there are enough hits. Each hit is an exact draw, whatever became of the others."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol, runtime_checkable

from xorc import gf2
from xorc.drawing.columns import Columns, Drawer, Row, columns_of, row_of, rows_of
from xorc.drawing.completion import Completion
from xorc.engines.sample.coins import Coins
from xorc.formula import Formula
from xorc.sat import Meter, Model
from xorc.settle.core import Core


@runtime_checkable
class Envelope(Protocol):
    """`draws` yields each model by its weight, on the core's counted variables. The hits come in the order drawn."""

    chunk: int
    left_out_bits: float

    def draws(self, size: int, seed: int, meter: Meter) -> list[Model]: ...


class Hits(NamedTuple):
    """`rows` makes at most `chunk` tries. `chance` is a guess at that of a hit, which only sets how many it makes."""

    rows: Callable[[int, int, Meter], list[Row]]
    variables: Sequence[int]
    chunk: int
    chance: float

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        rows: list[Row] = []
        tries = 0
        while (lacking := size - len(rows)) > 0:
            meter.seconds_left()
            tries_per_hit = (tries + 1 / self.chance) / (len(rows) + 1)
            wanted = lacking + math.sqrt(lacking * (1 - self.chance))  # a deviation more, to spare most second rounds
            chunk = math.ceil(min(wanted * tries_per_hit, self.chunk))
            rows += self.rows(chunk, rng.getrandbits(128), meter)[:lacking]
            tries += chunk
        return columns_of(rows, self.variables)


def hits_of(envelope: Coins | Envelope, core: Core, chance: float) -> Drawer:
    if not isinstance(envelope, Coins):
        counted = core.formula.counted
        return Hits(partial(_rows_of_draws, envelope, counted), counted, envelope.chunk, chance)
    formula = envelope.core.formula
    tossed = sorted(formula.mentioned.intersection(formula.counted))
    hits = Hits(partial(_rows_of_coins, envelope, tossed), tossed, envelope.chunk, chance)
    return hits if formula.counted == core.formula.counted else _Unpacked(hits, formula)


def _rows_of_draws(envelope: Envelope, counted: Sequence[int], size: int, seed: int, meter: Meter) -> list[Row]:
    models = envelope.draws(size, seed, meter)
    if models and list(map(abs, models[0])) != list(counted):
        raise RuntimeError("an envelope drew other variables than the counted ones")
    return list(map(row_of, models))


def _rows_of_coins(coins: Coins, tossed: Sequence[int], size: int, seed: int, meter: Meter) -> list[Row]:
    hits, true = coins.checked(size, seed, meter)
    return rows_of(map(true.__getitem__, tossed), size, gf2.ones(hits)) if hits else []


class _Unpacked:
    """For a drawer on a packed formula, in which the digits of each choice determine its options."""

    def __init__(self, drawer: Drawer, packed: Formula) -> None:
        self._drawer, self._completion = drawer, Completion(packed)

    def draw(self, size: int, rng: random.Random, meter: Meter) -> Columns:
        return self._completion.models(self._drawer.draw(size, rng, meter), size)
