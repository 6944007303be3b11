"""Densities and XOR lengths from the paper's bound, and whether a code pays."""

import math
import random

from xorc.algorithms.decomposition import simplified
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.hashing.variables import DECLARED_ADVANTAGE
from xorc.algorithms.residual import Residual, joined
from xorc.algorithms.tree_size import knuth_bits
from xorc.codes.catalogue import CANDIDATES, find_code
from xorc.codes.linear import LinearCode
from xorc.formula import Formula
from xorc.records import NamedTuple
from xorc.runtime.options import SEARCH_STEPS
from xorc.sat import Meter
from xorc.theory import BoundKind
from xorc.theory.paper import critical_density, relative_variance
from xorc.theory.powers import ceiling_of_power, mean_bits
from xorc.theory.variance import DENSE, variance_bound
from xorc.transforms.embed import shorter_form, xor_literals

_PATHS = 6
_ENUMERATED = 256


class Criterion(NamedTuple):
    """The density sought is the least with B(s, m, β, d, λ) ≤ γ."""

    beta: float = 1.5
    gamma: float = 1.0
    bound: BoundKind = "paper"


class Row(NamedTuple):
    """`density` and `length` are None where no formula has 2^(s+β) models that far apart, or no λ will do."""

    m: int
    s: int
    d: int
    density: float | None
    length: float | None
    variance: float | None
    note: str = ""


class CodeOffer(NamedTuple):
    """What embedding in a code would give, and the XORs that it would add."""

    code: LinearCode
    row: Row
    extra_xors: int
    extra_literals: int


class Size(NamedTuple):
    """A rough count, and what hashing would be left with after simplification."""

    bits: float
    core_bits: float
    core_variables: int


def plan_row(m: int, s: int, d: int, criterion: Criterion) -> Row:
    bound = variance_bound(m, d, criterion.bound)
    if not bound.can_hold(ceiling_of_power(s + criterion.beta)):
        return Row(m, s, d, None, None, None, "no formula has that many models")
    density = critical_density(bound, s, criterion.beta, criterion.gamma)
    variance = relative_variance(bound, s, criterion.beta)(density or DENSE)
    if density is None:
        return Row(m, s, d, None, None, variance, "no density reaches gamma")
    return Row(m, s, d, density, m * density, variance)


def rank_codes(m: int, s: int, criterion: Criterion) -> list[CodeOffer]:
    """The catalogue, shortest hash rows first, each code at the length that m message bits really take."""
    offers = []
    for spec in CANDIDATES:
        code = find_code(spec, m)
        n = code.embedded_length(m)
        offers.append(
            CodeOffer(
                code, plan_row(n, s, code.distance, criterion), n - m, xor_literals(code, shorter_form(code, m), m)
            )
        )
    return sorted(offers, key=lambda offer: offer.row.length or math.inf)


def breaks_even(offer: CodeOffer, plain: Row) -> bool:
    """The paper's test, n λ_d ≤ m λ_1."""
    return offer.row.length is not None and offer.row.length <= (plain.length or plain.m * DENSE)


def estimate_size(formula: Formula) -> Size:
    """The same for the same formula, since nothing in it depends on time."""
    meter = Meter()
    decomposition = simplified(Residual(formula, {}), SEARCH_STEPS, _ENUMERATED, meter)
    settled_bits = math.log2(decomposition.factor or 1)
    if not decomposition.components:
        return Size(settled_bits, 0.0, 0)
    rest = joined(decomposition.residuals).formula
    bits, paths, rng = 0.0, list[tuple[float, float]](), random.Random(0)
    for _ in range(_PATHS):
        paths.append((knuth_bits(UnweightedFormula(rest), rng, meter, bits), 1))
        bits = max(mean_bits(paths), 0)
    return Size(settled_bits + bits, bits, len(rest.counted))


def deciding_rows(bits: float, criterion: Criterion) -> int:
    """The s at which the paper's algorithm decides about such a count."""
    return max(math.floor(bits - criterion.beta), 1)


def choose_code(formula: Formula) -> tuple[LinearCode | None, str]:
    """The code that pays, if any, and why.

    Shorter hash rows alone do not speed up a count (docs/codes.md). So a code must lighten the whole
    system, its own XORs included, by the margin that `count` demands before it hashes over a code.
    """
    size, criterion = estimate_size(formula), Criterion(bound="johnson")
    if not size.core_variables:
        return None, "simplification already counts this formula exactly"
    core_rows, rows = deciding_rows(size.core_bits, criterion), deciding_rows(size.bits, criterion)
    plain = core_rows * (plan_row(size.core_variables, core_rows, 1, criterion).length or 1)

    def weight(offer: CodeOffer) -> float:
        return rows * (offer.row.length or math.inf) + offer.extra_literals

    best = min(rank_codes(len(formula.counted), rows, criterion), key=weight)
    reason = (
        f"a cell would have about {weight(best):.0f} XOR literals with {best.code.name}, the best code, "
        f"and {plain:.0f} with none"
    )
    return best.code if weight(best) * DECLARED_ADVANTAGE < plain else None, reason
