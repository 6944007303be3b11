"""The bound on the variance of a cell's size, from the distance between models (Boreale and Gorla).

With N models, s XORs of density λ and mean cell size μ = N / 2^s, the variance is at most
μ + μ · excess(N) / 2^s. Everything is in natural logarithms, since m and s reach thousands.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from xorc.records import NamedTuple
from xorc.theory import BoundKind
from xorc.theory.powers import LN2, log_sum

DENSE = 0.5
DENSITY_STEPS = 18
"""Of the bisection for a density, which then has four digits."""
ROUNDING = 1e-9
"""The proofs allow this for the floats in a bound, and in the models' shares."""


class Spread(NamedTuple):
    """A cell of mean size μ has a variance of at most linear · μ + quadratic · μ²."""

    linear: float
    quadratic: float

    def variance(self, mean: float) -> float:
        return (self.linear + self.quadratic * mean) * mean

    def relative(self, mean: float) -> float:
        """The variance over the squared mean."""
        return self.linear / mean + self.quadratic


def least_density(suffices: Callable[[float], bool]) -> float:
    """The least λ that passes a test which only gets easier as λ rises, rounded up; ½ if none does."""
    low, high = 1e-6, DENSE
    for _ in range(DENSITY_STEPS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


def log_binomial(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def _log_johnson(m: int, weight: int, half: int) -> float:
    """Johnson's bound on words of one weight that lie 2 · half apart."""
    size = 1
    for i in range(half, weight + 1):
        if size >> 48:  # from here on, rounding down gains nothing
            return math.log(size) + log_binomial(m, weight) - log_binomial(m - weight + i - 1, i - 1)
        size = (m - weight + i) * size // i
    return math.log(size)


class VarianceBound:
    """For any set of models on `m` variables whose members lie at least `d` apart."""

    def __init__(self, m: int, d: int, kind: BoundKind = "johnson") -> None:
        self.m, self.d, self.kind = m, d, kind
        self._log_caps: dict[int, float] = {}  # by distance, so that threads may fill it in any order

    def _caps(self) -> Iterator[tuple[int, float]]:
        """Each distance, with the log of the most models that can lie that far from one model."""
        half = (self.d + 1) // 2
        for j in range(self.d, self.m + 1):
            if j not in self._log_caps:
                weight = min(j, self.m - j)
                cap = log_binomial(self.m, max(0, weight - half + 1))
                if self.kind == "johnson" and half > 1:
                    cap = min(cap, _log_johnson(self.m, weight, half))
                self._log_caps[j] = cap + ROUNDING
            yield j, self._log_caps[j]

    def can_hold(self, models: int) -> bool:
        """False if no formula has that many models at this distance."""
        return models <= 1 or log_sum([cap for _, cap in self._caps()]) >= math.log(models - 1)

    def packing(self, models: int) -> list[tuple[int, float]]:
        """The other models, as close to one as the caps allow: distances with the log of their number."""
        if models <= 1:
            return []
        left, shells = math.log(models - 1), []
        for j, cap in self._caps():
            shells.append((j, min(cap, left)))
            if cap >= left:
                break
            left += math.log(-math.expm1(cap - left))
        return shells

    def spread(self, models: int, rows: int, density: float) -> Spread:
        """A bound that holds for every number of models, and is tightest near `models`.

        The excess is concave in N, since later models lie further off. So its tangent stays above it.
        """
        packing = self.packing(max(models, 2))
        if density >= DENSE or not packing:
            return Spread(1.0, 0.0)
        *inner, (edge, _) = packing
        log_slope = log_excess([(edge, 0.0)], rows, density)
        within = _exp(log_excess(inner, rows, density) - rows * LN2)
        on_tangent = _exp(log_sum([size for _, size in inner]) + log_slope - rows * LN2 - 2 * ROUNDING)
        return Spread(1 + max(within - on_tangent, 0.0), _exp(log_slope))


def _exp(log: float) -> float:
    return math.exp(log) if log < 700 else math.inf


def log_excess(packing: Sequence[tuple[int, float]], rows: int, density: float) -> float:
    """The log of Σ x_j ((1 + ρ^j)^s − 1), where x_j models lie at distance j and ρ = 1 − 2λ."""
    if density >= DENSE or rows == 0:
        return -math.inf
    log_rho = math.log1p(-2 * density)
    terms = []
    for j, log_count in packing:
        if j * log_rho < -60:  # (1 + x)^s − 1 is s·x to every digit, and x itself may underflow
            terms.append(log_count + math.log(rows) + j * log_rho)
        else:
            power = rows * math.log1p(math.exp(j * log_rho))
            terms.append(log_count + power + math.log(-math.expm1(-power)))
    return log_sum(terms) + ROUNDING


@lru_cache(maxsize=64)
def variance_bound(m: int, d: int, kind: BoundKind = "johnson") -> VarianceBound:
    return VarianceBound(m, d, kind)
