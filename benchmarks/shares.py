"""Hold the share of a feature model's samples that has a feature against two counts: with it assumed, and without."""

import argparse
import math
import random
from collections import Counter
from pathlib import Path

import xorc
from benchmarks.harness import print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("-n", type=int, default=1000, help="samples")
    parser.add_argument("--features", type=int, default=4, help="how many to compare")
    parser.add_argument("--epsilon", type=float, default=0.05, help="of each count")
    args = parser.parse_args()
    formula, having = xorc.read(args.path), Counter[str]()
    for sample in xorc.sample(formula, args.n, bias=0, jobs=1):
        having.update(name for name, value in sample.values.items() if value)

    def bits(*assumed: str) -> float:
        estimate = xorc.count(formula, assume=assumed, epsilon=args.epsilon, engine="approx", jobs=1).log2_estimate
        return -math.inf if estimate is None else estimate

    # A feature that is nearly free, certain or dead would agree under almost any law.
    telling = sorted(name for name, samples in having.items() if 0.1 < abs(samples / args.n - 0.5) < 0.45)
    whole, rows = bits(), []
    for name in random.Random(0).sample(telling, min(args.features, len(telling))):
        share = having[name] / args.n
        error = math.sqrt(share * (1 - share) / args.n)
        rows.append([f"`{name}`", f"{share:.3f} ± {error:.3f}", f"{math.exp2(bits(name) - whole):.3f}"])
    print_table(["Feature", "Share of the samples ± standard error", "By `count --assume`"], rows)


if __name__ == "__main__":
    main()
