"""Choose to pick from whole cells, once a better lower bound would save less than it costs."""

from collections.abc import Iterator
from functools import partial

from xorc.algorithms.sampling.hashed import CellSampler
from xorc.algorithms.sampling.recipe import Ingredient, declared_of
from xorc.goals.samples.finisher import Finisher
from xorc.goals.samples.goal import Preparation
from xorc.portfolio.findings import Finding, Finished, Noted
from xorc.portfolio.method import Quote
from xorc.portfolio.methods.cells import variables_for
from xorc.theory.bias import shape_within
from xorc.theory.cell_plan import Space
from xorc.theory.hashing import Shape


class Picking(Finisher):
    def quote(self) -> Quote | None:
        estimation, sequence = self.estimation, self.estimation.sequence
        # No cell of the picks may be given up, so one that was bet on must first have shown what they cost.
        if not (estimation.is_trusted and estimation.has_model and estimation.has_cell) or sequence.is_cell_open:
            return None
        return self.patient_quote(self.shared(self.goal.picking_price(estimation, sequence.lower_bits)))

    def step(self) -> Iterator[Finding]:
        view, goal, estimation = self.view, self.goal, self.estimation
        hashed, space, over, _ = variables_for(view)
        if not (shape := self._shape(space)).rows:
            yield Noted("few models")
            return
        residual, rows = view.whole if over == "declared" else view.residual, shape.rows - space.surplus_bits
        hashed = hashed._replace(reported=declared_of(residual))
        sampler = CellSampler(hashed, shape, goal.picks(estimation, rows))
        work = goal.price_of(estimation, rows) / max(goal.n, 1)
        yield Finished(Preparation([Ingredient.of("cells", sampler, residual, work)], is_whole=over == "declared"))

    def _shape(self, space: Space) -> Shape:
        estimation, surplus = self.estimation, space.surplus_bits
        within = partial(shape_within, self.goal.bias, space.bound, estimation.sequence.lower_bits + surplus)
        most_rows = within(space.bound.m, space.prefer_dense).rows
        return within(round(self.goal.cheapest_rows(estimation, most_rows - surplus) + surplus), space.prefer_dense)
