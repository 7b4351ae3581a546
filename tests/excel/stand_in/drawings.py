"""What a copy carries beside cells: charts, pictures, links and page set-up, read from the file itself."""

import html
import posixpath
import re
import zipfile

from type_library import Collection, Com, Recorded

USUAL_HEIGHT = 18


class Series(Com):
    def __init__(self, sheet, x, y):
        self.sheet, self.XValues, self.Values = sheet, x, y

    @property
    def Formula(self):
        def named(cells):
            sheet = cells.Worksheet
            elsewhere = f"[{sheet.Parent.Name}]" * (sheet.Parent is not self.sheet.Parent)
            return f"{elsewhere}{sheet.Name}!{cells.address}"

        return f"=SERIES(,{named(self.XValues)},{named(self.Values)},1)"


class Drawing(Recorded):
    def __init__(self, kind, sheet, series=()):
        """`series` holds a pair of ranges for each."""
        super().__init__(kind)
        self.sheet, self.series = sheet, [Series(sheet, x, y) for x, y in series]
        if kind == "ChartObject":
            self.Chart.SeriesCollection = Collection("SeriesCollection", lambda: self.series)

    def copied_to(self, sheet, with_sheet):
        """A chart follows its whole sheet. One that goes with cells still plots the cells that it left."""
        pairs = [(s.XValues, s.Values) for s in self.series]
        if with_sheet:
            pairs = [[sheet.Range(cells.address) for cells in pair] for pair in pairs]
        return Drawing(self.kind, sheet, pairs)

    def Delete(self):
        self.sheet.drawn.remove(self)


class PageSetup(Recorded):
    """Keeps count of what would wait for a printer, and garbles what another language would."""

    def __init__(self, application, **settings):
        vars(self).update(settings, kind="PageSetup", items={}, application=application)

    def __setattr__(self, name, value):
        if self.application.PrintCommunication:
            self.application.printer_waits += 1
        elif name in self.application.forgets:
            return
        if name.endswith(("Header", "Footer")) and self.application.language != ("en", "US"):
            value = re.sub("&(.)", lambda code: "?" if code[1].isalpha() else code[0], value)
        vars(self)[name] = value


def read_into(sheets, path):
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as package:
        book = package.read("xl/workbook.xml").decode()
        for number, sheet in enumerate(sheets):
            part = f"xl/worksheets/sheet{number + 1}.xml"
            xml = package.read(part).decode()
            found = re.findall(r'<hyperlink ref="(\w+)" location="([^"]*)"', xml)
            sheet.links = {cell: html.unescape(target) for cell, target in found}
            sheet.frozen = [int(next(iter(re.findall(rf'{way}Split="(\d+)"', xml)), 0)) for way in "xy"]
            rows = re.findall(r'<row r="(\d+)"[^>]* ht="([\d.]+)"', xml)
            sheet.heights = {int(row): float(height) for row, height in rows if height != str(USUAL_HEIGHT)}
            vars(sheet.PageSetup).update(_page(xml, book, number))
            for drawing in _related(package, part, "drawings"):
                for chart in _related(package, drawing, "charts"):
                    cells = [
                        sheet.Range(a) for a in re.findall(r"!([$:\w]+)</c:f>", package.read(chart).decode())
                    ]
                    sheet.drawn.append(
                        Drawing("ChartObject", sheet, zip(cells[::2], cells[1::2], strict=True))
                    )
                sheet.drawn += [Drawing("Picture", sheet) for _ in _related(package, drawing, "media")]


def _page(xml, book, number):
    def first(pattern, text):
        return html.unescape(next(iter(re.findall(pattern, text)), ""))

    def named(name, address):
        return first(rf'"_xlnm.{name}" localSheetId="{number}">[^<]*!({address})<', book)

    left, _, right = first("<oddFooter>(.*?)</oddFooter>", xml).removeprefix("&L").partition("&R")
    return {
        "PrintArea": named("Print_Area", "[^<!]*"),
        "PrintTitleRows": named("Print_Titles", r"[$\d:]+"),
        "Orientation": 2 if 'orientation="landscape"' in xml else 1,
        "LeftHeader": first("<oddHeader>(.*?)</oddHeader>", xml).removeprefix("&L"),
        "LeftFooter": left,
        "RightFooter": right,
    }


def _related(package, part, folder):
    name = posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")
    text = package.read(name).decode() if name in package.namelist() else ""
    return [f"xl/{target}" for target in re.findall(rf'Target="\.\./({folder}/[^"]+(?:xml|png))"', text)]
