"""What things cost, in work: nominal seconds, reckoned from conflicts, propagations and sizes.

No clock enters them, so a run repeats exactly. A wrong price costs time, and never makes a result wrong.
docs/architecture.md says how to calibrate them.
"""

START_WORK = 0.08  # to start xorc, beside which a small step does not matter
SLICE_WORK = 0.02  # for the first step of a search that can go on later
TURN_WORK = 1e-3  # for the portfolio to give a turn, and report on it
NUMPY_WORK = 0.09  # to import numpy
NUMBA_WORK = 0.5  # to import numba, and load what it has compiled before

# Python
PYTHON_WORK = 3e-7  # for a step of a tight loop, such as a search's visit to a clause
PASS_WORK = 1e-6  # for a pass over a formula, and each literal or clause that it handles
SIMPLIFY_WORK = 4e-6  # to simplify a literal
PLAN_WORK = 2e-5  # to plan the buckets, for each clause
LONG_WEIGHT_WORK = 2e-11  # for a product of weights, times its length in bits to the power 1.6

# Integers that hold a bit for each sample
MASK_WORK = 1.1e-7  # for an operation on one
MASK_BITS = 5_000  # each so many samples add the price of that operation again
BIT_WORK = 4e-10  # to draw one bit of it, or to check that against a literal

# Arrays and compiled loops
ARRAY_WORK = 5e-6  # for a step on flat arrays
TABLE_WORK = 1.8e-5  # for an operation on a table with many axes
ENTRY_WORK = 5e-9  # for each entry in either, or each step of a compiled loop
TABLE_ENTRY_WORK = 5e-8  # for each entry of a table, to eliminate its variable from start to end
ROUND_VARIABLE_WORK = 6e-5  # for a round of a relaxation, and each variable
ROUND_CLAUSE_WORK = 8e-6  # and each clause
SWEEP_OPTION_WORK = 2.5e-7  # for each option in a sweep of annealing
SWEEP_USE_WORK = 3e-8  # and for each of its constraints

# Solvers
CONFLICT_WORK = 8e-6  # for a conflict in a small formula

# CryptoMiniSat
XOR_LOAD_WORK = 2e-7  # to load a literal
XOR_CALL_WORK = 3e-8  # for a call, and each literal
XOR_CONFLICT_LITERALS = 10_000  # so many literals double the price of a conflict, which grows with their square root
GAUSS_WORK = 1e-10  # for a conflict, times the literals in XORs to the power 1.5

# The solvers of plain clauses
PLAIN_CALL_WORK = 1e-5  # for a call
PROPAGATION_WORK = 1e-7  # to propagate or assume a literal

# Forecasts, which are quoted and never charged
LEAST_MODEL_WORK = 3e-4  # for a model in a cell
WEIGHT_MODEL_WORK = 2e-3  # for a model in a cell, and each variable that stands for a weight
FEW_WEIGHT_VARIABLES = 300  # below so many of those variables, each costs less in proportion
LARGE_HASH_SHARE = 0.22  # to list the cells of a large count, as a share of one conflict for each XOR if all were full
OUTLOOK = 3  # to finish a cell that is under way, as a multiple of its work so far
IMPATIENCE = 30  # to check a sample, as a multiple of its work in a survey that left many undecided
