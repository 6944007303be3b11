"""Give each component a portfolio of its own. Drawn together, their rejections would multiply."""

from collections.abc import Iterator

from xorc.algorithms.exact import ExactCount
from xorc.algorithms.sampling.columns import Sampler
from xorc.algorithms.sampling.recipe import Ingredient
from xorc.goals.samples.finisher import Finisher
from xorc.goals.samples.goal import Preparation, prepare
from xorc.portfolio.findings import Finding, Finished
from xorc.portfolio.method import DUE, Quote
from xorc.runtime.reporter import Reporter
from xorc.runtime.result import Result
from xorc.sat import Meter


class SamplingSeparately(Finisher):
    """Total variations add up, and so do chances of failure.

    A component that is drawn exactly leaves its share of the bias to the rest, but not its δ, which it has bet with.
    """

    def quote(self) -> Quote:
        return DUE

    def step(self) -> Iterator[Finding]:
        decomposition, options = self.view.decomposition, self.job.options
        ingredients: list[Ingredient] = []
        free: list[int] = []
        counted: list[ExactCount] = []
        bias, components = self.goal.bias, len(decomposition.components)
        for at, component in enumerate(decomposition.components):
            goal = self.goal._replace(bias=bias / (components - at))
            # With a meter of its own, its helpers get no share of the work on the others.
            job = self.job.part(Meter(self.meter.deadline), delta=options.delta / components)
            prepared = prepare(goal, decomposition.only(component), job, Reporter(job, Result.unknown(job.options)))
            self.meter.spend(job.meter.work, job.meter.calls)
            ingredients += prepared.ingredients
            free += prepared.free
            counted += prepared.counted
            if any(each.bias or not isinstance(each.sampler, Sampler) for each in prepared.ingredients):
                bias -= goal.bias
        yield Finished(Preparation(ingredients, free=free, counted=counted))
