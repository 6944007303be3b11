"""How close are the guesses of stopped runs, and are their stated errors honest? All figures are in bits."""

import argparse
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import xorc
from benchmarks import families
from benchmarks.harness import Instance, instances_in, print_table, run_xorc
from benchmarks.report import CLOSE_BITS, guess_of

FAMILIES = {
    "Latin squares, 9": lambda: (families.latin_squares(9), families.LATIN_SQUARES[9]),
    "Latin squares, 11": lambda: (families.latin_squares(11), families.LATIN_SQUARES[11]),
    "queens, 16": lambda: (families.queens(16), families.QUEENS[16]),
    "queens, 24": lambda: (families.queens(24), families.QUEENS[24]),
    "Langford pairs, 12": lambda: families.langford(12),
    "Langford pairs, 16": lambda: families.langford(16),
    "permanent, 20": lambda: families.permanent(20, 9, 1),
    "4-colourings, 8 by 30": lambda: families.colourings(8, 30, 4),
    "spin glass, 12 by 40": lambda: families.spin_glass(12, 40, 1),
}
ESTIMATORS_ALONE = ["--engine", "approx", *(f"--without={each}" for each in ("exact", "mini-buckets", "relaxation"))]
"""Tables would finish some of the families, and leave no guess to check."""


def generated(folder: Path, seeds: int) -> Iterator[Instance]:
    for at, (name, make) in enumerate(FAMILIES.items()):
        formula, count = make()  # type: ignore[no-untyped-call]
        for seed in range(seeds):
            xorc.write(families.shuffled(formula, seed), path := folder / f"{at}-{seed}.cnf")
            yield Instance(name, path, math.log2(count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="with an answers.tsv; default: generated families")
    parser.add_argument("--timeout", type=float, default=12)
    parser.add_argument("--shuffles", type=int, default=1, help="of each family")
    parser.add_argument("--only", nargs="+", default=[""], help="parts of names")
    args = parser.parse_args()
    errors, deviations = [], []

    def row(seed: int, instance: Instance) -> list[object]:
        count = run_xorc(instance.path, ["--seed", seed, *ESTIMATORS_ALONE * (not args.folder)], args.timeout)
        true, stated = instance.bits or 0.0, count.details["log2_guess_error"]
        error, lower = guess_of(count) - true, (count.details["log2_lower"] or 0) - true
        if count.bits is None:
            errors.append(abs(error))
            deviations.extend([abs(error) / stated] if stated else [])
        shown = "finished" if count.bits is not None else f"{stated:.2f}" if stated else "none"
        return [instance.name, f"{true:.1f}", f"{error:+.2f}", shown, f"{lower:+.1f}"]

    with tempfile.TemporaryDirectory() as scratch:
        instances = instances_in(args.folder) if args.folder else generated(Path(scratch), args.shuffles)
        chosen = (each for each in enumerate(instances, 1) if any(part in each[1].name for part in args.only))
        print_table(["Formula", "Count", "Error", "Stated error", "Lower bound"], (row(*each) for each in chosen))
    print(f"\nOf {len(errors)} guesses, {sum(each <= CLOSE_BITS for each in errors)} are within 20%.", end=" ")
    print(f"The median error is {median(errors or [0]):.2f}.", end=" ")
    print(f"{sum(each <= 3 for each in deviations)} of {len(deviations)} are within three stated errors.")


if __name__ == "__main__":
    main()
