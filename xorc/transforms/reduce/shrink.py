"""The order in which the steps run."""

from xorc.sat import Meter
from xorc.transforms.reduce.draft import Draft
from xorc.transforms.reduce.eliminate import eliminate
from xorc.transforms.reduce.gauss import solve_xors
from xorc.transforms.reduce.parity import is_mostly_xors
from xorc.transforms.reduce.support import shrink_support


def shrink(draft: Draft, meter: Meter) -> None:
    """Run every step. The first shrinks the formula for the others, which then give it more to do."""
    if is_mostly_xors(draft.clauses):
        solve_xors(draft)  # resolution is slow on these, and gets nowhere
    eliminate(draft)
    changed = solve_xors(draft)
    if all(draft.clauses) and (shrink_support(draft, meter) or changed):
        eliminate(draft)
        if solve_xors(draft):
            eliminate(draft)
