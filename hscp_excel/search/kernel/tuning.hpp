// The kernel's constants. None changes which plans are valid.
//
// From FIRST_PRICE on, most were fitted together, by an evolution strategy on a mix of operations.
#pragma once

constexpr double DUST = 1e-9;            // a share this small is rounding error
constexpr double FORBIDDEN = 1e40;       // the weight of breaking a firm rule
constexpr double NOISE = 1e-11;          // of a usual trip's cost: a smaller gain is rounding error
constexpr double TIE = 1e-4;             // of that cost, for evenness between plans that score the same
constexpr double TIDINESS = 1e-3;        // of a tie, for moving or keeping goods to no purpose
constexpr double OUT_OF_TURN = 10;       // times that, for each goods that should have gone first
constexpr double WORK_OF_A_SHELF = 10;   // beside one for each of its periods
constexpr double CUT_SHARE = 0.1;        // of a load, and of the cuts on offer, that a repair takes at a time
constexpr double FINISHING_WORK = 0.15;  // of the annealing's, for filling up and tidying its plan
constexpr double LEAST_FINISHING = 3e6;  // work that is enough to finish a small plan in full
constexpr double RESTORE_SHARE = 0.2;    // of a re-plan's shakes, which go back to a load that was issued
constexpr int TIE_ROUNDS = 3;            // of finishing, that only break ties
constexpr int LONGEST_CHAIN = 6;         // movements: down three tiers and up again
constexpr int LARGEST_GROUP = 4;         // movements that are loaded together; the work grows with its square
constexpr int MOST_STEPS = 30;           // for each item in one loading, so that it cannot go round in circles

// The first prices, as shares of the hardship of sending nothing. They only need to be of about the right size.
constexpr double FIRST_PRICE = 0.011;        // of goods in all the stores together
constexpr double FIRST_STORE_PRICE = 0.65;   // times that, for the goods in one store
constexpr double FIRST_LIMIT_PRICE = 5.2;    // times that, for all the other limits together
constexpr double FIRST_BUDGET_PRICE = 2.7;   // times another limit's
constexpr double FIRST_BAND_PRICE = 0.0046;  // times FIRST_PRICE, for an edge of the equity band

// What counts as a large step over a limit, as a share of what passes through it. Smaller is stiffer.
constexpr double POOL_SCALE = 0.07;     // the stores together
constexpr double STORE_SCALE = 0.04;    // one store, which a trunk load can still relieve
constexpr double BUDGET_SCALE = 0.071;  // every trip draws on it
constexpr double FLEET_SCALE = 0.15;    // also a period's budget
constexpr double BAND_SCALE = 0.0077;   // of an area's need

// How prices follow the plan after each sweep.
constexpr double FIRST_PRICE_STEP = 1;    // of the way to the price that the overstep implies
constexpr double LAST_PRICE_STEP = 0.15;  // small, so that prices have settled by the end
constexpr double FAR_OVER = 0.3;          // of a large step: a limit that stays so far over has far too low a price
constexpr double HASTE = 1.5;             // so its steps grow by this, each time
constexpr double MOST_HASTE = 8;
constexpr double MOST_RISE = 3;                // of a price, in a whole step
constexpr double MOST_FALL = 2;                // likewise
constexpr double RISE_FROM_NOTHING = 0.004;    // of the price at a large overstep, so that a price of 0 can rise
constexpr double LEAST_PRICE = 0.61;           // of a usual trip's cost, for all of a limit
constexpr double LEAST_OF_GOING_RATE = 0.027;  // and of what a store's trips cost in a period
constexpr double BAND_WORTH = 0.62;            // of an area's hardship: the least for an edge of the band
constexpr double MOST_GIVE = 6.4;              // the slack, in large steps, at which a price would reach 0

// Settling: the last rounds, in which limits grow stiff until the plan is within them.
constexpr double SETTLING_ROUNDS = 0.25;      // for each sweep that was made
constexpr double SETTLING_WITH_TRIPS = 0.85;  // of them: a store that lacks goods may need another trip
constexpr double SETTLING_STEP = 0.29;        // as FIRST_PRICE_STEP
constexpr double FIRST_TOLERANCE = 0.02;      // a limit that is overstepped by more than this is stiffened
constexpr double LAST_TOLERANCE = 0.0018;
constexpr double STIFFENING = 0.12;  // the power of the overstep by which a limit is stiffened

// The course of a run, whose progress goes from 0 to 1.
constexpr double WHOLE_ORDERS_FROM = 0.5;  // from then on no order is under its minimum
constexpr double WHOLE_FROM = 0.7;         // from then on trips are whole, and the fleet's hours may not be overstepped
constexpr double FIRST_LUMP = 0.1;         // loads a period: where fewer go, trips are whole from the start
constexpr double LAST_LUMP = 2;            // the same just before WHOLE_FROM
constexpr double BULK = 0.15;  // of wholeness: below it, a movement with no trip is offered some in every sweep
constexpr double FIRST_TEMPERATURE = 0.26;  // of a trip's cost, that a shake may lose
constexpr double LAST_TEMPERATURE = 0.00045;
constexpr double LIGHT_LOAD = 2;  // in trips' costs, for all of a Minimum load that is missing, by the end
constexpr double SETTLING_LIGHT_LOAD = 10;
constexpr double LEEWAY = 0.1;  // of Storage and of the band, while limits are soft

