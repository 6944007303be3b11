"""A result in the format of the Model Counting Competition."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xorc.arithmetic.digits import (
    Count,
    brief,
    brief_weight,
    confidence,
    decimal_digits,
    log2_of,
    magnitude,
    scientific,
)
from xorc.cli.counter import bits_between, weights_between
from xorc.runtime.result import Result

if TYPE_CHECKING:
    from xorc.runtime.result import HashSummary

_STATUS = {True: "SATISFIABLE", False: "UNSATISFIABLE", None: "UNKNOWN"}
_EXACT_DIGITS = 12


def competition_lines(result: Result) -> Iterator[str]:
    if result.stopped:
        yield f"c o stopped: {result.stopped}"
    elif result.complete and not result.proved:
        yield "c o unproved: the estimate is a guess on which independent runs agree; only the interval is proved"
    yield f"c o {_bounds(result)}"
    if result.guess is not None and not result.proved:
        yield f"c o unproved guess: {_guess(result, result.guess)}"
    if result.assumed_distance:
        verb = "rests" if result.rests_on_distance else "does not rest"
        yield f"c o distance {result.assumed_distance} is assumed, and the result {verb} on it"
    if result.hashing and not result.exact:
        yield from _hash_lines(result.hashing)
    yield f"c o engine {result.engine}, {result.solver_calls} solver calls, {result.seconds:.2f} s"
    yield f"s {_STATUS[result.satisfiable]}"
    if result.estimate is not None:
        lines = _weight_lines if result.weighted else _count_lines
        yield from lines(result.estimate, "p" * result.projected, "exact" if result.exact else "approx")
        if result.proved and not result.exact:
            yield f"c s pac guarantees epsilon: {result.epsilon} delta: {result.delta}"


def _guess(result: Result, guess: Count) -> str:
    amount = f"a weight of {brief_weight(guess)}" if result.weighted else f"{brief(guess)} models"
    if guess <= result.lower:
        return f"{amount}, which is only the lower bound"
    error = result.log2_guess_error
    return amount if error is None else f"{amount}, with a standard error of {error:.2f} bits"


def _bounds(result: Result) -> str:
    if result.upper is None:
        return "bounds: none, since the formula was not read"
    if not result.exact:
        interval = (
            f"a weight of {weights_between(result)}"
            if result.weighted
            else f"{brief(result.lower, 'down')} to {brief(result.upper, 'up')} models ({bits_between(result)})"
        )
        return f"interval: {interval}, with probability {confidence(result.delta)}"
    count = result.lower if result.estimate is None else result.estimate
    if result.weighted:
        return _exact_weight(count)
    bits = f" ({log2_of(count):.2f} bits)" if count else ""
    if brief(count, "down") == brief(count, "up"):
        return f"exactly {brief(count)} models{bits}"
    return f"about {brief(count)} models{bits}, rounded from an exact count"


def _exact_weight(count: Count) -> str:
    """Only what is printed in full is called exact."""
    if (digits := brief_weight(count, "down", _EXACT_DIGITS)) == brief_weight(count, "up", _EXACT_DIGITS):
        return f"a weight of exactly {digits}"
    digits = brief_weight(count, digits=_EXACT_DIGITS)
    if max(abs(count.numerator), count.denominator) < 10**_EXACT_DIGITS:
        return f"a weight of exactly {count}, about {digits}"
    return f"a weight of about {digits}, rounded from an exact count"


def _count_lines(count: Count, projected: str, kind: str) -> Iterator[str]:
    digits = decimal_digits(int(count))
    yield f"s mc {digits}"  # ApproxMC's line, and that of the competitions before 2021
    yield f"c s type {projected}mc"
    yield f"c s log10-estimate {math.log10(int(count)) if count else -math.inf:.14f}"
    yield f"c s {kind} arb int {digits}"


def _weight_lines(count: Count, projected: str, kind: str) -> Iterator[str]:
    logarithm = log2_of(magnitude(count)) * math.log10(2) if count else -math.inf
    yield f"c s type {projected}wmc"
    yield f"c s {'neg' * (count < 0)}log10-estimate {logarithm:z.14f}"
    yield f"c s {kind} double prec-sci {scientific(count)}"


def _hash_lines(hashing: "HashSummary") -> Iterator[str]:
    over = "the declared variables" if hashing.over == "declared" else "a minimal support"
    yield f"c o hashed over {over}: {hashing.reason}"
    yield (
        f"c o hash: m={hashing.variables} d={hashing.distance}{' (assumed)' * hashing.assumed} "
        f"lambda={hashing.density:.3g}, {hashing.rows} XORs of mean length {hashing.length:.1f}"
    )
