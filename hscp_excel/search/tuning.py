"""Every constant of the search, with its reason. None changes which plans are valid, or the bound's truth."""

# Time.
SECONDS_TO_HAND_IN = 0.3  # for HiGHS to notice the deadline and give what it has
SECONDS_TO_TIDY = 1.0  # for each last pass; they are small programs, so this is seldom reached
SECONDS_FOR_ANY_PLAN = 30.0  # beyond the limit, only where sending nothing breaks a rule
SECONDS_FOR_A_ROUND = 0.5  # with less than this to spare, waiting trips are loaded at once
SHARE_FOR_DEPRIVATION = 0.9  # under needs first, the rest of the time is for making the plan cheaper
SHARE_FOR_PRICES = 0.4  # of the time left: on a slow machine, rough prices beat no plan
SPEED_SAMPLE = 20_000  # small objects, which take a hundredth of a second to make
SAMPLES_A_SHIPMENT = 100  # building the model takes as long as making this many for each shipment

# When a plan is good enough.
SPENDING_GAP_FACTOR = 10  # in a deep shortage, Gap alone would accept a plan that wastes all the money
SOONER_NUDGE = 1e-4  # of deprivation: enough to break a tie between periods, too little to cost anything
LEAST_STEP_GAP = 1e-3  # at a Gap of 0, heuristics still leave exactness to the proof
STEPS_IN_GAP = 20  # one step of a heuristic may lose this fraction of Gap, as losses add up
MONEY_GONE = 0.99  # of Budget: what is left would not buy a trip that matters

# When the search has stopped gaining. Work is counted, not time, so that the same plan comes on any machine.
USUAL_LIMIT = 60  # seconds; a longer Time limit gets more patience, in proportion
NOTICEABLE = 0.5  # of Gap: a smaller gain does not renew local search's patience
IDLE_WORK = 5e6  # about a quarter of a minute of local search on a server core
WORK_OF_A_CALL = 200  # simplex iterations that a solve's set-up is worth
NOTICEABLE_ROUND = 0.002  # as NOTICEABLE, for a round of the trip planner
IDLE_ROUNDS = 24  # of those; gains of a few per cent have come after 15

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
QUICK_TRIES = 4  # one without dear routes, and three to size the ration or the money for those routes
DEAR_ROUTE = 3  # times the usual cost of a load: flights are above this, and long roads are not
MONEY_WELL_USED = 0.95  # of Budget; with more left over, larger rations are tried
LEFT_FOR_DEAR_ROUTES = 0.8  # of the money left over: the rest buys the goods that they carry
TRIFLE = 0.15  # of a period's need: less than this waits for the next truck
CLOSURE_NOTICE = 2  # periods over which an area is stocked before its road closes

# Trips by price: which areas and items, and how finely their schedules are worked out.
SMALL_AREA_LOADS = 2  # a period; for a larger area a part of a truck matters little
FEW_SMALL_LOADS = 0.25  # of all loads; with fewer for small areas, the rounded relaxation is tried first
LIGHT_ITEM = 0.03  # of all the weight: it rides along with other goods
STOCK_POINTS = 28  # a third of a period's need apart, with eight periods of stock ahead
ONE_OFF_LEVELS = (0, 0.4, 0.6, 0.8, 0.9, 1)  # time grows with the square of their number
RATIONS = (1, 0.9, 0.8, 0.7, 0.6, 0.4)  # shares of need to hand out; all there is counts as one too
BACKLOG_PERIODS = 4  # of need that carries over; deeper backlogs are extrapolated
ROUTES_TRIED = 4  # into an area in one period: two stores by two vehicles
AREAS_AT_ONCE = 12  # keeps the arrays in the processor's cache, which is twice as fast
PRICING_ROUNDS = 20  # prices settle in 12 to 18
PRICES_SETTLED = 0.01  # of the cost: fitting whole schedules together loses more than this anyway

