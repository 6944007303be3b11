"""Choose to pick from whole cells, once a better lower bound would save less than it costs."""

from functools import partial

from xorc.drawing.hashed import HashedDraw
from xorc.drawing.methods.finisher import Finisher
from xorc.drawing.recipe import Piece, declared_of
from xorc.engines.cells.route import choose_route
from xorc.theory.bias import shape_within
from xorc.theory.cell_plan import Space
from xorc.theory.hashing import Shape


class CellPicks(Finisher):
    def price(self) -> float | None:
        pricing = self.count.pricing
        if not (pricing.is_trusted and pricing.has_model):
            return None
        # No cell of the picks may be given up, so one that was bet on must first have shown what they cost.
        if self.job.result.hashing is None or pricing.tally.is_cell_open:
            return None
        return self.count.shared(pricing.picking_price(pricing.lower_bits))

    def step(self) -> None:
        count, pricing = self.count, self.count.pricing
        self.job.note_if_hashing_is_slow()
        subject, space, over, _ = choose_route(self.job, count.split, pricing.subject, pricing.guess_bits)
        if not (shape := self._shape(space)).rows:
            count.must_list = True
            return
        core, rows = self.job.whole if over == "declared" else count.core, shape.rows - space.surplus_bits
        draw = HashedDraw(subject._replace(reported=declared_of(core)), shape, pricing.picks(rows))
        count.is_whole_drawn = over == "declared"
        count.finish([Piece.of("cells", draw, core, pricing.price_of(rows) / max(pricing.demand.n, 1))])

    def _shape(self, space: Space) -> Shape:
        pricing, surplus = self.count.pricing, space.surplus_bits
        within = partial(shape_within, pricing.demand.bias, space.bound, pricing.lower_bits + surplus)
        most_rows = within(space.bound.m, space.prefer_dense).rows
        return within(round(pricing.cheapest_rows(most_rows - surplus) + surplus), space.prefer_dense)
