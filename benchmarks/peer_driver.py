"""Run inside a peer's environment: `peer_driver.py PEER EPSILON DELTA FILE...` prints each count's log2.

The files are plain CNF as xorc writes it, so that parsing costs the peer next to nothing.
"""

import math
import sys


def read(path: str) -> tuple[int, list[list[int]], list[int] | None]:
    variables, clauses, shown = 0, [], None
    with open(path) as lines:
        for line in lines:
            if line[0] == "p":
                variables = int(line.split()[2])
            elif line.startswith("c p show"):
                shown = list(map(int, line.split()[3:-1]))
            elif line[0] != "c":
                clauses.append(list(map(int, line.split()[:-1])))
    return variables, clauses, shown


def count(peer: str, epsilon: float, delta: float, path: str) -> int:
    if peer == "tididi":
        import tididi_cnf

        return int(tididi_cnf.count_file(path).count)
    variables, clauses, shown = read(path)
    counted = list(range(1, variables + 1)) if shown is None else shown
    if peer == "approxmc":
        import pyapproxmc

        counter = pyapproxmc.Counter(epsilon=epsilon, delta=delta)
        counter.add_clauses(clauses)
        counter.add_clause([variables, -variables])  # it refuses counted variables above those it has seen
        cell, hashes = counter.count(counted)
        return int(cell << hashes)
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    counter.set_sampling_set(counted)
    return int(counter.count())


if __name__ == "__main__":
    for file in sys.argv[4:]:
        models = count(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]), file)
        print(math.log2(models) if models else -math.inf)