// How much a site is shaken in a sweep, and how.
constexpr double SHAKES_A_LOAD = 0.24;
constexpr double SHAKES_A_PERIOD = 1.2;
constexpr double DIVISIBLE_SHAKES = 0.26;   // of that, where trips are still divisible and loading does the work
constexpr double STORE_SHAKES = 0.4;        // of that, for a store
constexpr double FEW_TRIPS = 3;             // in a period
constexpr double SCHEDULED_SHAKES = 0.075;  // of that, for an area whose trips are few and whole
constexpr double NEW_SCHEDULES = 0.3;       // the chance of one for such an area, until the fleet is firm
constexpr double RESPACE_SHARE = 0.089;     // of shakes, which spread visits evenly
constexpr double ADD_SHARE = 0.13;          // of the others, which add trips
constexpr double DROP_SHARE = 0.16;         // which drop trips; the rest move them
constexpr double ONE_MORE_CHANGE = 0.17;    // the chance, after each
constexpr double MOST_ADDED = 1.3;          // periods' need

// Loading.
constexpr double TRIFLE = 0.0029;    // of a trip's cost: while limits are soft, no step is made for less
constexpr double HOPELESS = 0.0038;  // a shake is given up once its steps gain too slowly to pay for it

// Fitting remembered schedules into a short fleet.
constexpr double WORTH_REMEMBERING = 1.3;  // in trips' costs: a schedule that loses more is forgotten
constexpr double WORTH_CHOOSING = 20;      // likewise: a stale one would free hours, but a repair frees them for less
constexpr int SCHEDULES_KEPT = 21;         // for each site
constexpr int TABU_MOVES = 400;            // in each sweep
constexpr double FIRST_PENALTY = 0.05;     // of the dearest period's hours, for overstepping any
constexpr double PENALTY_RISE = 0.59;      // while the tabu search is stuck over a limit
constexpr double RENT_NOISE = 0.3;         // so that the schedules found differ in when they travel
constexpr double RENT_CHARGED = 0.2;       // of the hours' price, so that hours are not wasted where they are free

// Rounds.
constexpr double FIRST_ORDER_TEMPERATURE = 1.5;  // of a usual hop's cost, that a new order of stops may lose
constexpr double LAST_ORDER_TEMPERATURE = 0.04;
constexpr double FIRST_VISIT_TEMPERATURE = 7;  // likewise, for a change in when areas are visited
constexpr double LAST_VISIT_TEMPERATURE = 0.2;
constexpr double REORDERS_A_STOP = 0.6;      // in each sweep
constexpr double REORDERS_ALONE = 30;        // times that more with one period, where the order is all there is to find
constexpr double RESCHEDULES_A_STOP = 0.15;  // with one item; with more, a new schedule is too rough to win often
constexpr double SHIFTS_A_STOP = 0.3;
constexpr double SHARINGS_A_STOP = 0.5;
constexpr double STOPS_REMOVED = 10;  // on average, in reordering; this and the next two are as published
constexpr double LONGEST_STRING = 10;
constexpr double BLINK = 0.01;           // the chance of overlooking a place on a round
constexpr double NEIGHBOURS_TRIED = 12;  // stops, beside which one may be put
constexpr double WIDE_LOOKS = 0.15;      // of those, as a round to a far cluster may pass close by
constexpr double MOST_NEIGHBOURS_TRIED = 80;
constexpr double MOST_RESCHEDULED = 6;  // neighbours
constexpr double ALONG_A_ROUND = 0.5;   // of reschedules, which take their areas from one round
constexpr double WHOLE_ROUNDS = 0.3;    // of strings, which are a whole round
constexpr double NEW_ROUNDS = 0.3;      // of reschedules, in which a new round looks cheaper, as others will join it
constexpr double COPY_SHARE = 0.2;      // of shifts, which add visits
constexpr double NEARLY_FULL = 0.8;     // of a round; in an emptier one, no stop waits for another's room
constexpr double LEAST_ROOM = 0.05;     // of a load: less is not worth offering or giving up
constexpr double MORE_ROOM = 1.2;       // times that of a cheaper place, for a dearer one to be offered too
constexpr double LAST_RESORT = 100;     // in usual hops, for overstepping a firm fleet

// Overloading a round while limits are soft.
constexpr double STRETCH = 0.3;            // of a trip
constexpr double FIRST_OVERLOAD_RATE = 1;  // plain trips, for a whole trip of overload
constexpr double LEAST_OVERLOAD_RISE = 2;  // of that, over a run
constexpr double OVERLOAD_STEP = 0.1;      // of the rate, in each sweep that ends with an overload
constexpr double OVERLOAD_HASTE = 15;      // a short run takes larger steps: so many over the whole of it
constexpr double OVERLOAD_EASING = 4;      // steps down for one up, at the start of a run; at its end there are none

// Lots and kits.
constexpr double LEAST_SWAP = 0.1;    // of a load, while limits are soft
constexpr double PART_STEP = 0.5;     // of the logarithm of a part's weight, in each sweep
constexpr double LEAST_PART = 0.003;  // of a kit's worth, so that a part which is plentiful is still sent
