import datetime
import html
import re

import polib
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.language import CONVENTIONS, ENGLISH
from hscp_excel.features.export.language.partner_languages import OFFICE_FOLDER, Catalogues, languages_of
from hscp_excel.features.export.language.po_files import BUILT_IN, read_language
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.saving.pack_files import pack_files
from hscp_excel.features.export.split import Splitter
from hscp_excel.problem.schema.sites_and_items import PACK_LANGUAGES
from hscp_excel.reading.reader import read_tables
from hscp_excel.sheets.placement.localising import runs_right_to_left
from tests.features.export import operation
from tests.features.export.messages import messages_in_source
from tests.features.export.operation import workbook

SCHEDULE, WAYBILLS, PAGE, ACTIVITIES, RECEIPTS = PackFile
FRENCH, SPANISH, ARABIC = (read_language(n, [BUILT_IN / f"{n}.po"])[0] for n in PACK_LANGUAGES[1:])


def unmarked(text):
    return re.sub("[\u200e\u200f]", "", text).replace("\xa0", " ")


def chosen(folder, settings=None, **of_sites):
    plan = operation.flood(settings, languages={name.replace("_", " "): x for name, x in of_sites.items()})
    return plan, languages_of(read_tables(plan.problem.source), plan.problem, folder / "book.xlsx")


def files_in(folder, partner, settings=None, **of_sites):
    return pack_files(Splitter(*chosen(folder, settings, **of_sites)).pack_for(partner, with_costs=True))


def texts(content):
    return [v for sheet in workbook(content) for row in sheet.values for v in row if isinstance(v, str)]


def office(folder, name, text, encoding="utf-8"):
    (folder / OFFICE_FOLDER).mkdir(exist_ok=True)
    (folder / OFFICE_FOLDER / name).write_bytes(text.encode(encoding))
    return Catalogues(folder / "book.xlsx")


@pytest.mark.parametrize("name", PACK_LANGUAGES)
def test_each_catalogue_has_just_the_messages_of_the_source_with_their_placeholders(name):
    entries = polib.pofile(str(BUILT_IN / f"{name}.po"))
    assert {e.msgid: e.msgid_plural for e in entries if not e.msgctxt} == messages_in_source()
    assert {e.msgctxt: e.msgid for e in entries if e.msgctxt} == CONVENTIONS
    assert read_language(name, [BUILT_IN / f"{name}.po"])[1] == []  # it warns of any that is not translated


def test_plurals_follow_each_languages_own_rule():
    def people(language, *numbers):
        return [unmarked(language.count("for {n} person", "for {n} people", n)) for n in numbers]

    assert people(ENGLISH, 0, 1) == ["for 0 people", "for 1 person"]
    assert people(FRENCH, 0, 1, 1200) == ["pour 0 personne", "pour 1 personne", "pour 1 200 personnes"]
    assert people(ARABIC, 1, 2, 3, 11, 100) == [
        "لشخص واحد",
        "لشخصين",
        "لـ 3 أشخاص",
        "لـ 11 شخصًا",
        "لـ 100 شخص",
    ]


@pytest.mark.parametrize(
    ("language", "written"),
    [
        (FRENCH, ["12 345", "33,25", "plus de 99,9 %", "5 févr. 2027"]),
        (SPANISH, ["12 345", "33,25", "más del 99,9 %", "5 feb 2027"]),
        (ARABIC, ["12,345", "33.25", "أكثر من 99.9٪", "5 فبراير 2027"]),
    ],
)
def test_figures_and_dates_are_the_languages(language, written):
    made = (
        *map(language.number, (12345, 33.25)),
        language.percent(0.9995),
        language.day(datetime.date(2027, 2, 5)),
    )
    assert list(map(unmarked, made)) == written


def test_an_arabic_pack_has_no_english_but_the_users_own_names_and_its_csv(tmp_path):
    files = files_in(tmp_path, "Alpha", {"Language": "Arabic"})
    page = html.unescape(re.sub(r"<style>.*</style>|<[^>]+>", " ", files[PAGE].decode(), flags=re.DOTALL))
    shown = " ".join(
        [page, *(text for kind in (SCHEDULE, WAYBILLS, RECEIPTS) for text in texts(files[kind]))]
    )
    names = "River flood Capital Store Alpha Hub Town Border Camp Beta Rice bag Water litre Truck km"
    assert set(re.findall(r"\b[A-Za-z][a-z]+\b", shown)) == set(names.split())
    assert operation.csv_records(files[ACTIVITIES])[0]["Status"] == "planned"


def test_arabic_runs_right_to_left_and_a_latin_name_keeps_its_own_direction(tmp_path):
    files = files_in(tmp_path, "Alpha", Alpha_Hub="ar")
    assert '<html lang="ar" dir="rtl">' in files[PAGE].decode()
    for sheet in (sheet for kind in (SCHEDULE, WAYBILLS, RECEIPTS) for sheet in workbook(files[kind])):
        cells = [cell for row in sheet for cell in row if isinstance(cell.value, str)]
        assert sheet.sheet_view.rightToLeft
        assert {(runs_right_to_left(c.value), c.alignment.readingOrder) for c in cells} <= {
            (True, 2),
            (False, 1),
        }
    assert ARABIC.say("Plan {id}", id="Camp 7 (new)").endswith("\u200f\u200eCamp 7 (new)\u200e\u200f")


