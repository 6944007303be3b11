"""The one loop of a count: ask the methods for their prices, choose one, and let it take a step."""

from __future__ import annotations

import time
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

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


class _Choice(NamedTuple):
    row: Row
    reason: str
    is_help: bool = False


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
        row, reason, is_help = self._choose()
        count.show(row.stage)
        self._method(row).step()
        meter.spend(prices.TURN_WORK)
        work = meter.work - before
        self._spent[row] += work
        self._helped += work if is_help else 0
        count.report(Turn(row.name, reason, work, time.monotonic() - started))

    def _choose(self) -> _Choice:
        """A step that is due; else a helper that is under its share; else the cheapest way to finish."""
        count, quotes = self._count, {}
        for row in self._rows:
            if row.name not in count.retired and row.is_ready(count) and (quote := self._method(row).quote()):
                if quote.is_due:
                    return _Choice(row, "due")
                quotes[row] = quote
        cheapest = min(quotes, key=lambda row: quotes[row].finish)
        count.price = quotes[cheapest].finish
        budget = min(count.price, FORESIGHT * (prices.START_WORK + count.job.meter.work - self._helped))
        for row, quote in quotes.items():
            if row != cheapest and self._spent[row] + quote.step < row.share * budget:
                return _Choice(row, f"under {row.share:.0%} of {budget:.3g}", is_help=True)
        return _Choice(cheapest, f"cheapest at {count.price:.3g}")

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
