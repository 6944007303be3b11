"""The one loop of every run: ask the methods for their prices, choose one, and apply what its step finds.

It is an algorithm portfolio (Gomes and Selman) that runs in one thread and chooses by prices that it learns as it goes.
"""

import time
from collections.abc import Sequence
from importlib import import_module

from xorc import prices
from xorc.portfolio.method import Method, MethodRow
from xorc.portfolio.state import State
from xorc.runtime.reporter import Turn

FORESIGHT = 10
"""Helpers share a price of at most this many times the other work so far, so that none can hold up the rest."""


class Portfolio:
    def __init__(self, state: State, rows: Sequence[MethodRow]) -> None:
        self.state, self._rows = state, rows
        self._spent = dict.fromkeys(rows, 0.0)
        self._helped = 0.0
        self._methods: dict[MethodRow, tuple[int, Method]] = {}
        """Each with the version of the residual formula that it serves."""

    @property
    def is_done(self) -> bool:
        return self.state.outcome is not None or self.state.goal.is_met(self.state)

    def run(self) -> State:
        try:
            while not self.is_done:
                self.take_turn()
        finally:
            self.close()
        return self.state

    def close(self) -> None:
        """End the workers."""
        for _, method in self._methods.values():
            method.closing.close()

    def take_turn(self) -> None:
        state, meter, started, version = self.state, self.state.job.meter, time.monotonic(), self.state.version
        with meter.measuring() as turn:
            row, reason, is_help = self._choose()
            if state.reporter:
                state.reporter.show_stage(row.stage)
            for finding in self._method(row).step():
                state.apply(finding)
            meter.spend(prices.TURN_WORK)
        if state.has_open_batch:
            raise RuntimeError(f"{row.name} has left a batch open, which loses all that was staked")
        if state.version != version:
            self.close()
        self._spent[row] += turn.work
        self._helped += turn.work if is_help else 0
        if state.reporter:
            state.reporter.update(Turn(row.name, reason, turn.work, time.monotonic() - started), **state.report())

    def _choose(self) -> tuple[MethodRow, str, bool]:
        """A step that is due; else a helper that is under its share; else the cheapest way to the goal.

        Returns the method, the reason, and whether it goes as a helper.
        """
        state, quotes = self.state, {}
        for row in self._rows:
            if row.applies(state) and (quote := self._method(row).quote()):
                if quote.is_due:
                    return row, "due", False
                quotes[row] = quote
        cheapest = min(quotes, key=lambda row: quotes[row].finish)
        state.price = quotes[cheapest].finish
        budget = min(state.price, FORESIGHT * (prices.START_WORK + state.work - self._helped))
        for row, quote in quotes.items():
            if row != cheapest and self._spent[row] + quote.step < row.share * budget:
                return row, f"under {row.share:.0%} of {budget:.3g}", True
            far_budget = row.far_share * state.job.jobs * (state.work - self._spent[row])
            if self._spent[row] + quote.step < far_budget and state.is_out_of_reach:
                return row, "no proof in reach", True
        return cheapest, f"cheapest at {state.price:.3g}", False

    def _method(self, row: MethodRow) -> Method:
        version, earlier = self._methods.get(row, (None, None))
        if earlier is None or version != self.state.version:
            self._methods[row] = self.state.version, load(row)(self.state, self.state.job)
            if earlier:
                self._methods[row][1].inherit(earlier)
        return self._methods[row][1]


def load(row: MethodRow) -> type[Method]:
    module, _, name = row.path.rpartition(".")
    method: type[Method] = getattr(import_module(f"xorc.{module}"), name)
    return method
