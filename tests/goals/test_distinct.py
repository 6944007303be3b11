"""Samples without replacement, and without end."""

from collections import Counter
from fractions import Fraction
from itertools import islice, permutations

import pytest
from hypothesis import given, settings

import xorc
from xorc import Formula
from xorc.algorithms.sampling import distinct
from xorc.algorithms.sampling.model_list import ModelList

from laws import fits, true_law
from reference import brute_weight
from shell import SAMPLES, run
from strategies import weighted_formulas

PHONE = SAMPLES / "phone.cnf"


def rows(*arguments, **options):
    return [tuple(int(each > 0) for each in sample.literals) for sample in xorc.sample(*arguments, jobs=1, **options)]


@settings(max_examples=60)
@given(formula=weighted_formulas(most_variables=7))
def test_all_models_come_once_if_there_are_fewer(formula):
    if brute_weight(formula):
        assert Counter(rows(formula, 1000, distinct=True)) == dict.fromkeys(true_law(formula), 1)


def test_exactly_n_come_if_there_are_more():
    samples = list(xorc.sample(PHONE, 13, distinct=True))
    assert len(set(samples)) == len(samples) == 13
    assert (samples[0].law.distinct, samples[0].law.independent) == (True, False)


def test_models_that_would_never_be_drawn_do_not_stall_it():
    """Each variable is far rarer than all before it together, so the models come in the order of binary numbers."""
    formula = Formula.of([], weights={at + 1: Fraction(1, 10 ** (9 << at)) for at in range(7)})
    assert rows(formula, 100, distinct=True) == [tuple(number >> at & 1 for at in range(7)) for number in range(100)]


def orders_fit(runs):
    formula = Formula.of([[1, 2]], weights={1: "0.8", 2: "0.4"})
    law = true_law(formula)
    orders = {(a, b, c): law[a] * law[b] / (1 - law[a]) for a, b, c in permutations(law)}
    return fits([rows(formula, 3, distinct=True, seed=seed) for seed in range(runs)], orders)


@pytest.mark.parametrize("is_listed", [False, True])
def test_the_order_is_as_if_repeats_were_redrawn(is_listed, monkeypatch):
    if is_listed:
        monkeypatch.setattr(distinct.DistinctRows, "is_stalled", True)
    assert orders_fit(200)


def test_a_list_in_an_order_that_ignores_the_weights_is_caught(monkeypatch):
    monkeypatch.setattr(distinct.DistinctRows, "is_stalled", True)
    monkeypatch.setattr(ModelList, "weights", property(lambda own: [1] * len(own.rows)))
    assert not orders_fit(100)


def test_the_command_says_when_those_are_all():
    done = run("sample", PHONE, "--distinct", "-n", 20)
    assert (done.returncode, done.stderr) == (0, "xorc: note: these are all 14 models\n")
    assert len({line for line in done.stdout.splitlines() if line[0] != "c"}) == 14


@pytest.mark.parametrize("path, without", [(PHONE, ()), (SAMPLES / "sparse.cnf", ("monte-carlo", "mini-buckets"))])
def test_an_endless_run_goes_on_past_what_it_was_prepared_for(path, without):
    samples = xorc.sample(path, n=None, without=without, jobs=1)
    drawn = [each.literals for each in islice(samples, 1500)]
    samples.close()
    assert len(drawn) == 1500
    assert len(set(drawn)) == 14 if path == PHONE else len(set(drawn)) > 1400


def test_a_fresh_seed_is_reported_and_repeats_the_run():
    one, other = (xorc.sample(PHONE, 40, seed=None) for _ in range(2))
    assert one.seed != other.seed
    assert list(one) == list(xorc.sample(PHONE, 40, seed=one.seed)) != list(other)
