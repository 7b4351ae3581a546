"""What a workbook's macro and the program agree on. templates/HSCP.bas holds the other side.

Workbooks outlive releases, so every macro version up to this one must keep working.
"""

MACRO_VERSION = 1
STATUS_NAME = "HSCP_Status"
WAITING = "Working..."  # what the macro leaves in the status cell for the program to replace


def macro_name(job: str) -> str:
    return f"HSCP_{job.capitalize()}"