# Trips by price: fitting schedules together.
CHEAP_ROUNDING = 0.001  # of the cost: a trip between stores is then not tried the other way
FRESH_STARTS = 0.3  # of the roundings of those trips; the others change the best one in a few periods
PERIODS_ROUNDED_AGAIN = 3  # so that a trip can move either way
ROUNDS_A_ROUNDING = 2  # a new rounding of those trips gains more than a third round on the old one
SHAKES = 3  # new schedules for each customer in a round, at shaken prices
SHAKE = 0.4  # the largest spread of the logarithm of a trip's price
SCHEDULES_A_CUSTOMER = 40  # dearer ones are hardly ever chosen, and slow every move
FITTING_MOVES = 700  # after two such runs it has the best fit that an exact solver finds, or nearly
TABU_MOVES = (5, 25)  # for which a schedule that was given up may not come back
LEAST_PENALTY = 0.1  # of a customer's cost, for going a whole schedule over a limit that has no price
PENALTY_RISE, PENALTY_DECAY = 1.2, 0.98  # when stuck over a limit: for that one, and for the others
PENALTY_EASING = 0.9  # once everything fits, so that it crosses the limits again
OVERDRAW = (0.3, 0.05)  # of goods' worth, each period that a store is short; neither suits all cases
WORTH_LOADING = 0.03  # a gain in the trips that pays for the second or so that loading them takes
BUDGET_FILLED = 0.997  # a plan that spends less, though money is short, has too few trucks
MORE_MONEY = (0.02, 0.04, 0.08, 0.16, 0.32, 0.64)  # for choosing trips only; tried until it stops gaining
TRUCKLOADS_GAP = 0.05  # how far from the best those trips are taken to be, in rounding to packs

# Diving.
FAR_OFF = 1.5  # times what was hoped for; where another method suits, its first plan is within 1.25
ROUND_UP_FROM = 0.7  # of a trip: hours given to an emptier one are missed elsewhere
OTHER_ROUNDINGS = (0.4, 0.8)  # the same, drawn anew each time that a period is gone over
DIVE_STEPS = 10  # a solve settles one in this many of each period's part-filled trips
IDLE_SWEEPS = 5  # over every period, with no noticeable gain

# The bound.
LEAST_CUT = 0.02  # an inequality that is broken by less hardly moves the bound
LEAST_RISE = 0.002  # of the bound in a round of inequalities; after that they tail off for minutes
ITEM_PRICE_ROUNDS = 8  # enough to share one budget between items to 1%

# Local search.
CHEAP_CHOICE = 0.01  # of the cost: visiting every area is then not weighed against leaving one out
FLEET_ROUNDS = 20  # each gives up half the trips that are over a fleet's limit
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
DEEP_CUT = 0.02  # of the cost, lost in rounding one item: lesser goods are probably in its way
SMALL_FOR_PACKS = 5_000  # variables; up to here other items readily give way to the one being rounded
GREAT_ROUNDING_LOSS = 0.1  # of what might still be gained; they then give way in a larger model too
SLIGHT_ROUNDING_LOSS = 0.002  # of the cost; never for less, as that takes seconds
CRUMB = 0.005  # of the middle area's need: a top-up adds no trip to bring less
PACK_NODES = 50  # rounding is nearly a flow problem, so few nodes are needed

# Ties.
SMALL_FOR_TIES = 3_000  # variables; up to here shipments can be evened out in a moment
TINY_FOR_TIES = 50  # whole-number variables; with more, choosing packs and trips again takes seconds
EVEN_COLUMNS = 1_000  # steps of unmet need in all, shared among the needs
KEPT_IN_AREA = 1e-4  # against evenness, so that it only decides between plans that are as even

# The published rules.
DRAFT_DIVES = 30  # enough to find a schedule that ships, at the paper's sizes
QUICK_REPAIR = (0.0,)  # how far each step of a repair lets the equity floors move; the last must be 0
CAREFUL_REPAIR = (0.06, 0.02, 0.005, 0.0)
