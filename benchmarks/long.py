"""Count a random circuit of 1.1 million clauses over 64 inputs, most of which are models."""

import tempfile
from pathlib import Path

import xorc
from benchmarks import families
from benchmarks.harness import run_xorc, seconds_of


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "long.cnf"
        xorc.write(circuit := families.circuit(64, 300_000, 1), path)
        count = run_xorc(path, [], 120)
    print(f"{len(circuit.clauses)} clauses: {count.bits} bits in {seconds_of(count)} s and {count.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
