"""Does embedding ever speed up counting? Time the same number of cells of each file, in each code and in none."""

import argparse
import math
import time
from pathlib import Path
from statistics import geometric_mean

import xorc
from benchmarks import families
from benchmarks.harness import print_table
from xorc import Formula
from xorc.algorithms.decomposition import simplified
from xorc.algorithms.hashing.cells import CellTrial
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.residual import Residual, joined
from xorc.codes.catalogue import CANDIDATES
from xorc.runtime.options import SEARCH_STEPS
from xorc.sat import Meter
from xorc.theory.hashing import choose_shape
from xorc.theory.variance import variance_bound

CELL_BITS = 5
CAP = 128


def cell_seconds(formula: Formula, rows: int, seed: int) -> float:
    bound = variance_bound(len(formula.counted), formula.least_distance)
    shape, _ = choose_shape(bound, rows, CELL_BITS, formula.distance is None)
    started = time.process_time()
    CellTrial(shape, CAP, seed).run(UnweightedFormula(formula), Meter())
    return time.process_time() - started


def measure(residual: Formula, cells: int) -> tuple[int, list[float]]:
    """The XORs in a cell, and a cell's mean time with no code and then in each."""
    rows = round(math.log2(xorc.count(residual).estimate or 1)) - CELL_BITS
    formulas = [residual, *(xorc.embed(residual, code) for code in CANDIDATES)]
    rounds = [[cell_seconds(formula, rows, seed) for formula in formulas] for seed in range(cells)]
    return rows, [sum(times) / cells for times in zip(*rounds)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="default: generated families")
    parser.add_argument("--cells", type=int, default=20)
    args = parser.parse_args()
    formulas = {file.stem: xorc.read(file, ignore_weights=True) for file in args.files} or {
        name: families.suite()[name][0] for name in ("latin-5", "injections-6-12", "random-60-120")
    }
    table: list[list[object]] = []
    slowdowns = []
    for name, formula in formulas.items():
        if residuals := simplified(Residual(formula, {}), SEARCH_STEPS, 1, Meter()).residuals:
            left = joined(residuals)
            residual = left.formula
            rows, (plain, *coded) = measure(residual, args.cells)
            slowdowns.append([seconds / plain for seconds in coded])
            table.append(
                [name, len(residual.counted), rows, f"{1000 * plain:.1f}", *(f"{x:.1f}" for x in slowdowns[-1])]
            )
    table.append(["geometric mean", "", "", "", *(f"{geometric_mean(column):.1f}" for column in zip(*slowdowns))])
    print("A cell's time in each code, over its time with none:")
    print_table(["File", "m", "s", "No code, ms", *CANDIDATES], table)


if __name__ == "__main__":
    main()
