"""The order in which the steps run."""

from xorc.sat import Meter
from xorc.transforms.reduce.draft import Draft
from xorc.transforms.reduce.eliminate import eliminate
from xorc.transforms.reduce.gauss import solve_xors
from xorc.transforms.reduce.parity import is_mostly_xors
from xorc.transforms.reduce.support import shrink_support


def shrink(draft: Draft, meter: Meter) -> None:
    """Run every step. The cheap ones shrink the formula for the search for a support, which gives them more to do."""
    tidy(draft)
    deepen(draft, meter)


def tidy(draft: Draft) -> None:
    """The steps that take about as long as reading the formula."""
    if is_mostly_xors(draft.clauses):
        solve_xors(draft)  # resolution is slow on these, and gets nowhere
    eliminate(draft)
    if solve_xors(draft):
        eliminate(draft)


def deepen(draft: Draft, meter: Meter) -> bool:
    """Returns whether the draft changed."""
    if not all(draft.clauses) or not shrink_support(draft, meter):
        return False
    eliminate(draft)
    if solve_xors(draft):
        eliminate(draft)
    return True
