"""One cell to one value: names, numbers, dates, units and currencies."""
