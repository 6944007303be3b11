"""The order in which the steps run."""

from xorc import prices
from xorc.sat import Meter
from xorc.transforms.reduce.draft import Draft
from xorc.transforms.reduce.eliminate import eliminate
from xorc.transforms.reduce.gates import uncount_gates
from xorc.transforms.reduce.gauss import solve_xors
from xorc.transforms.reduce.parity import is_mostly_xors
from xorc.transforms.reduce.support import SUPPORT_WORK, shrink_support

INPUTS_SHARE = 0.2
"""If a smaller share of the variables is counted, those are a circuit's inputs. Gates and probing then gain little."""


def shrink(draft: Draft, meter: Meter) -> None:
    """Run every step. The cheap ones shrink the formula for the search for a support, which gives them more to do."""
    preprocess_draft(draft, meter)
    deepen(draft, meter, SUPPORT_WORK, set())


def preprocess_draft(draft: Draft, meter: Meter) -> None:
    """The steps that take about as long as reading the formula."""
    if is_mostly_xors(draft.clauses):
        solve_xors(draft)  # resolution is slow on these, and gets nowhere
    has_few_inputs = len(draft.counted) < INPUTS_SHARE * len(draft.mentioned())
    if not has_few_inputs:
        uncount_gates(draft)
    _resolve(draft, meter, probe=not has_few_inputs)


def deepen(draft: Draft, meter: Meter, work: float, needed: set[int]) -> bool:
    """Search for a support, past the variables that are known to be `needed`. True if the draft has changed."""
    if not all(draft.clauses) or not shrink_support(draft, meter, work, needed):
        return False
    _resolve(draft, meter)
    return True


def _resolve(draft: Draft, meter: Meter, probe: bool = True) -> None:
    meter.spend(prices.SIMPLIFY_WORK * (sum(map(len, draft.clauses)) + len(draft.clauses)))
    eliminate(draft, probe)
    if solve_xors(draft):
        eliminate(draft, probe)
