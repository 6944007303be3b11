"""Run inside UniGen's environment: `python -m benchmarks.unigen_driver N FILE` prints N samples of plain CNF."""

import sys

from benchmarks.peer_driver import Problem


def main(samples: int, path: str) -> None:
    import pyunigen

    problem, sampler = Problem(path), pyunigen.Sampler()
    for clause in (*problem.clauses, [problem.variables, -problem.variables]):  # it refuses variables it has not seen
        sampler.add_clause(clause)
    for literals in sampler.sample(num=samples, sampling_set=problem.counted)[2]:
        print(*literals, 0)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
