"""The register of waybills as it is kept in a plan's record. Fields are only ever added, at the end."""

from dataclasses import fields
from typing import Any

from hscp_excel.plan.waybill_register import Change, Register, Waybill


def as_record(register: Register) -> dict[str, Any]:
    return {
        "plans": register.plans,
        "seed": register.seed,
        "issued": [list(vars(waybill).values()) for waybill in register.waybills],
        "hand_outs_before": register.hand_outs_before,
    }


def from_record(saved: dict[str, Any]) -> Register:
    waybills = tuple(map(_waybill, saved["issued"]))
    return Register(
        tuple(saved["plans"]), saved["seed"], waybills, tuple(map(tuple, saved["hand_outs_before"]))
    )


def _waybill(values: list[Any]) -> Waybill:
    saved = dict(zip((field.name for field in fields(Waybill)), values, strict=False))
    saved |= {name: tuple(saved[name]) for name in ("route", "partners", "earlier")}
    saved["change"], saved["on_road"] = Change(saved["change"]), tuple(map(tuple, saved["on_road"]))
    return Waybill(**saved)
