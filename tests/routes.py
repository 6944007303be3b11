"""Hold the portfolio of a run of samples to one method at a time."""

import math
from dataclasses import replace

from xorc.goals import table
from xorc.goals.samples import goal, picking
from xorc.goals.samples.options import DrawingOptions
from xorc.portfolio.methods.mini_buckets import MiniBucketTuning
from xorc.portfolio.methods.relaxation import RelaxationTuning

from steering import FIRST_MODELS_ONLY

ALWAYS = {"preprocess", "enumerate", "separately", "support", "tree-size"}
ROUTES = {
    "search": ({"exact"}, []),
    "elimination": ({"exact"}, []),
    "listing": (set(), []),
    "coins": ({"monte-carlo", "accept"}, []),
    "buckets": ({"mini-buckets", "accept"}, []),
    "buckets that split": ({"mini-buckets", "accept"}, [MiniBucketTuning(ladder=((3, 0),))]),
    "relax": ({"relaxation", "accept"}, [RelaxationTuning(loose_bits=0)]),
    "floors": ({"core-guided", "accept"}, []),
    "cells": ({"pilots", "pick", "cells"}, []),
}


def hold_to(route, patch):
    """Returns the tunings to draw by that route alone. On most routes, enumeration finds only a first model."""
    names, tunings = ROUTES[route]
    rows = [row._replace(share=1e9 * (row.name in ("mini-buckets", "core-guided"))) for row in table.ROWS]
    patch.setattr(goal, "rows_for", lambda *_: [row for row in rows if row.name in ALWAYS | names])
    patch.setattr("xorc.algorithms.decomposition.LEAST_LADDER", 5)
    options = DrawingOptions.for_counting
    patch.setattr(DrawingOptions, "for_counting", lambda self: replace(options(self), first_models=0))
    if route != "listing":
        patch.setattr(goal.SampleGoal, "enumeration_price", lambda *_: math.inf)
    if route == "elimination":
        patch.setattr("xorc.algorithms.exact.TABLE_VARIABLES", 0)
    if route == "cells":
        patch.setattr(goal, "LARGEST_CELL_MODELS", 16)
        patch.setattr(picking.Picking, "quote", once_the_bound_is_close)
    return [*tunings, FIRST_MODELS_ONLY]


def once_the_bound_is_close(method, quote=picking.Picking.quote):
    """With so few models, a loose bound would cost next to nothing, and would lead to an enumeration."""
    return quote(method) if method.estimation.sequence.lower_bits > method.estimation.guess_bits - 1.5 else None
