"""Waybills, one a page, on a sheet for each period of dispatch. A round's follow its driver's sheet."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from hscp_excel.features.export.forms.round_sheets import round_pages
from hscp_excel.features.export.language import LEFT_MARK, RIGHT_MARK, Language
from hscp_excel.features.export.pack import Load, Pack, Trip, total
from hscp_excel.features.export.schedule.changes_for_partner import changes_sheets
from hscp_excel.features.export.wording import (
    address,
    arrival,
    cold_warning,
    day_and_time,
    departure,
    or_unknown,
    overload_warning,
    vehicle,
    with_its_lot,
)
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Entry,
    Fact,
    Facts,
    Heading,
    Kind,
    Locale,
    Marked,
    PageBreak,
    Paragraph,
    Sheet,
    Table,
    Tone,
)

MOST_PAGES = 500  # a sheet; Excel keeps about a thousand page breaks
_WIDTHS = (26, 10, 14, 15, 13, 12, 12, 12)
_ROOM_FOR_ITEMS, _ITEM_HEIGHT = 400, 24  # points, on a page whose other text needs no second lines
_TEXT_WIDTH, _LABEL_WIDTH = 76, 34


def waybill_sheets(pack: Pack) -> Iterator[Sheet]:
    """A receiver gets the sender's waybills too, to check the load against."""
    say, planned = pack.language.say, [trip for trip in pack.trips if trip.dispatch]
    yield from changes_sheets(pack, with_hand_outs=False)
    if not planned:
        nothing = [Paragraph(say("The plan has no trip to make a waybill for."))]
        yield Sheet(say("Waybills"), nothing, stamp=pack.stamp, locale=pack.language.locale)
    for period, trips in itertools.groupby(planned, lambda trip: trip.dispatch):
        assert period
        # A sheet has one direction and one way with figures, so a period may need several.
        by_locale: dict[Locale, list[list[Block]]] = defaultdict(list)
        for waybill in (_Waybill(pack, trip) for trip in trips):
            if (stops := pack.rounds.get(waybill.trip.round)) and stops[0] is waybill.trip:
                by_locale[pack.language.locale] += round_pages(pack, stops, _WIDTHS)
            by_locale[waybill.locale] += waybill.pages()
        name = str(period.first_day or say("Period {period}", period=period.number))
        parts = (
            (locale, pages[start : start + MOST_PAGES])
            for locale, pages in by_locale.items()
            for start in range(0, len(pages), MOST_PAGES)
        )
        for part, (locale, pages) in enumerate(parts, 1):
            blocks = [block for page in pages for block in (PageBreak(), *page)][1:]
            numbered = name if part == 1 else f"{name} ({part})"
            yield Sheet(numbered, blocks, title="", footer=pack.footer, locale=locale)


