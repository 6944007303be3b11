"""Does embedding ever speed up counting? Each file is simplified first, then counted in each code."""

import argparse
import tempfile
from pathlib import Path
from statistics import geometric_mean

import xorc
from benchmarks import families
from benchmarks.harness import print_table, run_xorc
from xorc.codes.catalogue import CANDIDATES
from xorc.counting.split import split_minimal
from xorc.sat import Meter

FLAGS = ["--engine", "cells", "--jobs", 1]


def seconds(formula: xorc.Formula, over: str, path: Path, args: argparse.Namespace) -> float:
    """Start-up is left out, and an unfinished run counts as twice the limit."""
    xorc.write(formula, path)
    counts = [run_xorc(path, [*FLAGS, "--hash-over", over, "--seed", seed], args.timeout) for seed in range(args.seeds)]
    return geometric_mean(2 * args.timeout if count.bits is None else count.details["seconds"] for count in counts)


def row(name: str, formula: xorc.Formula, path: Path, args: argparse.Namespace) -> list[object]:
    core = split_minimal(formula, 1, Meter()).core
    if core is None:
        return [name, "exact without hashing"]
    # Reading a distance imports numpy. A trivial one makes the plain run pay for that too.
    plain = xorc.distance(core, at_least=1)[0]
    baseline = seconds(plain, "minimal", path, args)
    ratios = [seconds(xorc.embed(core, code), "declared", path, args) / baseline for code in CANDIDATES]
    return [name, len(core.counted), f"{baseline:.2f}", *(f"{ratio:.1f}" for ratio in ratios)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="default: generated families")
    parser.add_argument("--timeout", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=2)
    args = parser.parse_args()
    formulas = {file.stem: xorc.read(file, ignore_weights=True) for file in args.files} or {
        name: families.suite()[name][0] for name in ("latin-5", "injections-6-12", "random-60-120")
    }
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(name, formula, Path(scratch) / "in.cnf", args) for name, formula in formulas.items()]
    print("Time in each code, over the time with none:")
    print_table(["File", "m", "No code, s", *CANDIDATES], rows)


if __name__ == "__main__":
    main()
