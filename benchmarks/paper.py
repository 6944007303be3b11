"""Reproduce the two tables and two figures of Boreale and Gorla."""

import argparse
import math
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks import table2
from benchmarks.harness import print_table
from xorc.codes.catalogue import find_code
from xorc.planning.planner import Criterion, deciding_rows, plan_row

TABLE_CRITERION = Criterion(beta=2, gamma=0.8)
TABLE_DISTANCES = (1, 5, 20)
# m, s, and the lengths that the paper prints for those distances
TABLE_1 = [
    (50, 13, 16.85, 11.76, 3.88),
    (50, 16, 15.38, 11.36, 4.1),
    (50, 20, 13.26, 10.26, 4.37),
    (50, 30, 9.57, 8.02, 4.75),
    (50, 39, 7.08, 6.2, 4.45),
    (100, 11, 39.05, 23.65, 7.4),
    (100, 15, 35.44, 25.26, 8.07),
    (100, 25, 27.09, 21.33, 9.14),
    (119, 7, 50.18, 25.07, 7.6),
    (136, 9, 55.63, 30.66, 9.46),
    (149, 11, 60.6, 35.24, 11.02),
    (352, 10, 147.99, 81.42, 25.31),
]
FIGURE_CRITERION = Criterion(beta=1.5, gamma=1)
FIGURE_SIZES = (32, 64)
FIGURE_DISTANCES = (1, 3, 5, 9)


def print_table_1() -> None:
    rows = []
    for m, s, *printed in TABLE_1:
        lengths = [plan_row(m, s, d, TABLE_CRITERION).length for d in TABLE_DISTANCES]
        rows.append([m, s, *(f"{ours:.2f} ({theirs})" for ours, theirs in zip(lengths, printed))])
    print_table(["m", "s", *(f"d = {d}" for d in TABLE_DISTANCES)], rows)


def rows_for(m: int) -> range:
    return range(1, deciding_rows(m, FIGURE_CRITERION) + 1)


def densities(m: int, rows: range, d: int) -> list[float]:
    return [plan_row(m, s, d, FIGURE_CRITERION).density or math.nan for s in rows]


def draw_densities(axes: Any, m: int) -> None:
    for d in FIGURE_DISTANCES:
        axes.plot(rows_for(m), densities(m, rows_for(m), d), marker=".", label=f"d = {d}")
    axes.set(ylabel="least density, λ*", ylim=(0, None))


def draw_lengths(axes: Any, m: int) -> None:
    code, rows = find_code("ldpc155", m), rows_for(m)
    plain = [m * density for density in densities(m, rows, 1)]
    coded = [code.length * density for density in densities(code.length, rows, code.distance)]
    gains = [100 * (1 - with_code / without) for with_code, without in zip(coded, plain)]
    axes.plot(rows, plain, color="black", label="no code")
    axes.plot(rows, coded, label=f"[{code.length}, {code.dimension}, {code.distance}] LDPC code")
    axes.plot(rows, [gain if gain >= 0 else math.nan for gain in gains], linestyle=":", label="gain, in percent")
    axes.set(ylabel="variables per XOR, or percent", ylim=(0, None))
    print(f"For m = {m}, the code gives shorter XORs up to s = {max(s for s, gain in zip(rows, gains) if gain >= 0)}.")


def save_figures(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, draw in enumerate((draw_densities, draw_lengths), 1):
        figure = Figure(figsize=(11, 4), layout="constrained")
        for m, axes in zip(FIGURE_SIZES, figure.subplots(1, len(FIGURE_SIZES))):
            draw(axes, m)
            axes.set(title=f"m = {m}, β = {FIGURE_CRITERION.beta}", xlabel="XORs, s")
            axes.grid(alpha=0.3)
            axes.legend()
        figure.savefig(path := folder / f"figure{number}.png", dpi=110)
        print(f"Figure {number} is in {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("build/paper"), help="where the figures go")
    parser.add_argument("--timeout", type=float, default=table2.SECONDS, help="for each count of Table 2")
    arguments = parser.parse_args()
    print("Table 1: the expected length of an XOR, with the paper's figure in brackets")
    print_table_1()
    print()
    save_figures(arguments.folder)
    print("\nTable 2: the time to count a BCH code, and the result in bits", flush=True)
    table2.print_table_2(arguments.timeout)


if __name__ == "__main__":
    main()