class _Waybill:
    """In the languages of its two ends, with that of the pack first."""

    def __init__(self, pack: Pack, trip: Trip) -> None:
        self.trip = trip
        self.languages = sorted(dict.fromkeys(trip.languages), key=lambda each: each is not pack.language)
        first = self.languages[0]
        self.stamp = pack.stamp if first is pack.language else replace(pack, language=first).stamp
        self.locale = first.locale
        if len({language.digits(",") for language in self.languages}) > 1:  # 1,200 has two meanings
            self.locale = replace(first.locale, thousands="\xa0")

    def both(self, text: Callable[[Language], str]) -> str:
        """A line for each language."""
        lines = {
            text(language): RIGHT_MARK if language.is_right_to_left else LEFT_MARK
            for language in self.languages
        }
        is_mixed = len(set(lines.values())) > 1
        return "\n".join(f"{mark}{line}{mark}" if is_mixed else line for line, mark in lines.items())

    def pages(self) -> Iterator[list[Block]]:
        facts, advice, signing = self._facts(), list(self._advice()), self._signing()
        extra_lines = styles.lines_needed(self.stamp, _TEXT_WIDTH) - 1 + 4 * (len(self.languages) - 1)
        for fact in (*facts, *signing):
            label = styles.lines_needed(fact.label, _LABEL_WIDTH) - (fact.value is None)
            extra_lines += max(label, styles.lines_needed(str(fact.value), _TEXT_WIDTH)) - 1
        extra_lines += sum(1 + styles.lines_needed(paragraph.text, 110) for paragraph in advice)
        parts = self._shared_out(_ROOM_FOR_ITEMS - styles.LINE_HEIGHT * extra_lines)
        for number, loads in enumerate(parts, 1):
            title, *others = (self._title(language, number, len(parts)) for language in self.languages)
            yield [
                Heading(title, large=True),
                *map(Heading, others),
                Paragraph(self.stamp, Tone.NOTE),
                Facts(facts),
                *advice,
                self._items(loads, with_total=number == len(parts)),
                Facts(signing, form=True),
            ]

    def _title(self, language: Language, page: int, pages: int) -> str:
        title = language.say("Waybill {number}", number=str(self.trip.waybill))
        part = language.say("page {page} of {pages}", page=page, pages=pages)
        return language.joined([title, part * (pages > 1)])

    def _facts(self) -> list[Fact]:
        trip, both, first = self.trip, self.both, self.languages[0]
        facts = [
            Fact(both(lambda x: x.say("From")), address(first, trip.origin), tone=Tone.STRONG),
            Fact(both(lambda x: x.say("Sending organisation")), trip.origin.partner),
            Fact(both(lambda x: x.say("To")), address(first, trip.destination), tone=Tone.STRONG),
            Fact(both(lambda x: x.say("Receiving organisation")), trip.destination.partner),
            Fact(both(lambda x: x.say("Vehicle")), vehicle(first, trip)),
            Fact(both(lambda x: x.say("Round")), trip.round),
            Fact(both(lambda x: x.say("Planned dispatch")), both(lambda x: departure(x, trip))),
            Fact(both(lambda x: x.say("Planned arrival")), both(lambda x: arrival(x, trip))),
        ]
        if (
            (times := trip.times) and times.number and not (trip.round or times.stays_at)
        ):  # a round has its own sheet
            facts.append(
                Fact(both(lambda x: x.say("Planned return")), both(lambda x: day_and_time(x, times.back)))
            )
        return [fact for fact in facts if fact.value]

    def _advice(self) -> Iterator[Paragraph]:
        trip = self.trip
        for language in self.languages if trip.revision else ():
            text = language.say(
                "Revision {n}. It replaces every earlier copy of this waybill.", n=trip.revision
            )
            yield Paragraph(text, Tone.WARNING)
        for text in filter(None, (cold_warning(language, trip.loads) for language in self.languages)):
            yield Paragraph(text, Tone.WARNING)
        for language in self.languages if trip.is_over else ():
            yield Paragraph(overload_warning(language, trip), Tone.BAD)
        for language in self.languages if trip.count > 1 else ():
            yield Paragraph(
                language.say("This is the load of {n} trips together.", n=trip.count), Tone.STRONG
            )
        for language in () if trip.has_hold else self.languages:
            yield Paragraph(
                language.say("The plan was not given this vehicle's size. The load may need several trips.")
            )

    def _signing(self) -> list[Fact]:
        labels = (
            self.both(lambda x: x.say("Dispatcher: name, date, signature")),
            self.both(lambda x: x.say("Driver: name, vehicle number")),
            self.both(lambda x: x.say("Driver: date, signature")),
            self.both(lambda x: x.say("Receiver: name, date, signature")),
            self.both(lambda x: x.say("Loss, damage, remarks")),
        )
        return [Fact(label, None) for label in labels]

    def _shared_out(self, room: float) -> list[list[Load]]:
        pages: list[list[Load]] = [[]]
        used = 0.0
        for load in self.trip.lines:
            texts = (
                (with_its_lot(self.languages[0], load), _WIDTHS[0]),
                (load.item.unit, _WIDTHS[1]),
                (self._packs(load), _WIDTHS[3]),
            )
            height = max(_ITEM_HEIGHT, *(styles.text_height(text, w - 1, styles.CELL) for text, w in texts))
            if pages[-1] and used + height > room:
                pages.append([])
                used = 0
            pages[-1].append(load)
            used += height
        return pages

    def _packs(self, load: Load) -> str:
        if load.packs is None or load.pack_size is None:
            return self.both(lambda x: x.say("loose"))
        packs, size = map(self._plainly, (load.packs, load.pack_size))
        return packs if load.pack_size == 1 else f"{packs} × {size}"

    def _plainly(self, figure: float) -> str:
        first = self.languages[0]
        return first.number(figure).replace(first.digits(","), self.locale.thousands)

    def _items(self, loads: Sequence[Load], with_total: bool) -> Table:
        trip, both = self.trip, self.both

        def size(value: float | None) -> Entry:
            return both(lambda x: str(or_unknown(x, value))) if value is None else value

        headers = (
            (both(lambda x: x.say("Item")), Kind.TEXT),
            (both(lambda x: x.say("Unit")), Kind.TEXT),
            (both(lambda x: x.say("Quantity")), Kind.QUANTITY),
            (both(lambda x: x.say("Packs")), Kind.TEXT),
            (both(lambda x: x.say("Weight kg")), Kind.QUANTITY),
            (both(lambda x: x.say("Volume m3")), Kind.QUANTITY),
            (both(lambda x: x.say("Quantity loaded")), Kind.TEXT),
            (both(lambda x: x.say("Quantity received")), Kind.TEXT),
        )
        rows: list[list[Entry]] = [
            [
                *(with_its_lot(self.languages[0], load), load.item.unit),
                *(Marked(load.quantity, Kind.QUANTITY, Tone.STRONG), self._packs(load)),
                *(size(load.weight_kg), size(load.volume_m3), None, None),
            ]
            for load in loads
        ]
        if with_total:
            packs = total(load.packs for load in trip.loads)
            whole = [both(lambda x: x.say("Whole load")), None, None, self._plainly(packs) if packs else None]
            rows.append([*whole, size(trip.weight_kg), size(trip.volume_m3), None, None])
        columns = [Column(*header, width) for header, width in zip(headers, _WIDTHS, strict=True)]
        return Table(columns, rows, tones=[Tone.PLAIN] * len(loads) + [Tone.STRONG] * with_total, form=True)
