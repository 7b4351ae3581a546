"""The most that is accepted. Each is far above real use, and stops a mistake from exhausting a laptop."""

FORMAT = 3  # the newest workbook format that this release reads

MAX_PERIODS = 366
FAR_PERIOD = 10_000  # for closures and transit, which may reach past the end of the plan
MAX_ROUTE_ITEM_PERIODS = 2_000_000
MAX_SITE_ITEM_PERIODS = 1_000_000
LARGEST_NUMBER = 1e12  # beyond this, a solver's double precision cannot tell one unit from the next
LARGEST_UNIT_COST = 1e15  # after weights and priorities; HiGHS refuses a larger coefficient

MAX_UNPACKED_BYTES = 400_000_000
MAX_ROWS = 500_000  # filled rows on one sheet
MAX_CELLS = 10_000_000  # in one workbook, counting each row up to its last filled cell
