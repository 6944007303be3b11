"""Time `xorc sample` on one job beside UniGen and `xorc count`, in CPU seconds of whole processes.

UniGen takes long, so `--results` keeps the runs in a file, and `--only` then repeats some of them.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean, median
from typing import IO, NamedTuple

import psutil

import xorc
from benchmarks.harness import XORC, instances_in, peer_python, print_table

LIMITS = {"sample": 30.0, "unigen": 30.0, "count": 12.0}


class Run(NamedTuple):
    """`seconds` is None if it did not finish. `comments` has xorc's `c o` lines."""

    seconds: float | None
    comments: list[str]


def cpu_seconds(command: list[object], limit: float, output: IO[str]) -> float | None:
    """None if it fails, or if one of its processes passes the limit. That holds on a busy machine too."""
    child = psutil.Popen(list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL)
    while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
        time.sleep(0.2)
        with suppress(psutil.Error):
            if any(sum(each.cpu_times()[:2]) > limit for each in (child, *child.children(recursive=True))):
                child.kill()  # xorc's own children do not outlive it
    _, status, usage = ended
    return None if status else usage.ru_utime + usage.ru_stime


def run(name: str, path: Path, n: int, limit: float) -> Run:
    with tempfile.NamedTemporaryFile() as plain, tempfile.TemporaryFile("w+") as output:
        command: list[object] = [XORC, name, path, "--ignore-weights"]
        if name == "sample":
            command += ("-n", n, "--jobs", 1)
        elif name == "unigen":
            xorc.write(xorc.lower(xorc.read(path, ignore_weights=True)), plain.name)
            command = [peer_python(name), "-m", "benchmarks.unigen_driver", n, plain.name]
        seconds = cpu_seconds(command, limit, output)
        output.seek(0)
        lines = output.read().splitlines()
    if name == "count":
        return Run(seconds, [])
    samples = sum(line.endswith(" 0") and not line.startswith("c") for line in lines)
    return Run(seconds if samples >= n else None, [line for line in lines if line.startswith("c o ")])


def summary(results: list[dict[str, Run]], rival: str) -> list[object]:
    """Over the files that the rival finishes. One that `sample` leaves unfinished counts as twice its limit."""
    pairs = [(runs["sample"], theirs) for runs in results if rival in runs and (theirs := runs[rival].seconds)]
    times = [ours.seconds for ours, _ in pairs if ours.seconds]
    exact = sum("exactly" in ours.comments[0] for ours, _ in pairs if ours.seconds)
    speeds = [theirs / (ours.seconds or 2 * LIMITS["sample"]) for ours, theirs in pairs]
    figures = [f"{median(times):.2f}", f"{geometric_mean(speeds):.1f}×"] if times else ["-", "-"]
    return [rival, len(pairs), len(times), exact, *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="files, or folders of them")
    parser.add_argument("-n", type=int, default=100, help="samples for each file")
    parser.add_argument("--only", nargs="*", choices=LIMITS, default=list(LIMITS))
    parser.add_argument("--results", type=Path, help="a JSON file of earlier runs, to which these are added")
    args = parser.parse_args()
    kept = json.loads(args.results.read_text()) if args.results and args.results.exists() else {}
    results = []
    for given in args.paths:
        for path in [each.path for each in instances_in(given)] if given.is_dir() else [given]:
            runs = {name: Run(*fields) for name, fields in kept.get(path.name, {}).items()}
            runs = kept[path.name] = runs | {name: run(name, path, args.n, LIMITS[name]) for name in args.only}
            if args.results:
                args.results.write_text(json.dumps(kept))
            times = [f"{name} {f'{seconds:.2f}' if seconds else '-':>5}" for name, (seconds, _) in sorted(runs.items())]
            print(path.name, *times, *(runs["sample"].comments[-1:] if "sample" in runs else ()), flush=True)
            results += [runs] * ("sample" in runs)
    head = ["Files finished by", "Files", "sample finishes", "Exactly", "Median seconds", "Speed over it"]
    print_table(head, [summary(results, rival) for rival in LIMITS])


if __name__ == "__main__":
    main()
