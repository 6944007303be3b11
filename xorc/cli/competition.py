"""A result in the format of the Model Counting Competition."""

import math
from collections.abc import Iterator

from xorc.cli.counter import bits_between
from xorc.jobs.digits import brief, decimal_digits
from xorc.jobs.result import Hashing, Result

_STATUS = {True: "SATISFIABLE", False: "UNSATISFIABLE", None: "UNKNOWN"}


def competition_lines(result: Result) -> Iterator[str]:
    if result.stopped:
        yield f"c o stopped: {result.stopped}"
    if result.upper is None:
        yield "c o bounds: none, since the formula was not read"
    elif result.exact:
        bits = f" ({math.log2(result.lower):.2f} bits)" if result.lower else ""
        yield f"c o exactly {brief(result.lower)} models{bits}"
    else:
        yield (
            f"c o interval: {brief(result.lower)} to {brief(result.upper)} models ({bits_between(result)}), "
            f"with probability {1 - result.delta:.12g}"
        )
    if result.assumed_distance:
        rests = result.hashing and result.hashing.assumed and not result.exact
        verb = "rests" if rests else "does not rest"
        yield f"c o distance {result.assumed_distance} is assumed, and the result {verb} on it"
    if result.hashing and not result.exact:
        yield from _hash_lines(result.hashing)
    yield f"c o engine {result.engine}, {result.solver_calls} solver calls, {result.seconds:.2f} s"
    yield f"s {_STATUS[result.satisfiable]}"
    if result.estimate is not None:
        digits = decimal_digits(result.estimate)
        yield f"s mc {digits}"  # ApproxMC's line, and that of the competitions before 2021
        yield f"c s type {'pmc' if result.projected else 'mc'}"
        yield f"c s log10-estimate {math.log10(result.estimate) if result.estimate else -math.inf:.14f}"
        yield f"c s {'exact' if result.exact else 'approx'} arb int {digits}"
        if not result.exact:
            yield f"c s pac guarantees epsilon: {result.epsilon} delta: {result.delta}"


def _hash_lines(hashing: Hashing) -> Iterator[str]:
    over = "the declared variables" if hashing.over == "declared" else "a minimal support"
    yield f"c o hashed over {over}: {hashing.reason}"
    yield (
        f"c o hash: m={hashing.variables} d={hashing.distance}{' (assumed)' * hashing.assumed} "
        f"lambda={hashing.density:.3g}, {hashing.rows} XORs of mean length {hashing.length:.1f}"
    )
