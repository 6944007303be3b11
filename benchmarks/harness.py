"""What the benchmarks share: peers in their own environments, timed processes, and tables."""

import csv
import json
import math
import subprocess
import sys
import venv
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
XORC = str(Path(sys.executable).parent / "xorc")
# Each of these wheels overwrites another's extension file, so none may share an environment.
PEERS = {
    "approxmc": "pyapproxmc",
    "ganak": "pyganak",
    "d4": "d4solver",
    "tididi": "tididi-cnf",
    "unigen": "pyunigen",
    "ddnnife": "d4solver ddnnife",
}


class Timing(NamedTuple):
    """`megabytes` is the peak of the largest process."""

    seconds: float
    megabytes: float
    status: int
    output: str
    cpu_seconds: float


class Count(NamedTuple):
    """`bits` is None if the run did not finish. `details` is xorc's JSON."""

    seconds: float
    megabytes: float
    bits: float | None
    details: dict[str, Any]
    cpu_seconds: float


class Instance(NamedTuple):
    name: str
    path: Path
    bits: float | None


def timed(command: Iterable[object], limit: float = 3600) -> Timing:
    stopwatch = [sys.executable, "-S", str(HERE / "stopwatch.py"), str(limit), *map(str, command)]
    return Timing(*json.loads(subprocess.run(stopwatch, capture_output=True, check=True).stdout))


def peer_python(peer: str) -> Path:
    """Installs the peer on first use."""
    home = HERE / ".peers" / peer
    if not (home / "ready").exists():
        venv.create(home, with_pip=True)
        subprocess.run([home / "bin/python", "-m", "pip", "install", "--quiet", *PEERS[peer].split()], check=True)
        (home / "ready").touch()
    return home / "bin/python"


def peer_command(peer: str, epsilon: float, delta: float) -> list[object]:
    return [peer_python(peer), HERE / "peer_driver.py", peer, epsilon, delta]


def run_peer(peer: str, path: Path, epsilon: float, delta: float, limit: float, by_cpu: bool = False) -> Count:
    """A limit `by_cpu` is on processor seconds, which other processes do not use up."""
    command = [*peer_command(peer, epsilon, delta), path]
    if by_cpu:
        timing = timed(["sh", "-c", f'ulimit -t {math.ceil(limit)}; exec "$@"', "sh", *command])
    else:
        timing = timed(command, limit)
    bits = float(timing.output.split()[-1]) if timing.status == 0 else None
    return Count(timing.seconds, timing.megabytes, bits, {}, timing.cpu_seconds)


def run_xorc(path: Path, flags: Iterable[object], limit: float, command: str = XORC) -> Count:
    timing = timed([command, "count", path, "--json", "--timeout", limit, *flags], limit + 5)
    details = json.loads(timing.output or "{}")
    bits = None
    if timing.status == 0 and timing.seconds <= limit:
        bits = -math.inf if details["log2_estimate"] is None else details["log2_estimate"]
    return Count(timing.seconds, timing.megabytes, bits, details, timing.cpu_seconds)


def instances_in(folder: Path, only_set: str | None = None) -> list[Instance]:
    """The files that an answers.tsv lists, with its `log2` and `set` columns; or else every .cnf and .cnf.gz file."""
    if not (folder / "answers.tsv").exists():
        paths = sorted([*folder.rglob("*.cnf"), *folder.rglob("*.cnf.gz")])
        return [Instance(str(path.relative_to(folder)), path, None) for path in paths]
    with (folder / "answers.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if only_set in (None, row.get("set"))]
    known = {row["file"]: float(row["log2"]) for row in rows if row.get("log2", "-") != "-"}
    return [Instance(row["file"], folder / row["file"], known.get(row["file"])) for row in rows]


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in chain([head, ["---"] * len(head)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def seconds_of(count: Count) -> str:
    return "-" if count.bits is None else f"{count.seconds:.2f}"
