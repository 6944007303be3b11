"""The order in which the steps run."""

from xorc.sat import Meter
from xorc.transforms.reduce.draft import Draft
from xorc.transforms.reduce.eliminate import eliminate
from xorc.transforms.reduce.gauss import solve_xors
from xorc.transforms.reduce.parity import is_mostly_xors
from xorc.transforms.reduce.support import shrink_support


def shrink(draft: Draft, meter: Meter) -> None:
    """Run every step. The cheap ones shrink the formula for the search for a support, which gives them more to do."""
    deepen(draft, meter, tidy(draft))


def tidy(draft: Draft) -> bool:
    """The steps that take about as long as reading the formula. Returns whether elimination has more to do.

    That waits for `deepen`, since it would blur the definitions that the search for a support relies on.
    """
    if is_mostly_xors(draft.clauses):
        solve_xors(draft)  # resolution is slow on these, and gets nowhere
    eliminate(draft)
    return solve_xors(draft)


def deepen(draft: Draft, meter: Meter, is_stale: bool) -> bool:
    """Returns whether the draft may have changed."""
    if not all(draft.clauses) or not (shrink_support(draft, meter) or is_stale):
        return False
    eliminate(draft)
    if solve_xors(draft):
        eliminate(draft)
    return True
