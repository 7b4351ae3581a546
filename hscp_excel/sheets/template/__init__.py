"""The input sheets as the template lays them out, in a new workbook and in the copy beside a plan."""
