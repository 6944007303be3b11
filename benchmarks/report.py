"""The tables and the plot of a comparison."""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, mean, median

from benchmarks.harness import PEERS, Count, Instance, print_table

LABELS = {
    "xorc": "xorc, default",
    "approx": "xorc --engine approx --jobs 1",
    "cells": "xorc --engine cells --jobs 1",
    "baseline": "the baseline, likewise",
    "approxmc": "ApproxMC",
    "ganak": "Ganak",
    "d4": "d4",
    "tididi": "tididi-cnf",
}

SLOW_SECONDS = 0.3
"""Below this, a run is mostly start-up."""
CLOSE_BITS = math.log2(1.2)
"""Within 20%."""

Results = dict[str, list[Count]]


def ratios(ours: Sequence[Count], theirs: Sequence[Count], limit: float) -> list[float]:
    """Over the files that the other finishes. An unfinished file of ours counts as twice the limit."""
    return [
        other.seconds / (2 * limit if own.bits is None else own.seconds)
        for own, other in zip(ours, theirs)
        if other.bits is not None
    ]


def speedup(ours: Sequence[Count], theirs: Sequence[Count], limit: float) -> str:
    each = ratios(ours, theirs, limit)
    return f"{geometric_mean(each):.1f}×" if each else "-"


def holds(count: Count, bits: float) -> bool:
    return bool(count.details["log2_lower"] - 1e-3 <= bits <= count.details["log2_upper"] + 1e-3)


def guess_of(count: Count) -> float:
    """Its answer in bits, proved or not."""
    guess = count.details.get("log2_guess") if count.bits is None else count.bits
    return -math.inf if guess is None else guess


def close_answers(counts: Sequence[Count], instances: Sequence[Instance]) -> str:
    known = [(guess_of(count), each.bits) for count, each in zip(counts, instances) if each.bits is not None]
    return f"{sum(abs(guess - bits) <= CLOSE_BITS for guess, bits in known)} of {len(known)}"


def summary(name: str, instances: Sequence[Instance], results: Results, limit: float) -> list[object]:
    is_ours = name not in PEERS
    done = [(count, instance) for count, instance in zip(results[name], instances) if count.bits is not None]
    known = [(count, instance.bits) for count, instance in done if instance.bits is not None]
    errors = [abs((count.bits or 0) - bits) for count, bits in known if not count.details.get("exact")]
    megabytes = [count.megabytes for count in results[name]]
    return [
        LABELS[name],
        f"{len(done)} of {len(instances)}",
        close_answers(results[name], instances),
        *(speedup(results[name], results[peer], limit) if is_ours else "" for peer in results if peer in PEERS),
        f"{median(errors):.2f} / {mean(errors):.2f}" if errors and name not in ("ganak", "d4", "tididi") else "exact",
        f"{sum(not holds(count, bits) for count, bits in known)} of {len(known)}" if is_ours else "",
        f"{median(megabytes):.0f} / {max(megabytes):.0f}",
    ]


def report(instances: Sequence[Instance], results: Results, limit: float) -> None:
    peers = [name for name in results if name in PEERS]
    head = ["Counter", "Finished", "Within 20%", *(f"Speed over {LABELS[peer]}" for peer in peers)]
    head += ["Error in bits, median / mean", "Intervals missed", "Peak MB, median / most"]
    print_table(head, (summary(name, instances, results, limit) for name in results))
    together = sum(any(results[peer][at].bits is not None for peer in peers) for at in range(len(instances)))
    print(f"\nThe peers together finish {together} of {len(instances)}.")
    if {"approx", "baseline"} <= results.keys():
        lost = [
            b.seconds for a, b in zip(results["approx"], results["baseline"]) if a.bits is None and b.bits is not None
        ]
        each = ratios(results["approx"], results["baseline"], limit) or [1.0]
        print(f"approx has {geometric_mean(each):.2f}× the baseline's speed. It loses files that take that {lost} s.")
        slow = [pair for pair in zip(results["approx"], results["baseline"]) if pair[1].seconds > SLOW_SECONDS]
        if each := ratios([ours for ours, _ in slow], [theirs for _, theirs in slow], limit):
            print(
                f"On the {len(each)} files that the baseline finishes in over {SLOW_SECONDS} s, approx has "
                f"{geometric_mean(each):.2f}× its speed, from {min(each):.2f}× to {max(each):.1f}×."
            )
    keys = ("log2_guess", "log2_lower", "log2_upper")
    stopped = [
        (name, instance.name, f"{instance.bits:.2f}", *(f"{count.details.get(key) or math.nan:.2f}" for key in keys))
        for name in results.keys() - peers
        for count, instance in zip(results[name], instances)
        if count.bits is None and instance.bits
    ]
    print_table(["Run", "Unfinished file", "True bits", "Guess", "Lower bound", "Upper bound"], sorted(stopped))


def draw_cactus(results: Results, limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, counts in results.items():
        seconds = sorted(count.seconds for count in counts if count.bits is not None)
        axes.plot(
            range(1, len(seconds) + 1), seconds, marker=".", label=LABELS[name], linewidth=1 + (name not in PEERS)
        )
    axes.set(xlabel="files finished", ylabel="seconds a file", yscale="log", ylim=(0.02, limit))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)
