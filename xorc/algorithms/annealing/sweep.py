"""The inner loop of annealing: one sweep of Gibbs sampling over all sites, compiled by numba.

The replicas lie along the last axis of every array, so that each innermost loop becomes vector instructions.
"""

import numpy as np

from xorc.algorithms.compiled import Array, compiled


@compiled
def sweep(
    first_option: Array,
    first_use: Array,
    uses: Array,
    option_weights: Array,
    boltzmann: Array,
    chosen: Array,
    true: Array,
    energy: Array,
    seeds: Array,
) -> None:
    """Draw each site's option anew, given all the others.

    A row of `uses` has a constraint; the change in its number of true literals, `true`, when the option is taken; and
    two bounds. Below the first, one more true literal lowers the cost, and from the second on it raises it. A first
    bound of −1 marks a parity. `boltzmann[k]` is e^(−βk), and `seeds` is the state of xorshift128+ for each replica.
    """
    replicas, widest = energy.size, 1
    for site in range(first_option.size - 1):
        widest = max(widest, first_option[site + 1] - first_option[site])
    costs, ends = np.empty((widest, replicas), np.int16), np.empty((widest, replicas))
    least, total, taken = np.empty(replicas, np.int16), np.empty(replicas), np.empty(replicas, true.dtype)
    small, low_seeds, high_seeds = true.dtype.type, seeds[0], seeds[1]
    for site in range(first_option.size - 1):
        first, now = first_option[site], chosen[site]
        options = first_option[site + 1] - first
        for option in range(options):  # take the old option out of the constraints
            for r in range(replicas):
                taken[r] = now[r] == np.int16(option)
            for use in range(first_use[first + option], first_use[first + option + 1]):
                row, sign = true[uses[use, 0]], small(uses[use, 1])
                for r in range(replicas):
                    row[r] -= sign * taken[r]
        for r in range(replicas):
            least[r], total[r] = 32767, 0.0
        for option in range(options):
            cost = costs[option]
            for r in range(replicas):
                cost[r] = 0
            for use in range(first_use[first + option], first_use[first + option + 1]):
                row, step, low, high = (
                    true[uses[use, 0]],
                    np.int16(uses[use, 1]),
                    small(uses[use, 2]),
                    small(uses[use, 3]),
                )
                if low < 0:
                    for r in range(replicas):
                        cost[r] += 2 * (row[r] & 1) - 1
                else:
                    for r in range(replicas):
                        cost[r] += step * (np.int16(row[r] >= high) - np.int16(row[r] < low))
            for r in range(replicas):
                least[r] = min(least[r], cost[r])
                energy[r] -= cost[r] * (now[r] == np.int16(option))
        for option in range(options):
            cost, end, weight = costs[option], ends[option], option_weights[first + option]
            for r in range(replicas):
                total[r] += weight * boltzmann[np.uint16(cost[r] - least[r])]
                end[r] = total[r]
        for r in range(replicas):
            mixed, other = low_seeds[r] ^ low_seeds[r] << np.uint64(23), high_seeds[r]
            mixed ^= other ^ mixed >> np.uint64(18) ^ other >> np.uint64(5)
            low_seeds[r], high_seeds[r], now[r] = other, mixed, 0
            total[r] *= np.int64(mixed + other >> np.uint64(11)) * 2.0**-53
        for option in range(options - 1):
            end = ends[option]
            for r in range(replicas):
                now[r] += end[r] <= total[r]
        for option in range(options):
            cost = costs[option]
            for r in range(replicas):
                taken[r] = now[r] == np.int16(option)
                energy[r] += cost[r] * taken[r]
            for use in range(first_use[first + option], first_use[first + option + 1]):
                row, sign = true[uses[use, 0]], small(uses[use, 1])
                for r in range(replicas):
                    row[r] += sign * taken[r]
