"""The one loop of a count: ask the methods for their prices, choose one, and let it take a step."""

from __future__ import annotations

import time
from collections.abc import Sequence
from importlib import import_module

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import Method
from xorc.engines.table import Row
from xorc.engines.trace import Turn

FORESIGHT = 10
"""Helpers share a price of at most this many times the other work so far, so that none can hold up the rest."""


def run(count: Counting, rows: Sequence[Row]) -> None:
    schedule = Schedule(count, rows)
    try:
        while not count.is_done:
            schedule.take_turn()
    finally:
        count.close()


class Schedule:
    def __init__(self, count: Counting, rows: Sequence[Row]) -> None:
        self._count, self._rows = count, rows
        self._spent = dict.fromkeys(rows, 0.0)
        self._helped = 0.0
        self._methods: dict[Row, Method] = {}
        self._split = count.split

    def take_turn(self) -> None:
        count, meter = self._count, self._count.job.meter
        started, before = time.monotonic(), meter.work
        row, reason = self._choose()
        count.show(row.stage)
        self._method(row).step()
        self._spent[row] += meter.work - before
        self._helped += (meter.work - before) * reason.startswith("under")
        count.report(Turn(row.name, reason, meter.work - before, time.monotonic() - started))

    def _choose(self) -> tuple[Row, str]:
        """A step that is due; else a helper that is under its share; else the cheapest way to finish."""
        quotes = {}
        for row in self._rows:
            if row.name not in self._count.retired and (quote := self._method(row).quote()):
                if quote.is_due:
                    return row, "due"
                quotes[row] = quote
        cheapest = min(quotes, key=lambda row: quotes[row].finish)
        price = self._count.price = quotes[cheapest].finish
        budget = min(price, FORESIGHT * (prices.START_WORK + self._count.job.meter.work - self._helped))
        for row, quote in quotes.items():
            if row != cheapest and self._spent[row] + quote.step < row.share * budget:
                return row, f"under {row.share:.0%} of {budget:.3g}"
        return cheapest, f"cheapest at {price:.3g}"

    def _method(self, row: Row) -> Method:
        if self._split is not self._count.split:
            self._split, self._methods = self._count.split, {}
        if row not in self._methods:
            self._methods[row] = load(row)(self._count)
        return self._methods[row]


def load(row: Row) -> type[Method]:
    module, _, name = row.method.rpartition(".")
    method: type[Method] = getattr(import_module(module), name)
    return method
