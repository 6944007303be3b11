"""The library's `marginals`. It is apart from `api`, so that a count need not load it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from xorc.api import Question, posed
from xorc.calls import part_of, taking
from xorc.errors import OUT_OF_TIME, TimeLimitError, refuse
from xorc.formula.inputs import FormulaLike
from xorc.goals.marginals.entry import MarginalRun
from xorc.goals.marginals.options import MarginalOptions
from xorc.goals.marginals.result import Marginal, Marginals
from xorc.goals.marginals.rows import Only, asked_in, collected, labels_of
from xorc.records import replace

__all__ = ["Marginal", "Marginals", "marginals"]


@dataclass(frozen=True)
class _MarginalsCall(Question, MarginalOptions):
    source: FormulaLike
    _: KW_ONLY
    only: Only | None = None
    progress: Callable[[Marginals], None] | None = None


@taking(_MarginalsCall)
def marginals(call: _MarginalsCall) -> Marginals:
    """For each name, or `only` for some: the share of the models, or of their weight, that hold it.

    On a timeout the intervals are wider. `progress` is called with the result so far. Raises UnsatisfiableError.
    """
    options, only = part_of(call, MarginalOptions), None if call.only is None else collected(call.only)
    run, warnings = MarginalRun(options), list[str]()
    try:
        formula = posed(call.source, call, options.for_counting().reading_timeout, asked_in(only), has_rows=True)
    except TimeLimitError:
        return run.stopped(OUT_OF_TIME)
    labels = labels_of(formula, only, refuse if call.strict else warnings.append)
    formula = replace(formula, warnings=(*formula.warnings, *warnings))
    return run.run(formula, labels, only is not None, lambda _: call.progress(run.latest) if call.progress else None)
