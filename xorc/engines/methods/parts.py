"""Estimate independent parts one by one, and bet on the product. Taken as one, their gaps and XORs would add up."""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import ExitStack
from typing import TYPE_CHECKING

from xorc import prices
from xorc.engines.counting import Counting
from xorc.engines.method import DUE, Method, Quote
from xorc.settle.weights import product
from xorc.theory.guess import mean_bits

if TYPE_CHECKING:
    from xorc.engines.parts.part import Part
    from xorc.engines.parts.round import Round

PART_WORK = 0.01
"""A part is taken to cost this much until it has had a turn. A formula that is cheaper as a whole stays whole."""


class Parts(Method):
    """A step gives each part a turn of its own schedule until all are ready, and then waits for one trial."""

    def __init__(self, count: Counting) -> None:
        super().__init__(count)
        self._round: Round | None = None
        self._found: dict[Part, list[tuple[float, float]]] = defaultdict(list)
        """Each estimate in bits, with its weight in the guess."""
        self._trust = 1.0
        self._closing = count.closing.enter_context(ExitStack())

    def quote(self) -> Quote | None:
        count = self.count
        if self._round:  # no other bet may overtake a round
            return DUE
        is_ready = count.is_supported and count.estimation.is_guessed and count.estimation.has_model
        return Quote(finish=self._price) if is_ready else None

    def step(self) -> None:
        if not self.count.estimation.parts:
            self._take_apart()
        parts = self.count.estimation.parts
        waiting = [part for part in parts if not part.is_ready]
        for part in waiting:
            part.take_turn(self.meter)
        if sum(part.exact is None for part in parts) < 2:  # the schedule of a whole is the better one for one part
            self.count.reduction.take([(part.core, part.exact) for part in parts if part.exact])
            self.count.adopt(self.count.reduction.split)
        elif waiting:
            self._learn(parts)
        elif all(part.is_known for part in parts):
            low, high = map(math.fsum, zip(*(part.bounds for part in parts)))
            self.count.estimation.pin((low + high) / 2, (high - low) / 2)
        else:
            self._bet(parts)

    @property
    def _price(self) -> float:
        """At first it includes the work on envelopes that the largest part would have to do again."""
        count = self.count
        if count.estimation.parts:
            return count.shared(sum(part.price for part in count.parts))
        return prices.START_WORK + PART_WORK * len(count.split.parts) + count.estimation.invested

    def _take_apart(self) -> None:
        from xorc.engines.parts.part import OWN_METHODS, Part

        count, cores = self.count, self.count.split.parts
        ready = {id(part.core): part for part in count.parts if part.is_ready}
        count.parts = count.estimation.parts = [
            ready.get(id(core)) or Part(core, len(cores), self.job) for core in cores
        ]
        for part in count.parts:
            count.closing.callback(part.close)
        count.retired = {*OWN_METHODS}
        self._learn(count.parts)

    def _learn(self, parts: list[Part]) -> None:
        estimation = self.count.estimation
        estimation.see(product(part.estimation.tally.seen for part in parts))
        estimation.tally.cap_at(math.fsum(part.bounds.high for part in parts))
        if all(part.is_known or part.estimation.is_trusted for part in parts):
            estimation.locate(self._guess(parts))
        else:
            estimation.add_guess("parts", self._guess(parts), self._trust)
            self._trust = min(2 * self._trust, 1e100)

    def _bet(self, parts: list[Part]) -> None:
        estimation = self.count.estimation
        round_ = self._round = self._round or self._open([part for part in parts if not part.is_known])
        part = round_.advance()
        estimation.tally.show_product(round_.bet, round_.product(parts), round_.is_done)
        if part:
            self._found[part].append((round_.estimates[part].high, 1 / round_.bet.variance))
        estimation.locate(bits := self._guess(parts))
        estimation.tally.guess_at(bits)
        if round_.is_done:
            self._round = None
            self._closing.close()

    def _open(self, parts: list[Part]) -> Round:
        """The cheap parts go first, so that a stopped run has as many estimates as it can."""
        from xorc.engines.parts.round import Round

        count, parts = self.count, sorted(parts, key=lambda part: part.price)
        count.estimation.engine = "sample" if all(part.offer for part in parts) else "cells"
        if count.estimation.engine == "cells":
            self.job.note_if_hashing_is_slow()
        runner = count.runner([part.means for part in parts], self._price > prices.START_WORK, self._closing)
        return Round(count.estimation.tally.open_product(), parts, runner)

    def _guess(self, parts: list[Part]) -> float:
        each = (mean_bits(self._found[part]) if self._found[part] else part.guess_bits for part in parts)
        return math.fsum(max(bits, part.bounds.low) for bits, part in zip(each, parts))
