"""Which instances a study holds. Kept light: `hscp --help` imports it."""

from dataclasses import dataclass, replace

SIZES = ("small", "medium", "large")
SCENARIOS = range(1, 28)
HORIZONS = (5, 10, 15)
PAPER_TOLERANCE = 0.3
TOLERANCES = (0.1, PAPER_TOLERANCE, 0.5)
# The lowest, middle and highest demand. These are also solved at the other two tolerances.
EQUITY_SCENARIOS = (1, 14, 27)


@dataclass(frozen=True, order=True)
class Instance:
    size: str
    scenario: int
    horizon: int
    draw: int = 1
    tolerance: float = PAPER_TOLERANCE
    seed: int = 0


@dataclass(frozen=True)
class Subset:
    sizes: tuple[str, ...] = SIZES
    scenarios: tuple[int, ...] = tuple(SCENARIOS)
    time_limit: float = 20.0

    def instances(self, draws: int, seed: int) -> list[Instance]:
        main = [
            Instance(size, scenario, horizon, draw, seed=seed)
            for draw in range(1, draws + 1)
            for scenario in self.scenarios
            for size in self.sizes
            for horizon in HORIZONS
        ]
        return main + [
            replace(instance, tolerance=tolerance)
            for instance in main
            if instance.scenario in EQUITY_SCENARIOS
            for tolerance in TOLERANCES
            if tolerance != PAPER_TOLERANCE
        ]


SUBSETS = {
    "all": Subset(),
    "quick": Subset(scenarios=(14,), time_limit=8.0),
    **{size: Subset(sizes=(size,)) for size in SIZES},
}
