"""Time xorc beside ApproxMC, Ganak and tididi-cnf: whole processes, interleaved, in one run."""

import argparse
import json
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import xorc
from benchmarks import families
from benchmarks.harness import PEERS, XORC, Count, Instance, instances_in, run_peer, run_xorc, seconds_of
from benchmarks.report import LABELS, Results, draw_cactus, report

FLAGS = {
    "xorc": [],
    "approx": ["--engine", "approx", "--jobs", "1"],
    "cells": ["--engine", "cells", "--jobs", "1"],
    "baseline": ["--engine", "approx", "--jobs", "1"],
}


def generated(folder: Path) -> list[Instance]:
    instances = []
    for name, (formula, count) in families.suite().items():
        xorc.write(formula, folder / f"{name}.cnf")
        instances.append(Instance(name, folder / f"{name}.cnf", math.log2(count) if count else None))
    return instances


def run(name: str, path: Path, plain: Path, args: argparse.Namespace) -> Count:
    if name in PEERS:
        return run_peer(name, plain, args.epsilon, args.delta, args.timeout)
    flags = [
        *FLAGS[name],
        "--epsilon",
        args.epsilon,
        "--delta",
        args.delta,
        *["--ignore-weights"] * (not args.weighted),
    ]
    return run_xorc(path, flags, args.timeout, args.baseline if name == "baseline" else XORC)


def race(instances: Sequence[Instance], names: list[str], args: argparse.Namespace, plain: Path) -> Results:
    results: Results = {name: [] for name in names}
    for turn, instance in enumerate(instances):
        xorc.write(xorc.lower(xorc.read(instance.path, ignore_weights=not args.weighted)), plain)
        first = turn % len(names)  # nobody always runs on a warm cache
        for name in names[first:] + names[:first]:
            results[name].append(run(name, instance.path, plain, args))
        print(*(f"{name} {seconds_of(counts[-1]):>5}" for name, counts in results.items()), instance.name, flush=True)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", help="default: generated families")
    parser.add_argument("--set", help="only the rows of answers.tsv with this `set`")
    parser.add_argument("--only", nargs="+", choices=LABELS, help="default: all but cells, and ApproxMC if weighted")
    parser.add_argument("--weighted", action="store_true", help="count with the files' weights")
    parser.add_argument("--baseline", metavar="XORC", help="also time this other installation's command, as `approx`")
    parser.add_argument("--epsilon", type=float, default=0.8)
    parser.add_argument("--delta", type=float, default=0.2)
    parser.add_argument("--timeout", type=float, default=12)
    parser.add_argument("--plot", type=Path, default=Path("build/cactus.png"), help="the times go beside it, as JSON")
    args = parser.parse_args()
    names = args.only or ["xorc", "approx", *["approxmc"] * (not args.weighted), "ganak", "tididi"]
    names = [name for name in names if name != "baseline"] + ["baseline"] * bool(args.baseline)
    with tempfile.TemporaryDirectory() as scratch:
        instances = [each for folder in args.folders for each in instances_in(folder, args.set)]
        instances = instances if args.folders else generated(Path(scratch))
        results = race(instances, names, args, Path(scratch) / "plain.cnf")
    args.plot.parent.mkdir(parents=True, exist_ok=True)
    args.plot.with_suffix(".json").write_text(json.dumps({"files": [each.name for each in instances], **results}))
    report(instances, results, args.timeout)
    draw_cactus(results, args.timeout, args.plot)


if __name__ == "__main__":
    main()
