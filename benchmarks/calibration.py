"""Measure miss rates and errors through the real solver: one job and several, with and without a time limit."""

import argparse
import math
from statistics import mean, median
from typing import Any

import xorc
from benchmarks import families
from benchmarks.harness import print_table
from xorc import Formula

DELTA = 0.2
CountOptions = dict[str, Any]


def subjects() -> dict[str, tuple[Formula, int, CountOptions]]:
    """`declared` keeps the shortcuts away, and the XORs as short as the bound allows."""
    declared: CountOptions = {"engine": "cells", "hash_over": "declared"}
    subcube = Formula.of([[v, -v] for v in range(1, 17)] + [[-v] for v in range(17, 61)])
    return {
        "subcube": (subcube, 1 << 16, declared),
        "Hamming ball": (families.hamming_ball(24, 4), families.ball_size(24, 4), declared),
        "BCH(31,16)": (xorc.gen_bch(31, 3), 1 << 16, declared),
        "Latin squares": (families.latin_squares(5), 161_280, {"engine": "cells"}),
        "subcube, bisect": (subcube, 1 << 16, {"engine": "bisect"}),
    }


def row(formula: Formula, count: int, options: CountOptions, runs: int, first_seed: int) -> tuple[list[object], float]:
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
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs
    rows: list[list[object]] = []
    for name, (formula, count, options) in subjects().items():
        for jobs in (1, 2):
            cells, usual = row(formula, count, {**options, "jobs": jobs}, runs, len(rows) * runs)
            rows.append([name, jobs, "none", *cells])
            cells, _ = row(formula, count, {**options, "jobs": jobs, "timeout": 0.8 * usual}, runs, len(rows) * runs)
            rows.append([name, jobs, "80% of the median", *cells])
    print(f"{runs} runs a row, at ε = 0.8 and δ = {DELTA}:")
    print_table(["Models", "Jobs", "Time limit", "Stopped", "Missed", "Error in bits, mean / most"], rows)


if __name__ == "__main__":
    main()
