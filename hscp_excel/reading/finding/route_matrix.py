"""Routes as a matrix: origins down the side, destinations along the top, and one figure for each pair."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import NUMERIC, SheetSpec
from hscp_excel.reading.finding.header import Header, Lists, Spread, labels_among, read_header
from hscp_excel.reading.finding.header_words import EXACT, Match, match_header
from hscp_excel.reading.parsing.qualifiers import names_a_unit
from hscp_excel.reading.parsing.text import as_text, is_blank, keys, name_key, split_brackets, words_in

DISTANCE = keys("km kms kilometres kilometers distance distances distancia distancias المسافة المسافات كم")
IN_KM = dict.fromkeys(keys("m metres meters metros"), 0.001) | dict.fromkeys(keys("mi mile miles"), 1.609344)
_FILLER = keys("matrix table by of in matrice matriz en par por de")
_SEPARATORS = re.compile(r"[/\\→↓>:,;]| - | (?=to$)", re.IGNORECASE)


def matrix_header(top: Sequence[tuple[int, Sequence[Value]]], spec: SheetSpec, lists: Lists) -> Header | None:
    """The corner, or a title above, may say which figure it is, in what unit, and for which vehicle."""
    sites = lists.get("Sites")
    for at, (index, cells) in enumerate(top[:-1] if sites else ()):
        assert sites
        first_row = dict(enumerate(top[at + 1][1]))
        side = next((place for place, cell in first_row.items() if sites.find(cell)), None)
        filled = {place: cell for place, cell in enumerate(cells) if not is_blank(cell)}
        labels = labels_among(filled, spec.column("To"), lists)
        if side is None or not labels:
            continue
        if side in labels or any(sites.find(first_row.get(place)) for place in labels):
            return None  # these are records, under a header that lacks From or To
        header = read_header(
            index, [None if p == side else cell for p, cell in enumerate(cells)], spec, lists
        )
        corner = as_text(filled.get(side))
        first = match_header(_SEPARATORS.split(corner)[0], spec.columns)
        down, across = ("To", "From") if first and first.column.name == "To" else ("From", "To")
        header.cells, header.places[down], header.matches[down] = cells, side, Match(spec.column(down), EXACT)
        header.spread = Spread(
            "Cost per trip", across, {place: label for place, (label, _) in labels.items()}
        )
        titles = [(row, as_text(cell)) for row, line in top[:at] for cell in line if not is_blank(cell)][::-1]
        bare, unit = (
            deepcopy(header.spread),
            _describe(header, [corner, *(t for _, t in titles)], spec, lists),
        )
        for row, _ in titles[:10]:
            other = replace(header, spread=deepcopy(bare))
            said = _describe(other, [corner, *(text for at, text in titles if at != row)], spec, lists)
            header.titles += [row] * ((said, other.spread) != (unit, header.spread))
        header.units |= {p: text for p, (_, own) in labels.items() if (text := f"{unit} {own}".strip())}
        return header
    return None


def _describe(header: Header, texts: list[str], spec: SheetSpec, lists: Lists) -> str:
    """Fills in the figure and the vehicle. Returns all else that is said of the figures."""
    spread, vehicles = header.spread, lists["Vehicles"].spellings if "Vehicles" in lists else frozenset()
    assert spread
    named = [
        v
        for v in vehicles
        if any(re.search(rf"(?<!\w){re.escape(name_key(v))}(?!\w)", name_key(t)) for t in texts)
    ]
    named = [
        one for one in named if not any(one != other and name_key(one) in name_key(other) for other in named)
    ]
    if "Vehicle" not in header.places and len(named or vehicles) == 1:
        spread.given["Vehicle"] = min(named or vehicles)
    for vehicle in named:
        texts = [re.sub(rf"(?:by |par |en )?{re.escape(vehicle)}", "", t, flags=re.IGNORECASE) for t in texts]
    for text in texts:
        bare, unit = split_brackets(text)
        for part in (text, *(f"{part} ({unit})" for part in _SEPARATORS.split(bare))):
            match = match_header(part.replace("()", ""), spec.columns)
            if match and match.column.kind in NUMERIC:
                spread.figure = match.column.name
                return match.unit
    # With no column named, whatever the corner says besides From and To has to be understood as a unit.
    parts = (
        part
        for part in _SEPARATORS.split(texts[0])
        if not match_header(split_brackets(part)[0], spec.columns[:2])
    )
    said = [word for text in (*parts, split_brackets(texts[0])[1]) for word in words_in(text)]
    said += [
        word
        for text in texts[1:]
        for word in words_in(text)
        if word in DISTANCE or word == "miles" or (len(word) > 2 and names_a_unit(word))
    ]
    if DISTANCE & set(said) or "miles" in said:  # "miles" is a distance here, not the Spanish for thousands
        spread.km = next((IN_KM[word] for word in said if word in IN_KM), 1)
        said = [word for word in said if word not in IN_KM]
    spread.is_unsaid = not spread.km
    return " ".join(
        w for w in dict.fromkeys(said) if w not in DISTANCE | _FILLER | keys("cost costs coût costo")
    )
