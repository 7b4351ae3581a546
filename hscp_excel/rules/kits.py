"""The parts of a kit are handed out for the same share of their need."""

from itertools import pairwise

import numpy as np

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network
from hscp_excel.rules.rule import Rule


class Kits(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem = f.problem
        for parts in problem.uses.kits:
            needs = problem.need_to_date[:, parts] * problem.is_to_come
            for site, period in np.argwhere(needs.any(axis=1)).tolist():
                needed = [(site, part, period) for part in parts[needs[site, :, period] > 0].tolist()]
                for one, other in pairwise(needed):
                    ratio = (problem.need_to_date[other] / problem.need_to_date[one]) ** 0.5
                    terms = [(network.unmet[one], ratio), (network.unmet[other], -1 / ratio)]
                    f.equal("kit", terms, 0, site=site, item=other[1], period=period)
