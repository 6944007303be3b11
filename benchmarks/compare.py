"""Time xorc beside ApproxMC, Ganak and tididi-cnf: whole processes, interleaved, in one run."""

import argparse
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, mean, median

import xorc
from benchmarks import families
from benchmarks.harness import PEERS, Count, Instance, instances_in, print_table, run_peer, run_xorc, seconds_of

OURS = {"xorc": [], "cells": ["--engine", "cells", "--jobs", "1"]}
LABELS = {
    "xorc": "xorc, default",
    "cells": "xorc --engine cells --jobs 1",
    "approxmc": "ApproxMC",
    "ganak": "Ganak",
    "tididi": "tididi-cnf",
}

Results = dict[str, list[Count]]


def generated(folder: Path) -> list[Instance]:
    instances = []
    for name, (formula, count) in families.suite().items():
        xorc.write(formula, folder / f"{name}.cnf")
        instances.append(Instance(name, folder / f"{name}.cnf", math.log2(count) if count else None))
    return instances


def race(instances: Sequence[Instance], args: argparse.Namespace, plain: Path) -> Results:
    results: Results = {name: [] for name in args.only}
    for turn, instance in enumerate(instances):
        xorc.write(xorc.lower(xorc.read(instance.path, ignore_weights=True)), plain)
        first = turn % len(args.only)  # nobody always runs on a warm cache
        for name in args.only[first:] + args.only[:first]:
            if name in PEERS:
                count = run_peer(name, plain, args.epsilon, args.delta, args.timeout)
            else:
                flags = [*OURS[name], "--epsilon", args.epsilon, "--delta", args.delta]
                count = run_xorc(instance.path, flags, args.timeout)
            results[name].append(count)
        print(*(f"{name} {seconds_of(counts[-1]):>5}" for name, counts in results.items()), instance.name, flush=True)
    return results


def speedup(ours: Sequence[Count], theirs: Sequence[Count], limit: float) -> str:
    """Over the files that the peer finishes. An unfinished file of ours counts as twice the limit."""
    ratios = [
        peer.seconds / (2 * limit if own.bits is None else own.seconds)
        for own, peer in zip(ours, theirs)
        if peer.bits is not None
    ]
    return f"{geometric_mean(ratios):.1f}×" if ratios else "-"


def holds(count: Count, bits: float) -> bool:
    return bool(count.details["log2_lower"] - 1e-3 <= bits <= count.details["log2_upper"] + 1e-3)


def summary(name: str, instances: Sequence[Instance], results: Results, limit: float) -> list[object]:
    done = [(count, instance) for count, instance in zip(results[name], instances) if count.bits is not None]
    known = [(count, instance.bits) for count, instance in done if instance.bits is not None]
    errors = [abs((count.bits or 0) - bits) for count, bits in known if not count.details.get("exact")]
    missed = sum(not holds(count, bits) for count, bits in known if name in OURS)
    megabytes = [count.megabytes for count in results[name]]
    return [
        LABELS[name],
        f"{len(done)} of {len(instances)}",
        *(speedup(results[name], results[peer], limit) if name in OURS else "" for peer in results if peer in PEERS),
        f"{median(errors):.2f} / {mean(errors):.2f}" if errors and name not in ("ganak", "tididi") else "exact",
        f"{missed} of {len(known)}" if name in OURS else "",
        f"{median(count.details['solver_calls'] for count, _ in done):.0f}" if done and name in OURS else "",
        f"{median(megabytes):.0f} / {max(megabytes):.0f}",
    ]


def report(instances: Sequence[Instance], results: Results, limit: float) -> None:
    peers = [name for name in results if name in PEERS]
    head = ["Counter", "Finished", *(f"Speed over {LABELS[peer]}" for peer in peers)]
    head += ["Error in bits, median / mean", "Intervals missed", "Solver calls, median", "Peak MB, median / most"]
    print_table(head, (summary(name, instances, results, limit) for name in results))
    together = sum(any(results[peer][at].bits is not None for peer in peers) for at in range(len(instances)))
    print(f"\nThe peers together finish {together} of {len(instances)}.")
    stopped = [
        (name, instance.name, f"{instance.bits:.1f}", f"{lower:.1f}", f"{lower / instance.bits:.0%}", f"{upper:.1f}")
        for name in results.keys() - peers
        for count, instance in zip(results[name], instances)
        if count.bits is None and instance.bits
        for lower, upper in [(count.details.get("log2_lower") or 0, count.details.get("log2_upper") or math.inf)]
    ]
    print_table(["Run", "Unfinished file", "True bits", "Lower bound", "Share", "Upper bound"], sorted(stopped))


def draw_cactus(results: Results, limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, counts in results.items():
        seconds = sorted(count.seconds for count in counts if count.bits is not None)
        axes.plot(
            range(1, len(seconds) + 1), seconds, marker=".", label=LABELS[name], linewidth=2 if name in OURS else 1
        )
    axes.set(xlabel="files finished", ylabel="seconds a file", yscale="log", ylim=(0.05, limit))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="default: generated families")
    parser.add_argument("--set", help="only the rows of answers.tsv with this `set`")
    parser.add_argument("--only", nargs="+", choices=LABELS, default=list(LABELS))
    parser.add_argument("--epsilon", type=float, default=0.8)
    parser.add_argument("--delta", type=float, default=0.2)
    parser.add_argument("--timeout", type=float, default=12)
    parser.add_argument("--plot", type=Path, default=Path("build/cactus.png"))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        instances = instances_in(args.folder, args.set) if args.folder else generated(Path(scratch))
        results = race(instances, args, Path(scratch) / "plain.cnf")
    report(instances, results, args.timeout)
    args.plot.parent.mkdir(parents=True, exist_ok=True)
    draw_cactus(results, args.timeout, args.plot)


if __name__ == "__main__":
    main()
