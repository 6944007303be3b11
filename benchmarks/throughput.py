"""Read, embed and write large files, beside python-sat's reading and writing."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import XORC, print_table, timed

PYSAT = "import sys; from pysat.formula import CNF; CNF(from_file=sys.argv[1]).to_file(sys.argv[2])"


def write_random(path: Path, clauses: int) -> None:
    rng, variables = np.random.default_rng(1), clauses // 4
    with path.open("w") as stream:
        stream.write(f"p cnf {variables} {clauses}\n")
        for start in range(0, clauses, 100_000):
            shape = (min(100_000, clauses - start), 3)
            literals = rng.integers(1, variables + 1, shape) * rng.choice((-1, 1), shape)
            stream.writelines(f"{a} {b} {c} 0\n" for a, b, c in literals.tolist())


def row(clauses: int, folder: Path, repeats: int) -> list[str]:
    whole, projected, out = folder / "whole.cnf", folder / "projected.cnf", folder / "out.cnf"
    write_random(whole, clauses)
    timed([XORC, "project", whole, "--vars", "1-64", "-o", projected])
    commands: list[list[object]] = [
        [XORC, "embed", "--code", "ldpc155", projected, "-o", out],
        [XORC, "embed", "--code", "ldpc155", whole, "-o", out],
        [sys.executable, "-c", PYSAT, whole, out],
    ]
    rounds = [[timed(command) for command in commands] for _ in range(repeats)]
    assert all(timing.status == 0 for timings in rounds for timing in timings)
    return [f"{clauses:,}", *(f"{best.seconds:.2f} s, {best.megabytes:.0f} MB" for best in map(min, zip(*rounds)))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clauses", type=int, nargs="+", default=[10**6, 10**7])
    parser.add_argument("--repeats", type=int, default=2)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(clauses, Path(scratch), args.repeats) for clauses in args.clauses]
    print_table(["Clauses", "xorc, 64 counted variables", "xorc, all counted", "python-sat, no embedding"], rows)


if __name__ == "__main__":
    main()
