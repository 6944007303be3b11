"""Count a formula: answer a tiny one at once, and race the engines on any other."""

import time
from collections.abc import Callable, Sequence

from xorc.algorithms.exact import count_if_tiny
from xorc.algorithms.residual import Residual
from xorc.arithmetic.weights import whole_weights
from xorc.errors import OUT_OF_TIME, require_extra
from xorc.formula import Distance, Formula
from xorc.records import replace
from xorc.runtime.options import Options
from xorc.runtime.result import Progress, Result


def count(
    formula: Formula,
    options: Options,
    progress: Progress | None = None,
    is_enough: Callable[[Result], bool] | None = None,
    tunings: Sequence[object] = (),
) -> Result:
    """Count until done, out of time, or `is_enough` holds for the bounds so far. No solver runs in this process.

    `tunings` replace those of the methods.
    """
    started = time.monotonic()
    if options.engine == "exact":
        require_extra("tididi_cnf", "exact")
    if options.distance is not None:
        formula = replace(formula, distance=Distance(options.distance, "user", assumed=True))
    if options.timeout == 0:
        return replace(Result.unknown(options, formula), stopped=OUT_OF_TIME)

    def hear(result: Result) -> bool:
        if progress:
            progress(result)
        return not result.complete and is_enough is not None and is_enough(result)

    plain, weights, scale = whole_weights(formula)
    whole = Residual(plain, weights)
    if _may_search(formula, options) and (tiny := count_if_tiny(whole, options.search_steps)) is not None:
        models = count_if_tiny(Residual(formula, {}), options.search_steps) if formula.may_hide_models else tiny
        if models is not None:
            result = Result.unknown(options, formula).settled(tiny * scale)
            hear(result := replace(result, has_model=bool(models), seconds=time.monotonic() - started))
            return result
    from xorc.goals.count.supervisor import race

    return race(formula, whole, scale, options, started, tunings, hear)


def _may_search(formula: Formula, options: Options) -> bool:
    """Some options ask for more than the count: a hash, a check of the distance, or of the cluster's address."""
    asks_for_hash = options.engine == "bisect" or options.hash_over == "declared"
    return not (asks_for_hash or formula.assumed_distance or options.scheduler or "exact" in options.without)
