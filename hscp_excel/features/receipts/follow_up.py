"""What the coordinator should take up with partners."""

import hashlib
from enum import StrEnum
from typing import NamedTuple

from hscp_excel.plan.waybill_register import Waybill


class Matter(StrEnum):
    """In the order in which they are listed."""

    NOT_TAKEN = "Not taken"
    NOT_SENT = "Did not leave"
    DISAGREE = "Short, or in dispute"
    DIVERTED = "Diverted, or not on the plan"
    LATE = "Late"
    OVERDUE = "Overdue"
    TYPED = "Left as you typed it"
    CHECK = "To check"
    REMARK = "Remarks"


class FollowUp(NamedTuple):
    matter: Matter
    what: str
    waybill: Waybill | None = None
    item: str = ""
    where: str = ""  # a file and its cell

    @property
    def digest(self) -> str:
        """The same for the same point, whichever file or row it was last seen in."""
        about = (self.waybill.number, self.item) if self.waybill else self.where
        return hashlib.sha256(f"{self.matter} {self.what} {about}".encode(errors="replace")).hexdigest()[:12]
