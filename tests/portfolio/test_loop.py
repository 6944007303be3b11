"""The loop, its trace, and the turns that each method gets."""

import math
import re

import pytest
from hypothesis import given, settings

import xorc
from benchmarks import families
from benchmarks.scaling import ReplayedJob
from xorc import Formula
from xorc.algorithms.decomposition import Decomposition
from xorc.algorithms.enumeration import Enumerator
from xorc.algorithms.residual import Residual
from xorc.goals.count.goal import CountGoal
from xorc.portfolio import loop
from xorc.portfolio.findings import Counted, Estimated
from xorc.portfolio.method import DUE, Method, MethodRow, Quote
from xorc.portfolio.methods.enumeration import EnumerationTuning
from xorc.portfolio.methods.monte_carlo import MonteCarloTuning
from xorc.portfolio.methods.rejection import RejectionTuning
from xorc.portfolio.state import State
from xorc.portfolio.strategy import Strategy
from xorc.runtime.options import Options
from xorc.theory.bets import Odds

from reference import brute_models, solver_models
from shell import SAMPLES, run
from steering import FIRST_MODELS_ONLY, counted, counted_in_full, reprice, turns
from strategies import formulas

SPARSE, SPARSE_COUNT = SAMPLES / "sparse.cnf", 892_263_059
TAKEN = []


class Scripted(Method):
    """Each step costs 1."""

    def step(self):
        TAKEN.append(type(self).__name__)
        self.meter.spend(1)
        if TAKEN.count("Cheap") == 3:
            yield Counted(7)


class Dear(Scripted):
    def quote(self):
        return Quote(finish=100)


class Cheap(Scripted):
    def quote(self):
        return Quote(finish=10)


class Helper(Scripted):
    def quote(self):
        return Quote(step=1)


class Once(Scripted):
    def quote(self):
        return None if "Once" in TAKEN else DUE


def portfolio_of(patch, *methods):
    patch.setattr(loop, "load", lambda row: next(each for each in methods if each.__name__ == row.path))
    rows, options = [MethodRow(each.__name__, each.__name__, "", 0.25) for each in methods], Options()
    start = Decomposition.of(Residual(Formula(40), {}), seen=1)
    return loop.Portfolio(State(CountGoal(), Strategy.of(options), start, ReplayedJob(options), None), rows)


def test_due_steps_go_first_then_helpers_up_to_their_share_and_then_the_cheapest(monkeypatch):
    assert portfolio_of(monkeypatch, Dear, Cheap, Helper, Once).run().outcome == Counted(7)
    assert TAKEN == ["Once", "Helper", "Helper", "Cheap", "Cheap", "Cheap"]


def test_an_estimate_that_is_abandoned_loses_its_stake(monkeypatch):
    def lower_after(abandoned):
        class Choosy(Dear):
            def step(self):
                tickets = [self.view.bets.open_estimate() for _ in range(1 + abandoned)]
                yield Estimated(tickets[0], 30.0)

        portfolio = portfolio_of(monkeypatch, Choosy)
        portfolio.take_turn()
        return portfolio.state.estimation.sequence.evidence.lower

    assert lower_after(0) - lower_after(6) == pytest.approx(2, abs=0.01)  # 2/3 · 3/4 ⋯ 7/8 of the stakes are left


def test_a_batch_that_is_abandoned_ends_the_run(monkeypatch):
    class Choosy(Dear):
        def step(self):
            self.view.bets.open_batch(Odds(40), 100)
            yield from ()

    with pytest.raises(RuntimeError, match="left a batch open"):
        portfolio_of(monkeypatch, Choosy).run()


def turns_of(formula, *tunings, count=counted, **options):
    """The methods in the order of their turns, and the result."""
    with turns() as methods:
        return methods, count(formula, *tunings, **{"engine": "approx", "jobs": 1, "delta": 0.01, **options})