def test_a_waybill_between_two_languages_shows_both_with_the_holders_first(tmp_path):
    sites = {"Alpha_Town": "French", "Border_Camp": "Español"}
    alpha, beta, coordinator = (
        texts(files_in(tmp_path, p, **sites)[WAYBILLS]) for p in ("Alpha", "Beta", None)
    )
    assert (
        "Véhicule\nVehículo" in alpha and "Vehículo\nVéhicule" in beta and "Véhicule\nVehículo" in coordinator
    )
    assert {"Véhicule", "Véhicule\nVehicle"} < set(alpha)  # to its own town, and from the capital's store


def test_french_cells_stay_numbers_and_dates_with_french_formats(tmp_path):
    sheet = workbook(files_in(tmp_path, "Alpha", {"Language": "French"})[SCHEDULE])["Arrivages"]
    header, first, *_ = sheet[sheet.auto_filter.ref]
    cells = {h.value: cell for h, cell in zip(header, first, strict=True)}
    assert (cells["Poids kg"].value, cells["Date"].number_format) == (1000, r"[$-40C]dd\/mm\/yyyy")
    assert '#"\xa0"##0' in cells["Poids kg"].number_format


def test_a_partner_with_two_languages_gets_one_and_a_warning(tmp_path):
    _, languages = chosen(tmp_path, Alpha_Hub="French", Alpha_Town="Arabic")
    assert languages.of_partners["Alpha"].name == "French" and "French and Arabic" in languages.warnings[0]


def test_a_language_with_no_catalogue_names_its_cell_and_the_file_to_copy(tmp_path):
    with pytest.raises(
        InputError, match=r'Sites!\w+4: There is no catalogue for the language "Somali".*English\.po'
    ):
        chosen(tmp_path, Alpha_Town="Somali")


@pytest.mark.parametrize(("name", "encoding"), [("French.po", "utf-8-sig"), ("fr.po.txt", "utf-16")])
def test_an_office_corrects_a_word_with_notepad(tmp_path, name, encoding):
    catalogues = office(tmp_path, name, 'msgid "Waybill"\r\nmsgstr "Bordereau d\'expédition"', encoding)
    french = catalogues.language("French")
    assert (french.say("Waybill"), french.say("Vehicle")) == ("Bordereau d'expédition", "Véhicule")
    assert not catalogues.warnings


def test_an_office_adds_a_language_and_is_told_what_is_still_english(tmp_path):
    text = (BUILT_IN / "English.po").read_text("utf-8")
    for english, own in {
        "Overview": "A/B: [same]" * 4,
        "Expect": "A/B: [same]" * 4,
        "0123456789": "٠١٢٣٤٥٦٧٨٩",
    }.items():
        text = text.replace(f'msgid "{english}"\nmsgstr ""', f'msgid "{english}"\nmsgstr "{own}"')
    office(tmp_path, "Ours.po", text + '\nmsgid "Vehicel"\nmsgstr "x"\n')
    plan, languages = chosen(tmp_path, Alpha_Hub="ours")
    files = pack_files(Splitter(plan, languages).pack_for("Alpha"))
    assert (
        'Did you mean "Vehicle"' in languages.warnings[0] and "They are in English" in languages.warnings[1]
    )
    assert workbook(files[SCHEDULE]).sheetnames[:3] == [
        "A-B- -same-A-B- -same-A-B-",
        "Dispatch",
        "A-B- -same-A-B- -same-A-B- (2)",
    ]
    assert "٣٣.٢٥" in files[PAGE].decode()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('msgid "To"\nmsgstr "Vers', "line 2: this line cannot be read"),
        ('msgid "To"\nmsgstr “Vers”', "line 2: this line cannot be read"),
        ('msgstr "Vers"\nmsgid "To"', "line 1: this line cannot be read"),
        ('\n\nmsgid "Plan {id}"\nmsgstr "Plan {numéro}"', r"line 3: .* It needs, untranslated: \{id\}"),
        ('msgid "Plan {id}"\nmsgstr "Plan"', "does not have the placeholders"),
        ('msgid "Plan {id}"\nmsgstr "Plan {id} {"', "does not have the placeholders"),
        ('msgid "{n} pack"\nmsgstr "{n} colis"', "has 1 of the 2 forms"),
        (
            'msgid "{n} pack"\nmsgid_plural "x"\nmsgstr[0] "un"\nmsgstr[1] "{n}"',
            "does not have the placeholders",
        ),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=n;"', "Plural-Forms .* cannot be used"),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=n%3;"', "does not fit the built-in"),
        ('msgctxt "months"\nmsgid "x"\nmsgstr "janvier"', "twelve names"),
        ('msgctxt "thousands mark"\nmsgid ","\nmsgstr ","', "are the same"),
        ('msgid "To"\nmsgstr "À"', "not saved as UTF-8"),
    ],
)
def test_a_broken_catalogue_is_refused_with_its_file_and_line(tmp_path, text, said):
    catalogues = office(tmp_path, "French.po", text, "cp1252" if "UTF-8" in said else "utf-8")
    with pytest.raises(InputError, match=rf"French\.po.*{said}"):
        catalogues.language("French")
    assert catalogues.language("Spanish")
