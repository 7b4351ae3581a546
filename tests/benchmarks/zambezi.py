"""`zambezi-floods` in format 3: its lead times, minimum orders and grants, with no rows of zeros."""

import sys

from tests.books import SHARED

FOOD = "Food ration, transport"
SHELTER = "Tarpaulin, Kitchen set, Bucket, Hygiene parcel, Certeza chlorine, transport, other"


def restated(case):
    """Records by sheet."""
    sys.dont_write_bytecode = True
    sys.path.append(str(SHARED / "tools"))
    import casebook

    read = casebook.read(case)
    names = "Sites", "Items", "Vehicles", "Routes", "Closures", "Stock", "Capacities"
    sheets = {name: [row for row in read[name] if row] for name in names}
    settings = {name: value for name, value in read["Settings"].items() if value is not None}
    sheets["Settings"] = [
        {"Setting": name, "Value": value} for name, value in (settings | {"Format": 3}).items()
    ]
    sheets["Supply"] = [
        {name: row[name] for name in ("Site", "Item", "Quantity", "Unit cost", "Minimum order")}
        | {"Lead time days": 7 * row["Lead time (weeks) (note)"]}
        for row in read["Supply"]
        if row and row.get("Quantity")
    ]
    sheets["Grants"] = [
        {"Grant": row["Grant"], "Amount": row["Amount USD"], "Until": row["Ends"], "Pays for": kinds}
        for row, kinds in zip(read["Grants"], (FOOD, SHELTER), strict=True)
    ]
    return sheets
