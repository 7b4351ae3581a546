import xlsxwriter


def saved(cells, path, more=lambda workbook: None):
    """Plain cells, with whatever `more` adds to them."""
    with xlsxwriter.Workbook(path) as workbook:
        for grid in cells:
            sheet = workbook.add_worksheet(grid.name)
            for index, values in enumerate(grid.rows):
                sheet.write_row(index, 0, values)
        more(workbook)
    return path
