"""Drop the components that hold nothing counted. All that matters about them is that they have a model."""

from contextlib import suppress

from xorc.sat import Meter, Undecided
from xorc.sat.native import XorSolver
from xorc.transforms.reduce.components import components, joined
from xorc.transforms.reduce.draft import Draft

BYSTANDER_CONFLICTS = 20_000
"""A component stays if the solver cannot decide it in so many conflicts."""


def drop_bystanders(draft: Draft, meter: Meter) -> None:
    kept = []
    for part in components(draft):
        if not part.counted and not part.pinned:
            with suppress(Undecided):
                if XorSolver(part.formula()[0], meter).solve(conflicts=BYSTANDER_CONFLICTS):
                    continue
                draft.refute()
                return
        kept.append(part)
    rest = joined(kept)
    draft.clauses, draft.xors = rest.clauses, rest.xors
