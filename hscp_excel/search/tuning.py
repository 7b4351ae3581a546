"""Every constant of the search, with its reason. None changes which plans are valid, or the bound's truth."""

# Time.
SECONDS_TO_HAND_IN = 0.3  # for HiGHS to notice the deadline and give what it has
SECONDS_TO_TIDY = 1.0  # the last pass is a tiny program, so this is seldom reached
SECONDS_FOR_ANY_PLAN = 30.0  # beyond the limit, only where sending nothing breaks a rule
SHARE_FOR_DEPRIVATION = 0.9  # under needs first, the rest of the time is for making the plan cheaper
SPEED_SAMPLE = 20_000
SAMPLES_A_SHIPMENT = 100

# When a plan is good enough.
SPENDING_GAP_FACTOR = 10  # in a deep shortage, Gap alone would accept a plan that wastes all the money
SOONER_NUDGE = 1e-4  # of deprivation: enough to break a tie between periods, too little to cost anything
LEAST_STEP_GAP = 1e-3  # at a Gap of 0, heuristics still leave exactness to the proof
STEPS_IN_GAP = 20  # one step of a heuristic may lose this fraction of Gap, as losses add up

# The size of a model decides which methods pay.
MOST_ROWS_FOR_SIMPLEX = 20_000  # above this the interior point method solves a relaxation sooner
MOST_ROWS_AT_ONCE = 40_000  # above this HiGHS solves the items apart many times faster than together
MOST_ROWS_TO_START_BRANCHING = 80_000  # above this branching holds a gigabyte while its root takes minutes
FEW_SWITCHES = 60  # up to here the proof alone is quickest
SMALL_MODEL = 20_000  # variables; HiGHS's own heuristics pay only up to this size
TINY_MODEL = 2_000  # variables; up to here a local step can afford to free every quantity

# The quick plan.
LONGEST_CHAIN = 4  # legs from a source to an area: port, NGO, hub, forward hub
MOST_ROUNDS = 12  # each round lifts the worst-served areas by the equity band
QUICK_TRIES = 4
DEAR_ROUTE = 3
MONEY_WELL_USED = 0.95
MONEY_GONE = 0.99
TRIFLE = 0.15
CLOSURE_NOTICE = 2

# Local search.
PATIENCE = 3  # steps in a row that gain next to nothing, before the plan is handed to the proof
FEWEST_SWITCHES = 120  # in one step: HiGHS solves about this many in a fraction of a second
SLOW_STEP_SHARE = 0.55  # of those, where a budget or the model's size makes each step slower
MOST_SWITCHES = 700  # beyond this a step is as hard as the whole model
SWITCH_GROWTH = 1.4  # when a sweep gains little
MOST_STEP_VARIABLES = 12_000  # keeps a step's relaxation under a second
STEP_NODES = 20  # nearly all of a step's gain comes at its root

# Going over a budget or a fleet, at a price.
FIRST_OVERRUN_PRICE = 6  # so going 10% over a limit at first counts as 60% of the plan's value
OVERRUN_PRICE_RISE = 1.3  # a step; slow enough for the cheapest savings to be found first
OVERRUN_PRICE_EASING = 4  # when the search is stuck against the limits

# Rounding to packs.
ITEM_ROUNDING_LOSS = 0.003  # of an item's cost, to put up with in a large model
SMALL_FOR_PACKS = 5_000  # variables; up to here other items may give way to the one being rounded
PACK_NODES = 50  # rounding is nearly a flow problem, so few nodes are needed

# The published rules.
DRAFT_DIVES = 30  # enough to find a schedule that ships, at the paper's sizes
QUICK_REPAIR = (0.0,)  # how far each step of a repair lets the equity floors move; the last must be 0
CAREFUL_REPAIR = (0.06, 0.02, 0.005, 0.0)

STOCK_POINTS = 28
ONE_OFF_LEVELS = (0, 0.4, 0.6, 0.8, 0.9, 1)
RATIONS = (1, 0.9, 0.8, 0.7, 0.6, 0.4)
ROUTES_TRIED = 4
BACKLOG_PERIODS = 4
LIGHT_ITEM = 0.03
SMALL_AREA_LOADS = 2
PRICING_ROUNDS = 20
PRICES_SETTLED = 0.01
CHEAP_ROUNDING = 0.001
TABU_MOVES = (5, 25)
PENALTY_EASING = 0.9
PENALTY_RISE = 1.2
PENALTY_DECAY = 0.98
FITTING_MOVES = 1000
SHAKES = 3
SHAKE = 0.4
LEAST_PENALTY = 0.1
TIGHT = 1
OVERDRAW = (0.03, 0.25)
LEAST_CUT = 0.02
SECONDS_FOR_A_ROUND = 0.5
WORTH_LOADING = 0.03
SMALL_FOR_TIES = 3000
KEPT_IN_AREA = 1e-4
EVEN_COLUMNS = 1000
TINY_FOR_TIES = 50
WORK_OF_A_CALL = 200
NOTICEABLE = 0.5
LEAST_RISE = 0.002
IDLE_ROUNDS = 24
ROUNDS_A_ROUNDING = 2
NOTICEABLE_ROUND = 0.002
ITEM_PRICE_ROUNDS = 8
IDLE_WORK = 5e6
AREAS_AT_ONCE = 12
SCHEDULES_A_CUSTOMER = 40
MOST_PATIENCE_FOR_TRUCKLOADS = 15
TRUCKLOADS_GAP = 0.05
SHARE_FOR_PRICES = 0.5
FLEET_ROUNDS = 20
