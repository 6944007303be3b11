"""Run inside a peer's environment: `peer_driver.py PEER EPSILON DELTA FILE...` prints each count's log2.

The files are plain CNF as xorc writes it, so that parsing costs the peer next to nothing.
"""

import math
import sys
from fractions import Fraction
from typing import Any


class Problem:
    def __init__(self, path: str) -> None:
        self.variables = 0
        self.clauses: list[list[int]] = []
        self.shown: list[int] | None = None
        self.weights: dict[int, float] = {}
        with open(path) as lines:
            for line in lines:
                if line[0] == "p":
                    self.variables = int(line.split()[2])
                elif line.startswith("c p show"):
                    self.shown = list(map(int, line.split()[3:-1]))
                elif line.startswith("c p weight"):
                    literal, weight = line.split()[3:5]
                    top, _, bottom = weight.partition("/")
                    self.weights[int(literal)] = float(top) / float(bottom or 1)
                elif line[0] != "c":
                    self.clauses.append(list(map(int, line.split()[:-1])))
        self.counted = list(range(1, self.variables + 1)) if self.shown is None else self.shown


def count(peer: str, epsilon: float, delta: float, path: str) -> Any:
    if peer == "tididi":
        import tididi_cnf

        return tididi_cnf.count_file(path).count
    if peer == "d4":
        import py_d4

        sys.set_int_max_str_digits(0)
        return Fraction(py_d4.Solver(path).count().getResult())
    problem = Problem(path)
    if peer == "approxmc":
        import pyapproxmc

        counter = pyapproxmc.Counter(epsilon=epsilon, delta=delta)
        counter.add_clauses(problem.clauses)
        counter.add_clause([problem.variables, -problem.variables])  # it refuses counted variables it has not seen
        cell, hashes = counter.count(problem.counted)
        return cell << hashes
    import pyganak

    counter = pyganak.WeightedCounter() if problem.weights else pyganak.Counter()
    counter.new_vars(problem.variables)
    counter.add_clauses(problem.clauses)
    counter.set_sampling_set(problem.counted)
    for literal, weight in problem.weights.items():
        counter.set_lit_weight(literal, weight)
    return counter.count()


if __name__ == "__main__":
    for file in sys.argv[4:]:
        top, bottom = count(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]), file).as_integer_ratio()
        print(math.log2(top) - math.log2(bottom) if top else -math.inf)
