"""One module a limit. Each is found here by itself, so a new one needs no entry in any list."""

import pkgutil
from functools import cache
from importlib import import_module

from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Quota


@cache
def all_limits() -> dict[str, Limit]:
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    found = [import_module(f"{__name__}.{module}").LIMIT for module in modules]
    return {limit.name: limit for limit in found}


def all_quotas(baseline: Baseline) -> list[Quota]:
    return [quota for limit in all_limits().values() for quota in limit.quotas(baseline)]
