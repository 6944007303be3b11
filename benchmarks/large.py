"""Time xorc beside the exact counters on large files, such as feature models, in processor seconds."""

import argparse
import tempfile
from pathlib import Path

import xorc
from benchmarks.families import shuffled
from benchmarks.harness import Count, instances_in, print_table, run_peer, run_xorc
from benchmarks.report import LABELS

EXACT_PEERS = ("ganak", "d4", "tididi")


def time_of(count: Count) -> str:
    return f"{count.cpu_seconds:.1f}" if count.bits is not None else f"over {count.cpu_seconds:.0f}"


def interval_of(count: Count) -> str:
    ends = (count.details.get(f"log2_{end}") for end in ("lower", "upper"))
    return " to ".join("-" if bits is None else f"{bits:.1f}" for bits in ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--peers", nargs="*", choices=EXACT_PEERS, default=EXACT_PEERS)
    parser.add_argument("--timeout", type=float, default=600, help="for xorc, in seconds on the clock")
    parser.add_argument("--peer-timeout", type=int, default=10, help="in processor seconds")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shuffle", action="store_true", help="renumber the variables and reorder the clauses")
    args = parser.parse_args()
    flags = ["--engine", "approx", "--jobs", 1, "--ignore-weights", "--seed", args.seed]

    def row(name: str, path: Path, plain: Path) -> list[object]:
        formula = xorc.lower(xorc.read(path, ignore_weights=True))
        xorc.write(shuffled(formula, args.seed) if args.shuffle else formula, plain)
        ours = run_xorc(plain if args.shuffle else path, flags, args.timeout)
        peers = [run_peer(peer, plain, 0, 0, args.peer_timeout, by_cpu=True) for peer in args.peers]
        exact = next((f"{count.bits:.2f}" for count in peers if count.bits is not None), "-")
        size = [f"{formula.variables:,}", f"{len(formula.clauses):,}"]
        return [name, *size, interval_of(ours), time_of(ours), f"{ours.megabytes:.0f}", *map(time_of, peers), exact]

    head = [
        "File",
        "Variables",
        "Clauses",
        "Interval in bits",
        "xorc",
        "MB",
        *(LABELS[peer] for peer in args.peers),
        "Exact bits",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        instances = (each for folder in args.folders for each in instances_in(folder))
        print_table(head, (row(each.name, each.path, Path(scratch) / "plain.cnf") for each in instances))


if __name__ == "__main__":
    main()
