"""An area should close each period with its Buffer days of need. Each unit short of that counts a little."""

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation
from hscp_excel.model.network import Network
from hscp_excel.model.program import Role
from hscp_excel.rules.rule import Rule


class Buffer(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        buffer, rate = f.problem.buffer, f.problem.buffer_rate
        for site, item, period in np.argwhere(buffer * rate[:, :, None]).tolist():
            place, about = (site, item, period), {"site": site, "item": item, "period": period}
            short = f.variable(Role.BALANCE, buffer[place], "short_of_buffer", **about)
            f.charge(CostPart.DEPRIVATION, [(short, rate[site, item])])
            f.at_least(
                "buffer", [(short, 1), *network.kept_for(f.problem.uses, place)], buffer[place], **about
            )
