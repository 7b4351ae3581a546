"""What sheets hold, as blocks (`layout`), where the blocks go (`placement`), and the two kinds of `book`
that they are written to: a `file`, and one that is `live` in Excel.
"""
