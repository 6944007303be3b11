"""Rerun Table 2 of Boreale and Gorla: five BCH codes in plain CNF, at δ = 0.1."""

import argparse
import tempfile
from pathlib import Path

import xorc
from benchmarks.harness import Count, print_table, run_peer, run_xorc

CODES = [(31, 21), (31, 16), (31, 11), (31, 6), (63, 16)]
EPSILON = 3  # an interval as wide as bisect's, as in the paper
DELTA = 0.1
SECONDS = 20
RUNS: dict[str, list[object]] = {
    "bisect, d = 1": ["--engine", "bisect", "--distance", 1, "--bound", "paper"],
    "bisect, true d": ["--engine", "bisect", "--bound", "paper"],
    "cells, declared": ["--engine", "cells", "--hash-over", "declared"],
    "cells": ["--engine", "cells"],
}


def cell(count: Count) -> str:
    if count.bits is None:
        return "unfinished"
    if count.details and not count.details["exact"]:
        return f"{count.seconds:.2f} s, [{count.details['log2_lower']:.1f}, {count.details['log2_upper']:.1f}]"
    return f"{count.seconds:.2f} s, {count.bits:.1f}"


def row(n: int, k: int, path: Path, limit: float) -> list[object]:
    formula = xorc.gen_bch(n, k=k, cnf=True)
    xorc.write(formula, path)
    common = ["--jobs", 1, "--epsilon", EPSILON, "--delta", DELTA]
    counts = [run_xorc(path, [*flags, *common], limit) for flags in RUNS.values()]
    counts.append(run_peer("approxmc", path, EPSILON, DELTA, limit))
    return [f"BCH({n},{k})", formula.least_distance, *map(cell, counts)]


def print_table_2(limit: float) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(n, k, Path(scratch) / "code.cnf", limit) for n, k in CODES]
    print_table(["Code", "d", *RUNS, "ApproxMC"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timeout", type=float, default=SECONDS)
    print_table_2(parser.parse_args().timeout)


if __name__ == "__main__":
    main()
