"""Time `xorc marginals` on feature models beside d4 with ddnnife, and hold its intervals against their exact shares.

With `--counts`, hold some rows against two counts each instead, for a model that the peers cannot compile.
"""

import argparse
import json
import math
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import xorc
from benchmarks.harness import HERE, XORC, peer_python, print_table, timed

EPSILON = 0.03


def beside_the_peers(path: Path, limit: float) -> list[object]:
    ours, formula = timed([XORC, "marginals", path, "--json", "--timeout", limit]), xorc.lower(xorc.read(path))
    result = json.loads(ours.output)
    with tempfile.NamedTemporaryFile() as plain:  # helper variables are defined, so to count them changes no share
        xorc.write(replace(formula, projection=None, names=()), plain.name)
        peer = timed([peer_python("ddnnife"), HERE / "marginals_driver.py", plain.name, formula.variables], limit)
    rows, theirs = result["marginals"], ["-", "-", "-"]
    if not peer.status:
        shares = [0.0, *map(float, peer.output.rpartition("shares")[2].split())]
        true = [shares[row["literal"]] if row["literal"] > 0 else 1 - shares[-row["literal"]] for row in rows]
        missed = sum(not row["lower"] - 1e-12 <= share <= row["upper"] + 1e-12 for row, share in zip(rows, true))
        worst = max(abs(row["probability"] - share) for row, share in zip(rows, true))
        theirs = [f"{peer.seconds:.1f}", str(missed), f"{worst:.3f}"]
    backbone = (sum(row["probability"] == end for row in rows) for end in (1, 0))
    how = "exact" if result["exact"] else f"{result['samples']:,}" + " (stopped)" * (not result["complete"])
    return [path.name, f"{len(rows):,}", *backbone, how, f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", *theirs]


def beside_counts(path: Path, features: int) -> None:
    formula = xorc.read(path)

    def count(*assumed: int) -> xorc.Result:
        return xorc.count(formula, assume=assumed, epsilon=EPSILON, delta=0.05, engine="approx")

    # A feature that is nearly free, certain or dead would agree under almost any law.
    telling, whole = [row for row in xorc.marginals(formula).rows if 0.1 < abs(row - 0.5) < 0.45], count()
    rows = (
        [f"`{row.name}`", f"{row.lower:.3f} to {row.upper:.3f}", f"{_ratio(count(row.literal), whole):.3f}"]
        for row in random.Random(0).sample(telling, features)
    )
    print_table(["Feature", "Interval", "By `count --assume`"], rows)


def _ratio(part: xorc.Result, whole: xorc.Result) -> float:
    return math.exp2((part.log2_estimate or 0) - (whole.log2_estimate or 0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--timeout", type=float, default=30)
    parser.add_argument("--counts", type=int, metavar="FEATURES")
    args = parser.parse_args()
    if args.counts:
        for path in args.paths:
            beside_counts(path, args.counts)
    else:
        head = ["File", "Rows", "Core", "Dead", "Samples", "xorc", "MB", "d4 and ddnnife", "Missed", "Largest error"]
        print_table(head, (beside_the_peers(path, args.timeout) for path in args.paths))


if __name__ == "__main__":
    main()
