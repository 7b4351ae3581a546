"""The constants of the search, each with its reason. The kernel's are in kernel/tuning.hpp.

None changes which plans are valid, or the bound's truth.
"""

# Time.
SECONDS_TO_HAND_IN = 0.3  # for HiGHS to notice the deadline and give what it has
SECONDS_TO_TIDY = 1.0  # under the published rules; it is a small program, so this is seldom reached
SECONDS_FOR_ANY_PLAN = 30.0  # beyond the limit, only where sending nothing breaks a rule
SHARE_FOR_DEPRIVATION = 0.9  # under the published rules and needs first; the rest is for money
MOST_VARIABLES = 400_000  # a model of about 1.5 GB; a long Time limit allows more

# When a plan is good enough.
SPENDING_GAP_FACTOR = 10  # in a deep shortage, Gap alone would accept a plan that wastes all the money
SOONER_NUDGE = 1e-4  # of deprivation: enough to break a tie between periods, too little to cost anything
LEAST_STEP_GAP = 1e-3  # at a Gap of 0, heuristics still leave exactness to the proof
STEPS_IN_GAP = 20  # one step of a heuristic may lose this fraction of Gap, as losses add up
MONEY_GONE = 0.99  # of Budget: what is left would not buy a trip that matters

# When the search has stopped gaining.
NOTICEABLE = 0.5  # of Gap: a smaller gain does not renew its patience
PATIENCE = 0.4  # of the Time limit, with no such gain
USUAL_LIMIT = 60  # seconds; a shorter Time limit does not shorten its patience
GRACE = 1.0  # seconds

# The loop.
MEMORY = 0.7  # what a move's earlier turns count beside a short one
LONG_TURN = 0.2  # of the time so far: a turn this long says more than those before it
PAUSE = 0.02  # seconds, while no move has anything to try
LEAST_SHARE = 0.15  # of the best move's time, so that one which has not gained lately is still tried

# Annealing.
FIRST_SWEEPS = 15  # enough for prices to find their size
FIRST_WORK = 2e7  # in the kernel's measure, about a second: a large operation gets fewer sweeps
FEWEST_SWEEPS = 6  # with fewer, the repair takes longer than the sweeps saved, and cuts most of the plan
LEAST_WORK = 3e5  # a hundredth of a second: a small operation gets more sweeps
WORK_OF_A_CALL = 2000  # what Python adds to each sweep
GROWTH = 4  # each run starts afresh, so the earlier ones should cost little beside the last
REHEAT = 0.45  # the end of a run, from just before trips are whole
REHEAT_GROWTH = 1.3  # these build on each other
LAST_TURN = 2.5  # a turn stretches this far to fill the time, as the rest would not do for a better one
SHARE_FOR_COOLING = 0.72  # of the time left; settling and finishing take most of the rest
MOMENT = 0.5  # seconds that a first plan may always have
OPENING_WORK = 2e7  # enough to settle a small operation
OPENING_WORK_A_LOAD = 1e5  # for a tiny one, whose proof is quicker than that and waits for it
OPENING_REHEATS = 4  # after each run

# Solving parts of the model.
ROWS_IN_A_SECOND = 15_000  # of a relaxation, for a guess at how long a first turn takes
LONGEST_TURN = 4  # times what a turn was expected to take
FIRST_SWITCHES = 70  # in one part: HiGHS solves about this many in a fraction of a second
SWITCH_GROWTH = 1.25  # when a part gains nothing in under SECONDS_FOR_A_PART
SECONDS_FOR_A_PART = 1.0  # a slower one is made smaller
VARIABLES_A_SWITCH = 100  # keeps a part's relaxation under a second
STEP_NODES = 20  # nearly all of a part's gain comes at its root
PACK_NODES = 50  # in rounding one item to packs
ROUND_UP_FROM = 0.6  # of a trip: hours given to an emptier one are missed elsewhere
SHARE_FOR_DIRECT_TRIPS = 0.25  # of the time left: the model plans without rounds if it should take less
DIVE_STEPS = 5  # a solve settles one in this many of the part-filled trips

# Fitting a plan to its timetable.
SHARE_FOR_TIMETABLE = 0.12  # of the time, for a plan that turns out late only at the end
TIMETABLE_TRIED_AT = 0.3  # of the time: if trips are late then, the rest goes to fitting
TRIAL_EFFORT = 3e5  # for each timetable that is tried
FITTING_WORK = 1e7  # for a reheating
FITTING_WORK_A_LOAD = 2e3  # for a small operation, which gains more from many short ones
FITTING_GROWTH = 1.25
GENTLE = 0.12  # a heat that upsets less of what has been learnt
# Each turn's heat, and whether it only mends.
FITTING_CYCLE = (
    (GENTLE, True),
    (GENTLE, False),
    (REHEAT, True),
    (GENTLE, True),
    (REHEAT, False),
    (GENTLE, True),
)
FITTING_CHANGE_PRICE = 0.005  # of what the timetable has cost
FITTING_SHARE = 0.5  # of the time left, at most, so that the reheated plan can still be mended
FITTING_TURNS = 24  # with no gain
MOST_LATE = 0.02  # of the trips, in a plan that is much better for them
HARM_OF_LATENESS = 1 / 7  # of that of a load that never comes: about a day in a week
HOURS_IN_HAND = 0.01  # of a period with late trips, since the next plan will wait a little differently
HOURS_GIVEN_BACK = 0.5  # of those that were cut, at each turn
WAIT_PRICE = 2  # times what was lost by dropping a store's late trips
WAIT_KEPT = 0.8  # of that price, from one turn to the next

# Overrides.
SHARE_WITHOUT_OVERRIDES = 0.15  # of the time, to see what they cost
SECONDS_TO_NAME_OVERRIDES = 10.0  # where they cannot be kept

# Re-plan.
CHANGE_PRICE = 0.1  # of all that Steadiness allows to be given up
LEAST_AT_STAKE = 4  # periods of the middle area's need: at a Steadiness of 5%, a change must buy 2% of one
PRICE_CUT = 0.4  # each time that a mended plan is too poor
CHANGES_FOR_A_RATION = 4  # an area's ration may take a trip, a trunk load and less for another area
REPAIR_TRIES = 3  # of the last plan, each with more weight on the areas that go without
MENDING_HEAT = 0.05  # any hotter, and loads change that need not
MENDING_GROWTH = 1.2  # prices improve from turn to turn, so many short ones do best
IDLE_TURNS = 5  # of each move, with no gain

# The bound.
MOST_ROWS_AT_ONCE = 40_000  # above this HiGHS solves the items apart many times faster than together
LEAST_CUT = 0.02  # an inequality that is broken by less hardly moves the bound
LEAST_RISE = 0.002  # of the bound in a round of inequalities; after that they tail off for minutes
ITEM_PRICE_ROUNDS = 8  # enough to share one budget between items to 1%
PRICES_SETTLED = 0.01  # of the cost

# The published rules.
DRAFT_DIVES = 30  # enough to find a schedule that ships, at the paper's sizes
QUICK_REPAIR = (0.0,)  # how far each step of a repair lets the equity floors move; the last must be 0
CAREFUL_REPAIR = (0.06, 0.02, 0.005, 0.0)
