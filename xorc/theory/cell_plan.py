"""How many cells to list, how large, and what to bet on each.

Most of a cell's cost is the proof that it has no further model, which grows slowly with its size. So few large
cells are cheaper than many small ones, and at the default tolerance one is enough.
"""

import math

from xorc.records import NamedTuple
from xorc.theory.bets import CellBet
from xorc.theory.evidence import CELL_STAKE
from xorc.theory.hashing import EXTRA_VARIANCE, Shape, choose_shape
from xorc.theory.powers import ceiling_of_power
from xorc.theory.product import ProductBet
from xorc.theory.variance import VarianceBound

TRUSTED_MODELS = 3
"""Once cells or samples have held so many models, they make the guess."""
PROOF_MODELS = 150
"""Showing that a cell has no further model costs about as much as listing so many."""
LEAST_CELL_MODELS = 14.0
"""No cell aims at fewer models than this."""
LARGEST_CELL_MODELS = 1_000.0
"""No cell aims at more models than this, since each one found slows the solver."""
ROUGH_MODELS = 42
"""A cell aims at no more than so many models for each one that the guess rests on."""
MARGIN = 1.3
"""A bet that should be the last aims at this many times the models that it needs. So does one after a rough guess."""
CELL_DEPTHS = 16
"""A full cell may get up to so many further XORs."""

_NUMBERS_OF_CELLS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256)
_CLEAR_DEVIATIONS = 2.0
"""From so many on, noise seldom turns their sign, and a first bet needs no offset."""


class Space(NamedTuple):
    """Where hashes are drawn. It has 2^surplus_bits models for each one that is tallied."""

    bound: VarianceBound
    prefer_dense: bool = True
    surplus_bits: float = 0.0


class CellPlan(NamedTuple):
    """Draw a hash of this shape, with up to `depths` further XORs. `gain` is what the products' logarithms expect."""

    shape: Shape
    depths: int
    bet: CellBet
    gain: float


class Need(NamedTuple):
    """The logarithms of the products lack `gain` to rule out counts that are `ratio` times too high or low."""

    gain: float
    ratio: float
    is_first: bool

    def cells(self, variance: float = 1 + EXTRA_VARIANCE) -> tuple[int, float]:
        """The cheapest number of cells, and their size, if a cell's variance is that many times its mean."""
        choices = [(cells, variance * self._squares(cells) / self.squares_per_model) for cells in _NUMBERS_OF_CELLS]
        return min(choices, key=lambda choice: choice[0] * (PROOF_MODELS + choice[1]))

    def product(self) -> ProductBet:
        """The next of the cheapest number of bets on a product of estimates, each with a small overhead."""
        bets = min(_NUMBERS_OF_CELLS, key=lambda number: number * (self._squares(number) + _CLEAR_DEVIATIONS**2))
        squares = self._squares(bets)
        is_clear = self.is_first and (squares >= _CLEAR_DEVIATIONS**2 or bets == 1)
        return ProductBet.showing(squares, self.ratio, None if is_clear else _noise(bets) / math.sqrt(squares))

    @property
    def squares_per_model(self) -> float:
        return (self.ratio - 1) ** 2 / self.ratio

    def _squares(self, cells: int) -> float:
        """The squared deviations that each of so many cells must show."""
        squares = math.expm1(min(self.gain / cells, 100)) / CELL_STAKE
        return (squares + 1) / 2 if self.is_first and cells == 1 else squares * _noise(cells)


def plan_cell(space: Space, need: Need, bits: float, found: float, least_size: float = 0.0) -> CellPlan:
    """For a guess of so many bits, which rests on `found` models."""
    bits, is_rough = bits + space.surplus_bits, found < TRUSTED_MODELS
    variance, least_size = 1 + EXTRA_VARIANCE, max(least_size, LEAST_CELL_MODELS)
    for _ in range(2):  # the size sets the hash, whose variance sets the size
        cells, size = need.cells(variance)
        size *= MARGIN if is_rough or cells == 1 else 1
        size = max(min(size, ROUGH_MODELS * (found + 1), LARGEST_CELL_MODELS), least_size)
        rows = min(max(round(bits - math.log2(size)), 0), space.bound.m)
        shape, spread = choose_shape(space.bound, rows, round(math.log2(size)), space.prefer_dense)
        variance = spread.variance(size) / size
    expected = size if is_rough else math.exp2(bits - rows)
    # A count is judged where its mean is over half of `fit`. After a rough guess, that must be no more than needed.
    fit = 2 * expected * (1 if is_rough else min(need.ratio, 2))
    squares = expected * need.squares_per_model / variance
    is_clear = need.is_first and (squares >= _CLEAR_DEVIATIONS**2 or cells == 1)
    offset = None if is_clear else _noise(cells) / math.sqrt(squares)
    # Above `fit` a full cell's excess stops falling, so the variance must stop too, or the e-value would rise again.
    floor = max(floor_of(space.bound, shape, CELL_DEPTHS, fit / 2), spread.relative(fit))
    bet = CellBet(rows - space.surplus_bits, spread, floor, fit * max(need.ratio**0.7, 1.3), fit, offset)
    return CellPlan(shape, CELL_DEPTHS, bet, math.log1p(CELL_STAKE * squares / _noise(cells)))


def _noise(cells: int) -> float:
    """Cells that differ from their mean pay less. One cell is its own mean."""
    return 2 - 1 / cells


def floor_of(bound: VarianceBound, shape: Shape, depths: int, mean: float) -> float:
    """The variance over the squared mean, for a cell at any depth that has at least this mean."""
    each = range(shape.rows, shape.rows + depths + 1)
    spreads = [bound.spread(ceiling_of_power(rows + math.log2(mean)), rows, shape.density) for rows in each]
    return max(spread.relative(mean) for spread in spreads)
