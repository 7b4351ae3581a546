"""What stands in for Excel and its user, for the tests of live books, the template and the macro."""
