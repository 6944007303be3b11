"""Every method, and which of them each goal has. Steps that are due, and then helpers, go in this order."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import TYPE_CHECKING

from xorc import prices
from xorc.portfolio.method import MethodRow
from xorc.portfolio.strategy import Strategy

if TYPE_CHECKING:
    from xorc.portfolio.view import View

FAR_SHARE = 3.0
"""With no proof in reach, an estimator may take so many times the work of all other methods, on each job."""


def _is_raw(view: View) -> bool:
    return not view.decomposition.is_preprocessed


def _is_preprocessed(view: View) -> bool:
    return view.decomposition.is_preprocessed


def _has_support(view: View) -> bool:
    return view.decomposition.has_support


def _has_several(view: View) -> bool:
    return len(view.decomposition.components) > 1


def _is_undivided(view: View) -> bool:
    """Once the components are estimated one by one, each runs its own methods, and the whole has no use for them."""
    return "divided" not in view.facts


def _is_weighted(view: View) -> bool:
    return bool(view.residual.weights)


def _is_undelegated(view: View) -> bool:
    return "delegated" not in view.facts


def _is_slow(view: View) -> bool:
    """An easy count need not even load the estimators."""
    return view.work > prices.NUMBA_WORK


def _is_hard_to_anneal(view: View) -> bool:
    return "hard to anneal" in view.facts and view.estimation.has_model


def _may_list_a_cell(view: View) -> bool:
    """A hash of the whole is harder than those of its components, so once they have begun, no new cell is."""
    return _is_undivided(view) or view.estimation.sequence.is_cell_open


def _row(
    name: str, path: str, stage: str, share: float, *needs: Callable[[View], bool], far_share: float = 0.0
) -> MethodRow:
    path = path if path.startswith("goals.") else f"portfolio.methods.{path}"
    return MethodRow(name, path, stage, share, lambda view: all(need(view) for need in needs), far_share)


ROWS = (
    _row("bisect", "bisection.Bisection", "hashing", 0),
    _row("preprocess", "preprocessing.Preprocessing", "simplifying", 0, _is_raw),
    _row("exact", "exact.ExactCounting", "counting exactly", 0.1, _is_preprocessed),
    _row("enumerate", "enumeration.Enumerating", "enumerating", 0.3, _is_undivided),
    _row("answer", "answer.Answering", "finishing", 0),
    _row("agree", "agreement.Agreeing", "finishing", 0, _is_preprocessed),
    _row("separately", "goals.samples.separately.SamplingSeparately", "preparing components", 0, _has_several),
    _row("support", "support.SupportSearch", "simplifying", 0.25, _is_preprocessed),
    _row("tididi", "tididi.Delegating", "counting exactly", 1.0, _is_preprocessed, _is_undelegated),
    _row("give-up", "tididi.GivingUp", "counting exactly", 0),
    _row("components", "goals.components.method.EstimatingComponents", "estimating components", 0, _has_several),
    _row(
        "core-guided", "core_guided.CoreGuidedBounding", "bounding", 0.1, _is_preprocessed, _is_undivided, _is_weighted
    ),
    _row("monte-carlo", "monte_carlo.MonteCarloSurveys", "sampling", 0.3, _is_undivided),
    _row("relaxation", "relaxation.Relaxing", "relaxing", 0.03, _is_preprocessed, _is_undivided),
    _row("tree-size", "tree_size.TreeSizeEstimate", "guessing", 0, _has_support),
    _row("mini-buckets", "mini_buckets.MiniBuckets", "building a proposal", 0.2, _has_support, _is_undivided),
    _row("annealing", "annealing.Annealing", "annealing", 0.01, _is_preprocessed, _is_slow, far_share=FAR_SHARE),
    _row("wide", "wide_enumeration.WideEnumerating", "guessing", 0.01, _is_hard_to_anneal, far_share=FAR_SHARE),
    _row("accept", "goals.samples.accepting.Accepting", "sampling", 0),
    _row("pilots", "pilots.Piloting", "guessing", 0.15, _has_support, _is_undivided),
    _row("pick", "goals.samples.picking.Picking", "hashing", 0, _has_support),
    _row("cells", "cells.CellCounting", "hashing", 0, _has_support, _may_list_a_cell),
    _row("choose-cells", "goals.components.choosing.ChoosingCells", "hashing", 0),
    _row("rejection", "rejection.RejectionSampling", "sampling", 0),
    _row("confirm", "goals.components.choosing.Confirming", "sampling", 0),
)

_GUESSING = {"enumerate", "core-guided", "monte-carlo", "relaxation", "mini-buckets", "tree-size", "pilots"}
_SIMPLIFYING = {"preprocess", "exact", "support"}
_UNPROVED = {"annealing", "wide", "agree"}

OF_A_COUNT = _GUESSING | _SIMPLIFYING | _UNPROVED | {"answer", "tididi", "give-up", "components", "cells", "rejection"}
OF_A_COMPONENT = _GUESSING | {"choose-cells", "confirm"}
OF_SAMPLES = _GUESSING | _SIMPLIFYING | {"separately", "accept", "pick", "cells"}
"""Its cells are for the lower bound that the picks rest on."""

_HASHING = {"pilots", "pick", "cells", "choose-cells"}
_REJECTING = {"monte-carlo", "relaxation", "mini-buckets", "accept", "rejection", "confirm"}
_ESTIMATING = {"answer", "components", "core-guided", "tree-size", *_UNPROVED}


def rows_for(goal: Container[str], strategy: Strategy, without: tuple[str, ...]) -> list[MethodRow]:
    """Those of the goal's methods that the options leave on."""
    if strategy.is_bisection:
        return [row for row in ROWS if row.name == "bisect"]
    off = set(without) - {"support"}  # which others wait for, and which switches itself off
    for names, is_on in (
        (_HASHING, strategy.may_hash),
        (_REJECTING, strategy.may_reject),
        (_ESTIMATING, strategy.may_estimate),
        ({"exact", "support"}, strategy.may_simplify),
        ({"core-guided"}, strategy.may_simplify or not strategy.may_hash),  # it could keep a hash from being drawn
        ({"tididi"}, strategy.has_tididi),
        ({"agree"}, strategy.is_heuristic),
    ):
        off |= set() if is_on else names
    return [row for row in ROWS if row.name in goal and row.name not in off]
