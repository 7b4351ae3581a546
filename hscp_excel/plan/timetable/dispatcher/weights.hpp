// What makes one timetable worse than another, in points.
#pragma once

constexpr double LATE_TRIP = 3;           // of usual worth. No number of small gains is likely to add up to it
constexpr double LATE_BY_A_PERIOD = 0.5;  // on top of being late at all
constexpr double LATE_ARRIVAL = 0.1;      // it leaves in its period, but reaches an area after it
constexpr double EMPTY_MOVE = 0.02;       // however short
constexpr double EMPTY_TRIP = 0.1;        // for a move as long as a usual trip
constexpr double NIGHT_AWAY = 0.02;       // that is needless, and squared where there are several
constexpr double OTHER_DAY = 0.05;        // than partners were told, or another vehicle
constexpr double OTHER_HOUR = 0.01;
constexpr double WAIT_OF_A_PERIOD = 0.01;  // and so much again for each degree of an area's want
constexpr double RUNNING_ON = 0.1;  // for a usual trip's hours that are taken from a busy period after those in view

// The search.
constexpr double FIRST_HEAT = 0.03, LAST_HEAT = 0.002;
constexpr double TRIES_A_PAIR = 30;  // of trips in view: a small timetable needs no more
constexpr int PASSES = 2;            // through the periods, since each depends on the one before
constexpr int CHOICE = 40;           // trips of one store that a first order looks ahead to
constexpr double HURRIES_ABOVE[] = {2, 0.7,
                                    0};  // shares of a fleet's hours in use, for the first orders that are tried
