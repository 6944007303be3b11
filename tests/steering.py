"""Counts and samples with other tunings, so that a small formula takes the paths of a large one."""

import logging
from contextlib import contextmanager

import xorc
from xorc import prices
from xorc.algorithms.buckets.exact import count_by_elimination, exact_plan
from xorc.goals.count import entry
from xorc.goals.samples.options import SampleOptions
from xorc.goals.samples.stream import stream
from xorc.portfolio.methods.enumeration import EnumerationTuning
from xorc.runtime.options import Options
from xorc.sat import Meter

FIRST_MODELS_ONLY = EnumerationTuning(exact_bits=-1, helpful_bits=-1, most_bits=-1)


def counted(formula, *tunings, progress=None, is_enough=None, **options):
    return entry.count(xorc.read(formula), Options(**options), progress, is_enough, tunings)


def counted_in_full(formula, *tunings, without=(), **options):
    """Even a small formula reaches the hashes, the proposals or tididi-cnf."""
    return counted(formula, *tunings, FIRST_MODELS_ONLY, without=("exact", *without), **options)


def sampled(formula, n, *tunings, **options):
    formula = xorc.read(formula)
    return xorc.Samples(formula, stream(formula, SampleOptions(n=n, **options), tunings=tunings))


@contextmanager
def turns():
    """Gives a list, which gets the method of each turn."""
    methods, logger = [], logging.getLogger("xorc")
    handler, level = logging.Handler(), logger.level
    handler.emit = lambda record: methods.append(record.args[0])
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield methods
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def reprice(patch, **values):
    """Pretend to be on a machine with these prices."""
    for name, value in values.items():
        patch.setattr(prices, name, value)


def count_by_tables(plain, weights, most_entries):
    """None if they would have more entries."""
    plan = exact_plan(plain, weights, most_entries, Meter())
    return plan and count_by_elimination(plan, weights, Meter())
