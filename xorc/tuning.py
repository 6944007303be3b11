"""Every constant that trades time for time. None can make a result wrong.

Budgets count conflicts, propagations, steps or work, so a run repeats exactly. Work is in nominal seconds,
reckoned from those counts with the prices below. The few real seconds decide only where and when work runs.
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
SUPPORT_WEIGHTS = 150  # so does a core that has more weighted variables than this, and than others
SUPPORT_CONFLICTS = 200  # per variable
SUPPORT_PATIENCE = 12  # undecided queries, after which the conflicts per variable are halved
SUPPORT_PROPAGATIONS = 12_000_000  # in all
SECOND_ORDER_PROPAGATIONS = 150_000  # a search cheaper than this is tried in a second order

# exact counts of small parts
TABLE_VARIABLES = 15  # components this small are counted by truth table
DIRECT_VARIABLES = 24  # formulas this small are searched before they are simplified
SEARCH_CLAUSES = 700  # larger components are not searched
SEARCH_STEPS = 60_000  # per component
SPARSE_CLAUSES = 6  # per variable; denser components are not tried by elimination
EXACT_HIDDEN = 60  # nor are those with more hidden variables
EXACT_AXES = 18
ENTRIES_PER_STEP = 12  # in the tables of an elimination, for each step that a search may take
LEAK_SEARCH_STEPS = 600_000  # an exact leakage is worth a longer try
HARD_SEARCH_STEPS = 3_000_000  # for the core, where hashing has proved hard
FIRST_MODELS = 24  # listed before any hash
LEAK_FIRST_MODELS = 1_100
LISTING_CONFLICTS = 20_000
TURN_CONFLICTS = 10_000  # for each solver of the portfolio, at first
LEADER_TURNS = 2
CUBED_LITERALS = 10_000  # up to which cubes join the portfolio
LISTING_CUBES = 512
CUBES_REACH = 20  # they go on if they need at most this many times the conflicts so far
CUBES_TURNS = 25  # and then get this many turns in a round
BULK_LITERALS = 400_000  # a larger formula is sampled before it is simplified
RAW_SAMPLES = 10
RAW_LISTING_LITERALS = 100_000  # a larger one is listed before that
RAW_MODELS = 16
RAW_LITERALS_PER_CONFLICT = 200  # for the budget of that listing
RAW_NEAR = 2  # two models that are so near suggest many more
EASY_LISTING_BITS = 8  # a guess below this is settled by listing the models
HARD_LISTING_BITS = 12  # the same, where hashing has proved hard
MODELS_BEFORE_PILOT = 100  # the rest waits for the pilot's guess, if each took less than the next
EASY_MODEL_WORK = 3e-4

# packing
PACKED_VARIABLES = 2_000  # more counted variables are left as they are
PACKED_SAVING = 0.2  # the share of them that numbering the options must save

# cells
PROOF_MODELS = 150  # showing that a cell has no further model costs about as much as listing these
LEAST_CELL_MODELS = 14.0
LARGEST_CELL_MODELS = 1_000.0
ROUGH_MODELS = 42  # in a cell, for each model that the guess rests on
ROUGH_MARGIN = 1.65  # on a cell's size, after a rough guess
ROUGH_FIT = 0.95
SIZE_MARGIN = 1.5  # on the size of what should be the last cell
CELL_DEPTHS = 16  # further XORs that a full cell may get
EXTRA_VARIANCE = 0.3  # what short XORs may add to a cell's variance, as a share of its mean
CELL_STAKE = 0.85
SIDE_RISK = 0.05  # the share of δ for the bounds of stopped runs
PROBE_STAKE = 0.3
HARD_CONFLICTS = 10_000  # a pilot whose first model needs more marks the formula as hard
CEILING_PROBES = 4
CEILING_CONFLICTS = 1_500
PILOT_MODELS = 5  # the cap of the cell that corrects the first guess
PILOT_LEAD_BITS = 4  # how far below that guess it starts
PILOT_DEPTHS = 40
PILOT_CONFLICTS = 1_500  # for one model, at least
PILOT_PATIENCE = 18  # or this many times the mean of those before it
PILOT_MOST_CONFLICTS = 40_000
UNFINISHED_PILOT_BITS = 1.5  # added to its guess
CELL_OUTLOOK = 3  # what a cell under way still needs, as a multiple of its work so far
PRICE_STEP = 1.1  # by which hashing's price rises between pauses
HARD_CLIMBS = (0.75, 1.25)
HARD_STAKE = 0.5  # on those climbs together, and on each beam
BEAM_WIDTHS = (4, 8, 8, 8, 16, 16, 16, 16, 32, 32, 64, 64)
BEAM_PROPAGATIONS = 40_000_000
AGREEING_BEAMS = 3  # in a row, which make a hard pilot needless
AGREEING_BITS = 1.2
PILOT_JOBS = 16  # more jobs than this do not shrink the share of those beams
CEILING_AFTER_BEAMS = 5
CHORES_SHARE = 0.06  # of hashing's price, for those guesses and bounds
LISTING_SHARE = 0.5  # of it, for listing while the guess is low
COPY_BITS = 0.05  # of rounding error in a weight, which one more variable must save
CLIMB_CONFLICTS = 300  # per step
CLIMB_PROPAGATIONS = 10_000_000  # per climb
DECLARED_ADVANTAGE = 2.0  # how much lighter a hash over the declared variables must be to be chosen

# cubes
CELL_CONFLICTS = 40_000  # before a whole cell is split
PART_CONFLICTS = 8_000  # before a part is, or a whole cell from MANY_JOBS on
MANY_JOBS = 4
BUDGET_MODELS = 40  # budgets grow by their own size for each so many models
CUBE_DOUBLING = 24  # and double with each so many literals of the cube
LEAST_FAN = 8  # cubes from one split
MOST_FAN = 48
CUBE_CANDIDATES = 60
PARTS_PER_JOB = 3

# sampling
TRUSTED_MODELS = 3  # found in cells or samples, from which on they make the guess
FIRST_SAMPLES = 64  # from the cube, before anything else
SAMPLE_LISTING = 256  # models that the sample engine lists first
SURVEY_SHARE = 0.4  # of hashing's price, for larger surveys where the cube may win
SURVEY_SAMPLES = 2_048
SURVEY_HITS = 1.5  # to be expected in a survey, before the cube is chosen
SURVEY_CALLS = 12  # and one more for each so many literals that samples have
VALUES_PER_CALL = 16
SURVEY_CONFLICTS = 300
SURVEY_PARTICLES = 512
SURVEY_STAKE = 0.2
CUBE_CHUNK = 1 << 16  # samples at once
CUBE_BITS = 1 << 29  # and their bits for all variables
DESCENT_CHUNK = 1 << 15
DESCENT_PLACES = 1 << 24
PROPAGATED_SAMPLES = 1_000  # fewer go straight to the solver on a large formula
SWEEPS = 40
HITS_MARGIN = 1.3
BATCH_WORK = 0.15
BATCH_SETUPS = 4  # or this many times its setup
POLISH_HITS = 1_000  # sought for a closer estimate, with no more work than the next two allow
POLISH_MODELS = 100  # the same, in a cell
POLISH_WORK = 0.015
POLISH_SHARE = 0.12  # of the work so far

# envelopes
ENVELOPE_SHARE = 0.1  # of hashing's price
TIGHTENING_SHARE = 0.5  # of sampling's price, for a tighter envelope
# The variables in a table, and the widest gap in bits at which that size is tried.
ENVELOPE_LADDER = ((12, 0), (14, 60), (16, 40), (18, 28), (20, 22))
ENVELOPE_ENTRIES = 1 << 24  # in all tables, at up to 32 bytes each
ENVELOPE_SPLITS = 8_000
SURVEYED_GAP = 32  # an envelope with a wider one is surveyed only once its passes gain little
FEW_SPLITS = 400  # below which the second rung is tried at any gap, since the guess may be at fault
ENVELOPE_PASSES = 12
LEAST_GAIN_BITS = 0.15  # from one pass, for another to follow
LEAST_GAIN_SHARE = 0.04  # of the gap
LINKS = 3  # other groups of its bucket that a group is matched with
CLAUSE_PIECE = 4
LONGEST_TABLED_CLAUSE = 8
FILL_REACH = 3  # the fill is counted up to this many times a table's variables

# prices, in work
XOR_LOAD_WORK = 2e-7  # per literal
XOR_CALL_WORK = 3e-8  # per literal
XOR_CONFLICT_WORK = 8e-6
XOR_CONFLICT_LITERALS = 10_000  # so many double that price, which then grows with their square root
GAUSS_WORK = 1e-10  # for a conflict, times the literals in XORs to the power 1.5
PLAIN_LOAD_WORK = 1e-6  # per clause
PLAIN_CALL_WORK = 1e-5
PLAIN_CONFLICT_WORK = 5e-6
PROPAGATION_WORK = 1e-7
ASSUMPTION_WORK = 1e-7
LEAST_MODEL_WORK = 3e-4  # for a model in a cell
PROOF_PER_CLIMB = 0.4  # a cell with one model, as a multiple of the first climb's work
PROOF_PER_PILOT = 0.6  # the same, of the pilot's
PROOF_PER_LISTED = 12  # the same, of a model's work with no hash
COPY_WORK = 2e-3  # for a model in a cell, and each variable that stands for a weight
SIMPLIFY_WORK = 4e-6  # per literal
SEARCH_STEP_WORK = 2.5e-7
EXACT_ENTRY_WORK = 6e-8
ORDER_WORK = 3e-7  # per step
PLAN_WORK = 2e-5  # per clause
MASK_WORK = 5e-8  # for an operation on the samples' bits
MASK_BITS = 2_000  # each so many add that price again
COIN_WORK = 4e-10
SURVEY_WORK = 2e-6  # per literal
BULK_SAMPLE_WORK = 2e-10  # per literal, at best
NUMPY_WORK = 0.09  # to import it
TABLE_WORK = 1.2e-5
ENTRY_WORK = 4e-9
LOOKUP_WORK = 1e-8
STEP_WORK = 5e-6
DRAW_WORK = 5e-9
LEAST_SAMPLE_WORK = 1e-9

# codes
CODE_DISTANCE_STEPS = 1_500_000  # to search an alist code for light words

# processes
POOL_AFTER_SECONDS = 0.05  # spent on trials
EXACT_AFTER_SECONDS = 0.3
