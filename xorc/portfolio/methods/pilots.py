"""Find from pilots where the count lies, and so how large a cell to bet on. Each also bets against a lower count."""

import math
from collections.abc import Iterator

from xorc.algorithms.hashing.pilots import Pilot, PilotSeries
from xorc.portfolio.findings import Estimated, Finding, Guessed, Located
from xorc.portfolio.method import DUE, Method, Quote
from xorc.records import NamedTuple


class PilotTuning(NamedTuple):
    patience: float = 0.2
    """Pilots go on until their error costs less than their work, in a cell that is taken to cost at least this."""
    least_error: float = 0.1
    """A guess whose variance is this share of its square is close enough."""


class Piloting(Method):
    tuning: PilotTuning = PilotTuning()
    _series: PilotSeries | None = None
    _pilot: Pilot | None = None
    _ticket, _work, _each = 0, 0.0, 0.0

    def quote(self) -> Quote | None:
        if self.estimation.is_trusted:
            return DUE if self._pilot else None
        price = self.view.hashing_price()
        return Quote(price / 10, self.shared(price)) if self.estimation.is_guessed else None

    def step(self) -> Iterator[Finding]:
        estimation = self.estimation
        if estimation.is_trusted:  # another method has made the pilot needless
            self._close()
            return
        series = self._series = self._series or PilotSeries(estimation.hashed, estimation.guess_bits)
        if self._pilot is None:
            self._ticket = self.view.bets.open_estimate()
            self._pilot = Pilot(series.trial(self.job.seed()), estimation.hashed, self.meter)
        with self.meter.measuring() as step:
            (pilot := self._pilot).advance(self.runner)
        self._work += step.work
        size, depth, _ = pilot.reading
        searching = pilot.work - pilot.cap * (1 + depth / 2) * estimation.costs.cell_model_work
        yield estimation.costs.investing(step.work).refuting_at_least(searching * math.sqrt(series.shortening))
        if depth and pilot.work > self.tuning.patience and (pilot.is_done or pilot.work > 2 * pilot.deepened_work):
            # To show that it has no further model may cost as much as a cell, so it is judged by when it was full.
            self._close()
            yield Located(pilot.bits_of(pilot.cap / 2 + size / 4 if pilot.is_done else pilot.cap))
        elif pilot.is_done:
            self._close()
            yield from self._findings_of(series, pilot.bits_of(size), pilot.work)
        elif size and not series.estimates:
            yield Guessed("an unfinished pilot", pilot.bits_of(size), pilot.work**2)

    def _findings_of(self, series: PilotSeries, bits: float, work: float) -> Iterator[Finding]:
        yield Estimated(self._ticket, bits)
        yield Guessed(series.name, bits)
        series.add(bits)
        self._each += (work - self._each) / len(series.estimates)
        error = series.variance / len(series.estimates)
        if error <= max(self._work / max(1.5 * self._each, self.tuning.patience), self.tuning.least_error):
            yield Located(series.mean, error)
        else:
            self._series = series.steadier()

    def _close(self) -> None:
        self.closing.close()
        self._pilot = None
