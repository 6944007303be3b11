"""The mathematics of Boreale and Gorla's counter: B, λ*, the majority RA_t and the bisection C_A."""

import math
from collections.abc import Callable, Iterator

from xorc.records import NamedTuple
from xorc.theory.powers import LN2, ceiling_of_power, log_sum
from xorc.theory.variance import DENSE, VarianceBound, least_density, log_binomial, log_excess


def relative_variance(bound: VarianceBound, s: int, beta: float) -> Callable[[float], float]:
    """B(s, m, β, d, λ) as a function of λ: the bound on Var / μ² at N = ⌈2^(s+β)⌉ models."""
    models = ceiling_of_power(s + beta)
    packing = bound.packing(models)
    log_power = (s + beta) * LN2
    # (N − 1) / 2^(s+β) − 1, which vanishes once 2^(s+β) is past a float's precision
    rounding = (models - 1) / 2 ** (s + beta) - 1 if s + beta < 50 else 0.0

    def at(density: float) -> float:
        return 2**-beta + rounding + math.exp(min(log_excess(packing, s, density) - log_power, 700))

    return at


def critical_density(bound: VarianceBound, s: int, beta: float, gamma: float) -> float | None:
    """λ*_γ, the least density with B ≤ γ. None if not even ½ reaches it."""
    variance = relative_variance(bound, s, beta)
    if variance(DENSE) > gamma:
        return None
    return least_density(lambda density: variance(density) <= gamma)


class Ballot(NamedTuple):
    """RA_t: the majority of `votes` runs of A at this density."""

    density: float
    votes: int


def plan_ballot(bound: VarianceBound, s: int, alpha: float, beta: float, delta: float) -> Ballot:
    """γ makes A's two errors equal. The paper's γ = 1 gives an error of ½, which no majority reduces."""
    density = critical_density(bound, s, beta, 1 / (2**alpha - 1)) or DENSE
    variance = max(relative_variance(bound, s, beta)(density), 0.0)
    error = max(2**-alpha, variance / (1 + variance))
    return Ballot(density, least_votes(error, delta / most_steps(bound.m)))


def most_steps(m: int) -> int:
    return max((m - 1).bit_length(), 1)


def least_votes(error: float, allowed: float) -> int:
    """The least odd t whose majority errs with probability at most `allowed`.

    >>> least_votes(0.25, 0.11)
    5
    """

    def suffices(half: int) -> bool:
        return _log_majority_error(2 * half + 1, error) <= math.log(allowed)

    low, high = -1, 0
    while not suffices(high):
        low, high = high, 2 * high + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return 2 * high + 1


def _log_majority_error(votes: int, error: float) -> float:
    terms: list[float] = []
    for wrong in range(votes // 2 + 1, votes + 1):
        ways = log_binomial(votes, wrong)
        terms.append(ways + wrong * math.log(error) + (votes - wrong) * math.log1p(-error))
        if terms[-1] < terms[0] - 60:
            break
    return log_sum(terms)


def bisect(m: int, alpha: float, beta: float, decide: Callable[[int], bool]) -> Iterator[tuple[float, float]]:
    """C_A: yield each interval for log2 of the count. `decide(s)` says whether s XORs leave a model."""
    low, high = -1.0, float(m)
    yield low, high
    for _ in range(most_steps(m)):
        if high - low <= 2 * max(alpha, beta) + 1:
            return
        s = math.floor((low + high) / 2 + 0.5)
        low, high = (s - alpha, high) if decide(s) else (low, s + beta)
        yield low, high
