"""Every constant that trades time for time. None can make a result wrong.

Budgets count conflicts, propagations or steps, so a run repeats exactly. The few in seconds decide
only where and when work runs.
"""

# lower
XOR_PIECE = 4  # variables in each piece of a cut XOR
CIRCUIT_GROWTH = 10  # how much longer XORs may get by being solved for their own variables

# simplify
ELIMINATION_ROUNDS = 2
ONE_ROUND_FROM = 4_000  # clauses
MOSTLY_XORS = 0.6  # the share of balanced variables at which XORs are recovered before anything else
LONGEST_RECOVERED_XOR = 10
SHORTEST_NATIVE_XOR = 5  # shorter recovered XORs do better as clauses
GAUSS_ROWS = 5_000  # per connected block
GATES_FROM = 2_500  # counted variables, below which the full support search is quick enough
GATE_PROPAGATIONS = 300  # per variable
SAMPLED_FROM = 1_000  # clauses, above which a component is sampled before its support is searched
SUPPORT_SAMPLES = 48
SAMPLE_CONFLICTS = 200
SUPPORT_CLAUSES = 500_000  # larger components keep their counted variables
SUPPORT_CONFLICTS = 200  # per variable
SUPPORT_PATIENCE = 12  # undecided queries, after which the conflicts per variable are halved
SUPPORT_PROPAGATIONS = 12_000_000  # in all
SECOND_ORDER_PROPAGATIONS = 150_000  # a search cheaper than this is tried in a second order

# exact counts of small parts
TABLE_VARIABLES = 15  # components this small are counted by truth table
DIRECT_VARIABLES = 24  # formulas this small are searched before they are simplified
SEARCH_CLAUSES = 700  # larger components are not searched
SEARCH_STEPS = 60_000  # per component
LEAK_SEARCH_STEPS = 600_000  # an exact leakage is worth a longer try
HARD_SEARCH_STEPS = 3_000_000  # for the core, where hashing has proved hard
FIRST_MODELS = 24  # listed before any hash
LEAK_FIRST_MODELS = 1_100
LISTING_CONFLICTS = 20_000
EASY_LISTING_BITS = 8  # a guess below this is settled by listing the models
HARD_LISTING_BITS = 12  # the same, where hashing has proved hard

# cells
CELL_MODELS = 4.0  # the aim at ε = 0.8; it grows as ε falls
LARGEST_CELL_MODELS = 200.0
EXTRA_VARIANCE = 0.3  # what short XORs may add to a cell's variance, as a share of its mean
CELL_STAKE = 0.92
PROBE_STAKE = 0.02
HARD_CONFLICTS = 10_000  # a probe that needs more marks the formula as hard
CEILING_PROBES = 4
CEILING_CONFLICTS = 1_500
FIRST_CLIMBS = (0.0, 0.0)  # how far each climb leans on the best estimate so far
FIRST_CLIMBS_STAKE = 0.02
HARD_CLIMBS = (0.5, 1.0, 1.5, 0.5, 1.0, 1.5)
HARD_CLIMBS_STAKE = 0.15
CLIMB_CONFLICTS = 300  # per step
CLIMB_PROPAGATIONS = 10_000_000  # per climb
DECLARED_ADVANTAGE = 2.0  # how much lighter a hash over the declared variables must be to be chosen

# codes
CODE_DISTANCE_STEPS = 1_500_000  # to search an alist code for light words

# processes
INLINE_LITERALS = 20_000  # a smaller formula is first tried in the caller's process
INLINE_SECONDS = 0.15
POOL_AFTER_SECONDS = 0.05  # spent on trials
EXACT_AFTER_SECONDS = 0.3
