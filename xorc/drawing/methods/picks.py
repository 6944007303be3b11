"""Choose to pick from whole cells, once a better lower bound would save less than it costs."""

from xorc.drawing.hashed import HashedDraw
from xorc.drawing.preparing import Preparing
from xorc.drawing.pricing import Pricing
from xorc.drawing.recipe import Piece
from xorc.engines.cells.route import choose_route
from xorc.engines.method import Method, Quote
from xorc.theory.bias import shape_within


class CellPicks(Method):
    count: Preparing

    def quote(self) -> Quote | None:
        pricing = self._pricing
        if not (self.count.is_supported and pricing.is_trusted and pricing.has_model):
            return None
        return Quote(finish=self.count.shared(pricing.picking_price(pricing.lower_bits)))

    def step(self) -> None:
        count, pricing = self.count, self._pricing
        self.job.note_if_hashing_is_slow()
        subject, space, over, _ = choose_route(self.job, count.split, pricing.subject, pricing.guess_bits)
        lower, surplus = pricing.lower_bits, space.surplus_bits
        most_rows = round(pricing.most_rows(lower) + surplus)
        shape = shape_within(pricing.demand.bias, space.bound, lower + surplus, most_rows, space.prefer_dense)
        if not shape.rows:
            count.must_list = True
            return
        core = self.job.whole if over == "declared" else count.core
        picks = pricing.cell_size(shape.rows - surplus, lower).picks
        draw = HashedDraw(subject._replace(reported=core.formula.counted), shape, picks)
        piece = Piece.of("cells", draw, core, pricing.picking_price(lower) / max(pricing.demand.n, 1))
        if over == "declared":  # its cells hold models of the whole formula, settled parts and all
            count.pieces = [piece]
        else:
            count.finish([piece])

    @property
    def _pricing(self) -> Pricing:
        estimation = self.count.estimation
        assert isinstance(estimation, Pricing)
        return estimation
