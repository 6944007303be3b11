"""Formulas at the limits: Latin squares that are stopped after 10 s, and a circuit of 1.1 million clauses."""

import math
import tempfile
from pathlib import Path

import xorc
from benchmarks import families
from benchmarks.harness import print_table, run_xorc, seconds_of

ORDERS = (8, 9, 10, 11)
SECONDS = 10


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "hard.cnf"
        for order in ORDERS:
            xorc.write(families.latin_squares(order), path)
            details = run_xorc(path, [], SECONDS).details
            bits = [
                math.log2(families.LATIN_SQUARES[order]),
                *(details[f"log2_{key}"] for key in ("guess", "lower", "upper")),
            ]
            rows.append([order, *(f"{each:.1f}" for each in bits)])
        print_table(["Order", "True bits", "Guess", "Lower bound", "Upper bound"], rows)
        xorc.write(circuit := families.circuit(64, 300_000, 1), path)
        count = run_xorc(path, [], 120)
    print(f"\n{len(circuit.clauses)} clauses: {count.bits} bits in {seconds_of(count)} s and {count.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
