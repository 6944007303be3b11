"""Marginals by bucket-tree elimination (Kask, Dechter, Larrosa and Dechter), in floats.

Elimination leaves each variable's chance given the later ones. One pass back multiplies those out.
"""

import numpy as np

from xorc import prices
from xorc.algorithms.buckets.moment_matching import Table, marginal
from xorc.algorithms.buckets.plan import EliminationPlan, MiniBucket
from xorc.algorithms.buckets.weighted import WeightedMiniBuckets
from xorc.algorithms.marginals.share import Shares, by_weight
from xorc.arithmetic.weights import Weights
from xorc.sat import Meter


def shares_by_tables(plan: EliminationPlan, weights: Weights, meter: Meter) -> Shares:
    """For a plan that splits no bucket."""
    bound, shares = WeightedMiniBuckets(weights, plan).tightened(meter), Shares()
    meter.spend(prices.TABLE_ENTRY_WORK * plan.entries)
    separators: dict[MiniBucket, Table] = {}
    for (bucket,) in reversed(plan.buckets[plan.hidden :]):
        joint = np.exp(bound.conditionals.pop(bucket)).reshape(2, -1) * separators.pop(bucket, 1.0)
        false, true = joint.sum(axis=1).tolist()
        shares |= by_weight(bucket.axes[0], false, true, 4 * bound.slack_bits)
        separators |= {child: marginal(joint, bucket, child.axes) for child in bucket.children if not child.is_hidden}
    return shares