def test_verbose_prints_each_turn_on_standard_error_and_changes_nothing_else():
    quiet, verbose = (run("count", SPARSE, "--engine=cells", "--jobs=1", *flags) for flags in ([], ["--verbose"]))
    line = (
        r"c o ([\w-]+) +[\d.]+ work +[\d.]+ s  (due|cheapest at \S+|under \d+% of \S+) +\S+ to \S+ bits(, guess \S+)?"
    )
    methods = [re.fullmatch(line, each)[1] for each in verbose.stderr.splitlines()]
    assert (methods[0], methods[-1], "cells" in methods, quiet.stderr) == ("preprocess", "answer", True, "")
    assert quiet.stdout.split("\ns ")[1:] == verbose.stdout.split("\ns ")[1:]


def test_the_exact_search_grows_with_the_price_of_hashing(monkeypatch):
    reprice(monkeypatch, LEAST_MODEL_WORK=100)
    monkeypatch.setattr(loop, "FORESIGHT", 1e4)
    methods, result = turns_of(xorc.read(SPARSE), engine="cells")
    assert methods.count("exact") > 1
    assert (result.estimate, result.exact) == (SPARSE_COUNT, True)


def test_no_support_is_sought_where_sampling_wins(monkeypatch):
    reprice(monkeypatch, START_WORK=1e-3)
    formula = families.circuit(12, 3000, 1)
    methods, result = turns_of(formula)
    assert "support" not in methods and "rejection" in methods
    assert result.lower <= len(solver_models(formula)) <= result.upper


@pytest.mark.parametrize("formula", [families.circuit(12, 300, 1), families.queens(6)])
def test_a_long_formula_is_sampled_or_listed_before_it_is_simplified(formula, monkeypatch):
    reprice(monkeypatch, SIMPLIFY_WORK=1)
    early = MonteCarloTuning(early_literals=1), EnumerationTuning(long_literals=100, literals_per_conflict=1)
    methods, result = turns_of(formula, *early)
    assert "preprocess" not in methods
    assert result.lower <= len(solver_models(formula)) <= result.upper


@settings(max_examples=60)
@given(formula=formulas())
def test_bets_before_simplifying_carry_over_to_the_core(monkeypatch, formula):
    reprice(monkeypatch, START_WORK=1e-6, SIMPLIFY_WORK=1e-4)
    early = MonteCarloTuning(early_literals=0), FIRST_MODELS_ONLY._replace(long_literals=0), RejectionTuning(1e-5)
    count, seen = len(brute_models(formula)), []
    counted_in_full(formula, *early, engine="approx", delta=1e-5, jobs=1, first_models=1, progress=seen.append)
    assert seen[-1].complete
    assert all(result.lower <= count <= result.upper for result in seen)


@pytest.mark.parametrize("engine", ["approx", "cells", "sample"])
def test_few_models_are_listed_whatever_the_first_guess(engine, monkeypatch):
    monkeypatch.setattr("xorc.algorithms.tree_size.knuth_bits", lambda *_: 14.0)
    result = xorc.count(families.queens(8), engine=engine, delta=1e-6, without="exact")
    assert (result.estimate, result.exact) == (92, True)


@pytest.mark.parametrize("seed", range(4))
def test_the_estimate_respects_the_models_that_an_unfinished_listing_found(monkeypatch, seed):
    def find_all_but_prove_nothing(enumerator, most, conflicts=None):
        enumerator.found = enumerator.weight = min(most + 1, 92)
        enumerator.models = [(at,) * 9 for at in range(enumerator.found)]
        return enumerator

    monkeypatch.setattr(Enumerator, "extend", find_all_but_prove_nothing)
    monkeypatch.setattr(Enumerator, "conflicts", property(lambda enumerator: 10**5 * (enumerator.found == 92)))
    monkeypatch.setattr("xorc.portfolio.methods.enumeration.Enumerating._price", math.inf)
    result = xorc.count(families.queens(8), engine="cells", seed=seed, without="exact")
    assert result.lower == 92 <= result.estimate <= result.upper
