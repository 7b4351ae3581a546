import re
import zipfile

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


def as_table(workbook, cells, name, total_row=False, **calculated):
    """Makes the table Own of a sheet's cells, with these calculated columns. Their saved results are 4."""
    sheet, rows = workbook.get_worksheet_by_name(name), next(g.rows for g in cells if g.name == name)
    columns = [{"header": header} for header in rows[0]]
    columns += [{"header": header, "formula": formula} for header, formula in calculated.items()]
    options = {"name": "Own", "columns": columns, "total_row": total_row}
    sheet.add_table(0, 0, len(rows) - 1 + total_row, len(columns) - 1, options)
    for at, formula in enumerate(calculated.values(), len(rows[0])):
        for row in range(1, len(rows)):
            sheet.write_formula(row, at, formula, None, 4)


def rewritten(path, changes=None, added=None):
    """With patterns replaced in every part, and with more parts."""
    with zipfile.ZipFile(path) as package:
        texts = {name: package.read(name).decode() for name in package.namelist()}
    for pattern, new in (changes or {}).items():
        assert any(re.search(pattern, text) for text in texts.values()), pattern
        texts = {name: re.sub(pattern, new, text) for name, text in texts.items()}
    with zipfile.ZipFile(path, "w") as package:
        for name, text in (texts | (added or {})).items():
            package.writestr(name, text)
    return path


def with_query(path):
    """Its one table, of two columns, is filled by a query."""
    schemas = "http://schemas.openxmlformats.org"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.queryTable+xml"
    fields = "".join(f'<queryTableField id="{n + 4}" tableColumnId="{n}"/>' for n in (1, 2))
    changes = {
        f'<tableColumn id="{n}"': rf'\g<0> uniqueName="{n}" queryTableFieldId="{n + 4}"' for n in (1, 2)
    }
    changes["</Types>"] = f'<Override PartName="/xl/queryTables/q.xml" ContentType="{kind}"/></Types>'
    added = {
        "xl/queryTables/q.xml": f'<queryTable xmlns="{schemas}/spreadsheetml/2006/main"><queryTableRefresh '
        f'nextId="9"><queryTableFields count="2">{fields}</queryTableFields>'
        "</queryTableRefresh></queryTable>",
        "xl/tables/_rels/table1.xml.rels": f'<Relationships xmlns="{schemas}/package/2006/relationships">'
        f'<Relationship Id="a" Type="{schemas}/officeDocument/2006/relationships/queryTable" '
        'Target="../queryTables/q.xml"/></Relationships>',
    }
    return rewritten(path, changes, added)
