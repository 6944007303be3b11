"""Measure miss rates and errors through the real solver: on one job, and on two with a time limit."""

import argparse
import math
from fractions import Fraction
from statistics import mean, median
from typing import Any

import xorc
from benchmarks import families
from benchmarks.harness import print_table
from xorc import Formula

DELTA = 0.2
CountOptions = dict[str, Any]


def subjects() -> dict[str, tuple[Formula, Fraction | int, CountOptions]]:
    """`declared` keeps the shortcuts away, and the XORs as short as the bound allows."""
    declared: CountOptions = {"engine": "cells", "hash_over": "declared"}
    subcube = Formula.of([[v, -v] for v in range(1, 17)] + [[-v] for v in range(17, 61)])
    sample: CountOptions = {"engine": "sample", "hash_over": "declared"}
    mild, uneven = (Fraction(3, 10), Fraction(7, 10)), (Fraction(49, 50), Fraction(1, 50))
    ball = families.hamming_ball(26, 6)
    line = families.product_line(220, 170, 1)
    return {
        "subcube": (subcube, 1 << 16, declared),
        "Hamming ball": (families.hamming_ball(24, 4), families.ball_size(24, 4), declared),
        "BCH(31,16)": (xorc.gen_bch(31, 3), 1 << 16, declared),
        "injections, approx": (families.injections(5, 10), math.perm(10, 5), {"engine": "approx"}),
        "Hamming ball, sample": (families.hamming_ball(24, 7), families.ball_size(24, 7), sample),
        "injections, sample": (families.injections(4, 12), math.perm(12, 4), sample),
        "weights 0.3, cells": (*families.weighted_ball(14, 4, *mild), declared),
        "weights 0.3, sample": (*families.weighted_ball(24, 4, *mild), sample),
        "weights 0.98, cells": (*families.weighted_ball(10, 6, *uneven), declared),
        "weights 0.98, sample": (*families.weighted_ball(24, 19, *uneven), sample),
        "lopsided weights, sample": (*families.redundant_series(14, 3, Fraction(1, 10**9)), sample),
        "three balls, cells": (families.side_by_side([ball] * 3), families.ball_size(26, 6) ** 3, {"engine": "cells"}),
        "three balls, sample": (
            families.side_by_side([ball] * 3),
            families.ball_size(26, 6) ** 3,
            {"engine": "sample"},
        ),
        "product lines, sample": (
            families.side_by_side([line] * 6),
            xorc.count(line, engine="exact").lower ** 6,
            sample,
        ),
        "Latin squares, heuristic": (families.latin_squares(8), families.LATIN_SQUARES[8], {"engine": "heuristic"}),
        "subcube, bisect": (subcube, 1 << 16, {"engine": "bisect"}),
    }


def row(
    formula: Formula, count: Fraction | int, options: CountOptions, runs: int, first_seed: int
) -> tuple[list[object], float]:
    results = []
    for seed in range(first_seed, first_seed + runs):
        seeded: CountOptions = {**options, "seed": seed, "delta": DELTA}
        results.append(xorc.count(formula, **seeded))
    misses = sum(not result.lower <= count <= (result.upper or 0) for result in results)
    errors = [abs(math.log2(result.estimate / count)) for result in results if result.estimate]
    accuracy = f"{mean(errors):.2f} / {max(errors):.2f}" if errors else "-"
    return [runs - len(errors), f"{misses / runs:.1%}", accuracy], median(result.seconds for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--only", default="", help="a part of the names")
    args = parser.parse_args()
    runs = args.runs
    rows: list[list[object]] = []
    for name, (formula, count, options) in subjects().items():
        if args.only not in name:
            continue
        seed = 2 * len(rows) * runs
        cells, usual = row(formula, count, {**options, "jobs": 1}, runs, seed)
        stopped, _ = row(formula, count, {**options, "jobs": 2, "timeout": 0.8 * usual}, runs, seed + runs)
        rows.append([name, *cells[1:], *stopped[:2]])
    print(f"{runs} runs a row, at ε = 0.8 and δ = {DELTA}:")
    print_table(["Models", "Missed", "Error in bits, mean / most", "Stopped by the limit", "Missed with it"], rows)


if __name__ == "__main__":
    main()
