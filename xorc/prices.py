"""What things cost, in work: nominal seconds, reckoned from conflicts, propagations and sizes.

No clock enters them, so a run repeats exactly. A wrong price costs time, and never makes a result wrong.
docs/architecture.md says how to calibrate them.
"""

START_WORK = 0.08  # to start xorc, beside which a small step does not matter
TURN_WORK = 1e-3  # for the portfolio to give a turn, and report on it
NUMPY_WORK = 0.09  # to import numpy

# CryptoMiniSat
XOR_LOAD_WORK = 2e-7  # to load a literal
XOR_CALL_WORK = 3e-8  # for a call, and each literal
XOR_CONFLICT_WORK = 8e-6  # for a conflict in a small formula
XOR_CONFLICT_LITERALS = 10_000  # so many literals double the price of a conflict, which grows with their square root
GAUSS_WORK = 1e-10  # for a conflict, times the literals in XORs to the power 1.5

# The solvers of plain clauses
PLAIN_LOAD_WORK = 1e-6  # to load a clause
PLAIN_CALL_WORK = 1e-5  # for a call
PLAIN_CONFLICT_WORK = 5e-6  # for a conflict
PROPAGATION_WORK = 1e-7  # to propagate or assume a literal

# Cells
LEAST_MODEL_WORK = 3e-4  # for a model in a cell
WEIGHT_MODEL_WORK = 2e-3  # for a model in a cell, and each variable that stands for a weight
FEW_WEIGHT_VARIABLES = 300  # below so many of those variables, each costs less in proportion
WEIGHT_PATH_WORK = 4e-8  # for a tree-size path, times the square of the variables that stand for weights
REFUTATION_PER_PILOT = 0.6  # to list a cell of one model, as a multiple of the search in a pilot whose XORs are as long
LEAST_DENSITY = 0.05  # the share of the variables in each XOR of a hash for a large count
CONFLICTS_PER_XOR = 20  # to list the cells of such a hash, at the least
REFUTATION_PER_ENUMERATION = 0.7  # to list a cell of one model, as a multiple of the work of enumerating a few
OUTLOOK = 3  # to finish a cell that is under way, as a multiple of its work so far

# Simplifying and exact counts
SIMPLIFY_WORK = 4e-6  # to simplify a literal
EXCLUSION_WORK = 1e-6  # to find at-most-one groups, for each literal that another excludes
SEARCH_STEP_WORK = 2.5e-7  # for the exact search to visit a clause
EXACT_ENTRY_WORK = 6e-8  # for an entry in a table of whole numbers
WEIGHT_WORK = 4e-7  # to weigh a model, for each weight
LONG_WEIGHT_WORK = 2e-11  # and for the length of its weight in bits, to the power 1.6
ORDER_WORK = 3e-7  # for a step in ordering the variables
PLAN_WORK = 2e-5  # to plan the buckets, for each clause

# Samples
MASK_WORK = 1.1e-7  # for an operation on the bits of all samples
MASK_BITS = 5_000  # each so many samples add the price of that operation again
BULK_PROPAGATION_WORK = 1.5e-6  # for unit propagation on few samples, and each literal
RANDOM_BIT_WORK = 4e-10  # for a random bit
BULK_SAMPLE_WORK = 2e-10  # at best, to check a sample against a literal
IMPATIENCE = 30  # to check a sample, as a multiple of its work in a survey that left many undecided
TABLE_WORK = 1.8e-5  # for an operation on a table of floats
ENTRY_WORK = 4e-9  # for each entry in that operation
LOOKUP_WORK = 1e-8  # to index an entry
STEP_WORK = 5e-6  # for all samples to take a step down the buckets
DRAW_WORK = 5e-9  # for each sample in that step
ROUND_VARIABLE_WORK = 6e-5  # for a round of a relaxation, and each variable
ROUND_ENTRY_WORK = 4e-8  # for a round of a relaxation, and each entry in its tables
ROUND_CLAUSE_WORK = 8e-6  # for a round of a relaxation, and each clause
DIVE_WORK = 4e-7  # for a dive, and each literal

# Annealing and wide enumeration
NUMBA_WORK = 0.5  # to import numba, and load what it has compiled before
LANDSCAPE_WORK = 3e-6  # to prepare either, for each literal
SWEEP_SETUP_WORK = 2e-5  # for a sweep of all replicas, and their reweighting
SWEEP_OPTION_WORK = 2.5e-7  # for each option in a sweep
SWEEP_USE_WORK = 3e-8  # and for each of its constraints
VISIT_WORK = 4e-9  # for compiled propagation to visit a binary clause

# Drawing models
EXACT_DRAW_WORK = 3e-7  # for a sample to descend through exact counts, and each variable
COMPLETION_WORK = 5e-9  # to complete and check a sample, and each literal
COMPLETION_SETUP_WORK = 1e-6  # the same for a batch, whatever its size
