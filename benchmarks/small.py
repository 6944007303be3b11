"""Small jobs, where overhead is all: start-up, and a thousand formulas counted in a loop."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median

import xorc
from benchmarks import families
from benchmarks.harness import HERE, XORC, peer_command, print_table, timed

LOOP = "import sys, xorc\nfor file in sys.argv[1:]: assert xorc.count(file).complete"
SIZES = [(10, 30), (20, 50), (30, 100), (40, 120)]
EASY = ["parity.cnf", "phone.cnf", "queens.cnf"]
FORMULAS = 200
REPEATS = 11


def start_up(name: str, ours: list[object], imports: str) -> list[str]:
    pairs = [(timed(ours).seconds, timed([sys.executable, "-c", f"import {imports}"]).seconds) for _ in range(REPEATS)]
    own, other = map(median, zip(*pairs))
    return [name, f"{own:.2f}", f"`import {imports}`", f"{other:.2f}", f"{own / other:.2f}"]


def against(baseline: str, file: Path) -> list[str]:
    pairs = [[timed([each, "count", file]).seconds for each in (XORC, baseline)] for _ in range(5 * REPEATS)]
    own, other = map(median, zip(*pairs))
    return [f"`count {file.name}`", f"{own:.3f}", "the baseline", f"{other:.3f}", f"{own / other:.2f}"]


def loop(variables: int, clauses: int, folder: Path) -> list[str]:
    files = [folder / f"{seed}.cnf" for seed in range(FORMULAS)]
    for seed, file in enumerate(files):
        xorc.write(families.random_cnf(variables, clauses, seed), file)
    own, other = timed([sys.executable, "-c", LOOP, *files]), timed([*peer_command("approxmc", 0.8, 0.2), *files])
    assert own.status == other.status == 0
    name = f"{FORMULAS} formulas of {variables} variables and {clauses} clauses"
    return [name, f"{own.seconds:.2f}", "pyapproxmc", f"{other.seconds:.2f}", f"{own.seconds / other.seconds:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="XORC", help="also time this other installation's command")
    args = parser.parse_args()
    rows = [
        start_up("`count` on a tiny file", [XORC, "count", HERE.parent / "samples/parity.cnf"], "numpy"),
        start_up("`gen-bch --n 31 --t 3`", [XORC, "gen-bch", "--n", 31, "--t", 3], "galois"),
    ]
    if args.baseline:
        rows += [against(args.baseline, HERE.parent / "samples" / name) for name in EASY]
    with tempfile.TemporaryDirectory() as scratch:
        rows += [loop(variables, clauses, Path(scratch)) for variables, clauses in SIZES]
    print_table(["Job", "xorc, s", "Against", "Its time, s", "Ratio"], rows)


if __name__ == "__main__":
    main()
