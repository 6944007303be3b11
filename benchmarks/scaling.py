"""How far one count can scale, by simulation: the real statistics, with cells that all take equally long."""

from statistics import mean

from benchmarks.harness import print_table
from benchmarks.simulation import simulate, worst_sets

JOBS = (2, 4, 8, 16, 32, 64)
TARGETS = [(0.8, 0.2), (0.8, 0.001), (0.2, 0.01), (0.1, 0.001)]
RUNS = 100


def main() -> None:
    models = worst_sets()["ball"]

    def rounds(epsilon: float, delta: float, jobs: int) -> float:
        runs = (simulate(models, epsilon, delta, seed, jobs, most_cells=10**4) for seed in range(RUNS))
        return mean(-(-run.cells // jobs) for run in runs)

    rows = []
    for epsilon, delta in TARGETS:
        alone = rounds(epsilon, delta, 1)
        rows.append(
            [epsilon, delta, f"{alone:.0f}", *(f"{alone / rounds(epsilon, delta, jobs):.1f}×" for jobs in JOBS)]
        )
    print_table(["ε", "δ", "Cells", *(f"{jobs} jobs" for jobs in JOBS)], rows)


if __name__ == "__main__":
    main()
