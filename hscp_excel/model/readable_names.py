"""Names for variables and constraints that a person can read in an .lp or .mps file."""

import re
import unicodedata

from hscp_excel.problem.problem import Problem

_LONGEST_WORD = 18  # PuLP refuses to write a name of over 100 characters


def readable_name(problem: Problem, what: str, about: dict[str, int]) -> str:
    """Such as `shipment_Port_Hub_Truck_Rice_p3`. Two can be alike, so the caller adds a number."""
    words = []
    if (index := about.get("route", -1)) >= 0:
        route = problem.routes[index]
        words += [problem.sites[route.origin].name, problem.sites[route.destination].name]
        words.append(problem.vehicles[route.vehicle].name)
    elif about.get("site", -1) >= 0:
        words.append(problem.sites[about["site"]].name)
    elif about.get("vehicle", -1) >= 0:
        words.append(problem.vehicles[about["vehicle"]].name)
    if about.get("item", -1) >= 0:
        words.append(problem.items[about["item"]].name)
    if about.get("period", -1) >= 0:
        words.append(f"p{about['period'] + 1}")
    return "_".join([what, *filter(None, map(_ascii, words))])[:90]


def _ascii(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))[:_LONGEST_WORD]
