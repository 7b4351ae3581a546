"""A table's rows as typed records, with the checks that follow from its declaration."""
