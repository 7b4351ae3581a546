"""Tables in which a wrong guess would multiply the need. Rows are parted by " / "."""

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.import_areas.choice import Request, choose
from hscp_excel.features.import_areas.table_places import read_places
from hscp_excel.problem.cells import Formatted, Grid
from hscp_excel.reading.formats.delimited import read_delimited

BOTH = {"Ava": 1300, "Bor": 600}


def reading_of(table, **options):
    if isinstance(table, str):
        table = read_delimited({"T": table.replace(" / ", "\n").encode()})[0]
    choice = choose([table], Request(**options))
    return choice, read_places(choice, Request(**options))


def imported(table, **options):
    """People by place, and the warnings."""
    choice, reading = reading_of(table, **options)
    said = [*reading.questions, *choice.layout.other_tables, *reading.warnings, *reading.doubts]
    assert len({place.name for place in reading.places}) == len(reading.places)
    return {place.name: place.population for place in reading.places}, "\n".join(map(str, said))


def asked(table, **options):
    with pytest.raises(InputError) as raised:
        reading_of(table, **options)
    return str(raised.value)


@pytest.mark.parametrize(
    "table",
    [
        "District,Population in thousands / Ava,1.3 / Bor,0.6",
        "District,Population ('000) / Ava,1.3 / Bor,0.6",
        "District,pop_000s / Ava,1.3 / Bor,0.6",
        "District,People in need x1000 / Ava,1.3 / Bor,0.6",
        "District,Population,People in need (k) / Ava,9000,1.3 / Bor,7000,0.6",
        "Commune;Population (en milliers) / Ava;1,3 / Bor;0,6",
        "Municipio;Población (miles) / Ava;1,3 / Bor;0,6",
        "District,PiN (M) / Ava,0.0013 / Bor,0.0006",
        "District,Population / ,(thousands) / Ava,1.3 / Bor,0.6",
        "District,Need / #adm2,#inneed+thousands / Ava,1.3 / Bor,0.6",
        "Floods leave thousands homeless / District,Affected / Ava,1300 / Bor,600",
        "Appeal in millions of USD / District,Affected / Ava,1300 / Bor,600",
        "District,Population 2000 / Ava,1300 / Bor,600",
        "District,Population,People in need (Dec 2026) / Ava,9000,1300 / Bor,7000,600",
        "District,Affected households,Affected people / Ava,260,1300 / Bor,120,600",
        "District,People in affected households / Ava,1300 / Bor,600",
        "District,Displaced, / ,HH,Individuals / Ava,260,1300 / Bor,120,600",
        "District,IDPs in camps / Ava,1300 / Bor,600",
        "District,Population per district / Ava,1300 / Bor,600",
        "District,PopulationThousands / Ava,1.3 / Bor,0.6",
        "Region,District,Population / N,N,1900 / N,Ava,1300 / N,Bor,600",
        "Area,Severity,People / Ava,Stressed,9 / Ava,Crisis,1300 / Bor,Stressed,9 / Bor,Crisis,600",
        "District,Flood affected / Ava,1300 / Bor,600",
        "District,People in need / #admin2+name,#in_need / Ava,1300 / Bor,600",
        "District,People in need / #district,#caseload+all / Ava,1300 / Bor,600",
        "Name,District,In need / #org+name,#adm2,#inneed / ACF,Ava,1300 / MSF,Bor,600",
        "Q2. Name of IDP site,Ward:,3.1 Individuals / Ava,Guba,1300 / Bor,Guba,600",
        "Locality,Health facility name,Pop / Guba,Ava,1300 / Dawa,Bor,600",
        "Village,2.b Camp name,Pop / Guba,Ava,1300 / Dawa,Bor,600",
        "الموقع,عدد السكان / Ava,1300 / Bor,600",
        "Lugar,السكان (بالآلاف) / Ava,1.3 / Bor,0.6",
        "District,Pop / Ava,1300 / \u0410v\u0430,1300 / Bor,600",
        "loc/village,loc/people_in_need / Ava,1300 / Bor,600",
        "District,Population,Phase 3+ / Ava,9000,1300 / Bor,7000,600",
        "District,Population / Ava,1300,ask again / Bor,600",
        "District,Population / Ava,1300 /  / Bor,600",
        "District,Population / Ava,1300 /  / District,Population / Bor,600",
        "District,,Status,In need / Ava,,open,1300 / Bor,,cut off,600",
        "District,Pcode,In need / Ava,tbd,1300 / Bor,tbd,600",
        "Region,District,In need / N,Ava,1300 / N,Bor,600 / N,All districts,1900",
        "Région,Commune,Population / N,Toutes les communes,1900 / N,Ava,1300 / N,Bor,600",
        "District,In need / National,1900 / Ava,1300 / Bor,600",
        "District,In need / Ava,1300 / Bor,600 / All Zembla,1900",
        "Area,Pcode,In need / North,XX01,1900 / Ava,XX0101,1300 / Bor,XX0102,600",
        "Region,District,In need / ,North,1900 / North,Ava,1300 / North,Bor,600",
        "Region,District,In need / N,Ava,1300 / N,N total,1300 / S,Bor,600 / S,S total,600",
        "Region,District,In need / N,Ava,1300 / Bor,All districts,600 / N,All districts,1300",
    ],
)
def test_read_without_a_question(table):
    people, said = imported(table)
    assert people == BOTH
    assert said == "" or "takes its name" in said


@pytest.mark.parametrize(
    ("table", "cell", "cause"),
    [
        ("District,Population / Ava,900000 / Bor,900000", "B2", "Every place in the table has the same"),
        ("Region,District,Pop / N,Ava,5231 / N,Bor,5231 / S,Cal,90 / E,Dun,70 / W,Eke,8", "C2", 'in "N" has'),
        (
            "Mkoa,District,Pop / N,Ava,500 / N,Bor,500 / S,Cal,900 / S,Dun,900",
            "C4",
            'in "S" has the same 900',
        ),
        ("Region,District,Pop / N,Ava,531 / ,Bor,531 / S,Cal,90 / ,Dun,90", "C2", 'in "N" has the same'),
        ("District,Region population / Ava,1300 / Bor,600", "B1", "people of a wider place"),
        ("District,Hogares afectados / Ava,260 / Bor,120", "B1", "counts households"),
        ("District,Population (HHs) / Ava,260 / Bor,120", "B1", "counts households"),
        ("District,Affected / #adm2,#affected+hh / Ava,260 / Bor,120", "B2", "counts households"),
        ("District,Affected,Individuals / Ava,260,1560 / Bor,120,720", "B1", "always 6 times it"),
        ("District,Affected,Unit / Ava,260,People / Bor,120,HH", "C3", "is in households"),
        ("Flood impact (households) / District,Affected / Ava,260 / Bor,120", "A1", "is in households"),
        ("District,Houses affected / Ava,260 / Bor,120", "B1", "other than people"),
        ("District,Affected goats / Ava,260 / Bor,120", "B1", "other than people"),
        ("District,Food need (MT) / Ava,260 / Bor,120", "B1", "other than people"),
        ("District,Population density / Ava,260 / Bor,120", "B1", "other than people"),
        ("District,Share in need / Ava,35 / Bor,20", "B1", "percentages"),
        ("District,In need / Ava,35% / Bor,20%", "B2", "percentages"),
        ("District,In need / Ava,1 / Bor,0.2", "B3", "percentages"),
        ("District,In need / Ava,35.5 / Bor,20", "B2", "percentages or thousands"),
        ("Figures in thousands / District,Population / Ava,13 / Bor,6", "A1", "is in thousands"),
        ("District,Population / Ava,13 / Bor,6 / Note: en milliers", "A4", "is in thousands"),
        ("District,Population (thousands) / Ava,130000 / Bor,600", "B2", "130,000,000 people"),
        ("District,Population / Ava,1,300 / Bor,600", "C2", "more fields than the header"),
        ("District,Population,Notes / Ava,600, / Bor,1,300,", "C3", "more fields than the header"),
        ("District,Population,Notes / Ava,1,300 / Bor,600", "C2", "more fields than the header"),
        ("District,Population, / Ava,1,300 / Bor,600,", "C2", "more fields than the header"),
        ("District,Population / Ava,1317 / Bor,600 / Zembla,1917", "B4", "as many people as rows 2-3"),
        ("Area,Pop / N,30 / Ava,10 / Bor,20 / S,90 / Cal,40 / Dun,50", "B2", "as many people as rows 3-4"),
        ("Area,Pop / Ava,10 / Bor,20 / N,30 / Cal,40 / Dun,50 / S,90", "B7", "as many people as rows 5-6"),
        ("Area,Pcode,Pop / North,XX01,5000 / Ava,XX0101,1300", "A2", "contains other places"),
        ("Region,District,Pcode,Pop / N,Ava,X1,1300 / S,Ava,X1,900", "D3", "different populations"),
        ("District,Year,Pop / Ava,2025,1200 / Ava,2026,1300 / Bor,2026,600", "C3", '--only "B=2025"'),
        ("District,Pop / Ava,1200 / Bor,500 / Ava,1300 / Bor,600", "B4", "different populations"),
        ("District,Sex,Pop / Ava,F,700 / Ava,Total,1300 / Bor,Total,600", "C3", '--only "B=Total"'),
    ],
)
def test_asked_about_with_its_cell(table, cell, cause):
    assert any(f"T!{cell}: " in line and cause in line for line in asked(table).splitlines())


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("District,Pop / Ava,1300 / Bor,600 /  / Cluster,Reached / WASH,70", "A5: Another table"),
        ("District,Pop / Ava,1300 / Bor,600 / Age,People / 0-4,70", "A4: Another table"),
        ("District,Pop / Ava,1300 / Bor,600 /  / Stock /  / Item,Tani / Rice,70", "A5: Another table"),
        ("District,Pop / Ava,1300 / Bor,600 /  / By sector / WASH,70", "A5: Another table"),
        ("District,Pop / Ava,1300 / Bor,600 / Total,1900 /  / WASH,70", "A6: Another table"),
        ("Region,District,Pop / N,Ava,1300 / N,Bor,600 /  / Sector,Pop / WASH,70", "A5: Another table"),
        ("Region,Pop,Target / N,1900,5 /  / District,Pop / Ava,1300 / Bor,600", "A1: Another table"),
        ("District,Pop,,Region,Total in need / Ava,1300,,N,1900 / Bor,600,,,", "D1: Another table"),
        (
            "District,Pcode,Pop / Ava,XX01,1300 / Avva,xx01,1300 / Bor,XX02,600",
            "B3: The P-code XX01 is on row 2",
        ),
        ("District,Pcode,Pop / Ava,XX01,1300 / Bor,XX01,600", "B3: This P-code is also"),
        ("District,Pop / Ava,1300 / Bor,600 /  / Region,Pop / N,2000", "A5: Another table"),
        ("District,Pop / Ava,1300 / Bor,600 /  / WASH,70", "A5: Another table"),
        ("District,Population (lakh) / Ava,1300 / Bor,600", 'B1: "(lakh)" in this header is not understood'),
        ("District,Pop / Ava,1300 /  / Cal,no access / Bor,600", "B4: "),
        (
            "District,Population,In need (%) / Ava,1300,35 / Bor,600,20",
            'B1: Column B "Population" counts everyone',
        ),
    ],
)
def test_read_with_a_warning(table, warning):
    people, said = imported(table, p_code="B" if "Pcode" in table else None)
    assert people == BOTH and f"T!{warning}" in said


def test_what_may_be_chance_is_only_warned_of():
    assert imported("Camp,Pop / Ava,500 / Bor,500")[0] == {"Ava": 500, "Bor": 500}
    people, said = imported("Camp,Pop / Ava,100 / Bor,200 / All Saints,400 / Dun,700")
    assert sum(people.values()) == 1400 and 'B5: "Dun" has as many people as rows 2-4' in said


def test_shares_of_a_hundred_are_warned_of():
    assert "adds up to 100" in imported("District,In need / Ava,45 / Bor,35 / Cal,20")[1]


def test_a_figure_repeated_for_each_sector_is_not_added_up():
    assert "Leave out --add-up" in asked("Area,Sector,Pop / Ava,Food,5130 / Ava,WASH,5130", add_up=True)


def test_numbered_camps_do_not_contain_each_other():
    rows = " / ".join(f"Place {n},C{n},{1000 + n}" for n in range(1, 102))
    people, said = imported(f"Camp,Code,Pop / {rows}")
    assert (len(people), said) == (101, "")


def test_naming_the_column_turns_a_question_into_a_warning():
    people, said = imported("District,Pop / Ava,9001 / Bor,9001", population=["B"])
    assert people == {"Ava": 9001, "Bor": 9001} and "T!B2: Every place" in said
    assert "percentages" in asked("District,Pop / Ava,0.3 / Bor,0.2", population=["B"])


def test_households_times_their_size():
    table = "District,Population,Familles sinistrées / Ava,9000,260 / Bor,7000,120"
    assert imported(table, household_size=5) == (BOTH, "")
    assert "counts the households" in asked("District,Population / Ava,260", household_size=5)


def test_three_digits_after_a_mark_are_thousands():
    table = 'District;Population / Ava;12,000 / Bor;1.000 / Cal;"3,250" / Dun;850'
    assert imported(table) == ({"Ava": 12000, "Bor": 1000, "Cal": 3250, "Dun": 850}, "")


def test_formats_merges_and_lines():
    def table(*figures, **more):
        return Grid("T", [["District", "Affected"], *map(list, zip(BOTH, figures, strict=True))], **more)

    assert "B2: Column B" in asked(table(Formatted(1, "0%"), Formatted(2, "0%")))
    assert 'B2: "26 HH" suggests' in asked(table(Formatted(26, '0" HH"'), 12))
    assert 'B3: "6 k" suggests' in asked(table(13, Formatted(6, '0"k"')))
    assert imported(table(Formatted(1300, '0.0,"k"'), 600)) == (BOTH, "")
    assert "B2: This figure is merged" in asked(table(1900, None, merged=[(1, 1, 2, 1)]))
    assert "struck through" in imported(table(1300, 600, struck={(2, 0)}))[1]


def by_phase(phases, periods=("current",)):
    """Laid out as IPC publishes it."""
    people = {"all": 50, "1": 20, "2": 17, "3": 9, "4": 3, "5": 1, "3+": 13}
    rows = [
        f"Mar 2026,XYZ,9000000,North,{area},{period},{label},"
        f"{people[phase] * size * later},{people[phase] / 50}"
        for area, size in (("Ava", 100), ("Bor", 10))
        for later, period in enumerate(periods, 1)
        for phase, label in phases.items()
    ]
    header = "Date of analysis,Country,Total country population,Level 1,Area,Validity period"
    return " / ".join([f"{header},Phase,Number,Percentage", *rows])


EVERY_PHASE = {phase: phase for phase in ("all", "3+", "1", "2", "3", "4", "5")}


@pytest.mark.parametrize(
    "phases",
    [
        EVERY_PHASE,
        {"all": "Total", "3+": "P3+"},
        {"2": "Phase 2", "3+": "Phase 3 and above", "4": "Phase 4"},
        {phase: phase for phase in "12345"},
        {"1": "Minimale", "3": "Crise", "4": "Urgence", "5": "Famine"},
    ],
)
def test_a_table_by_phase_counts_phase_3_and_above(phases):
    assert imported(by_phase(phases)) == ({"Ava": 1300, "Bor": 130}, "")


def test_phases_and_periods_can_be_chosen_but_never_overlap():
    table, worst = by_phase(EVERY_PHASE, ("current", "projected")), [("Phase", "4"), ("Phase", "5")]
    for add_up in (False, True):
        assert '--only "F=current": added up' in asked(table, add_up=add_up)
    assert imported(table, only=[("F", "projected")])[0] == {"Ava": 2600, "Bor": 260}
    assert imported(table, only=[("F", "current"), *worst], add_up=True)[0] == {"Ava": 400, "Bor": 40}
    assert "twice" in asked(table, only=[("F", "current"), ("Phase", "3+"), *worst], add_up=True)


@pytest.mark.parametrize(
    "table",
    [
        "Sex,Pop / Ava,F,700 / Ava,Both sexes,1300 / Ava,M,600 / Bor,F,200 / Bor,M,400",
        "Sex,Pop / Ava,ke,700 / Ava,me,600 / Ava,jumla,1300 / Bor,ke,200 / Bor,me,400 / Bor,jumla,600",
        "Group,Pop / Ava,,1300 / Ava,IDP,1000 / Ava,Host,300 / Bor,,600",
        "Sector,Pop / Ava,Intersectoral,1300 / Ava,Food,1200 / Ava,WASH,900 / Bor,Food,600",
        "Sex,Age,Pop / Ava,all,0-17,800 / Ava,all,18+,500 / Ava,f,all,700 / Ava,m,all,600 / Bor,f,0-17,600",
        "Sex,Pop / Ava,F,700 / Ava,M,600 / Ava,Total,- / Bor,F,300 / Bor,M,300",
    ],
)
def test_adding_up_leaves_out_what_a_total_already_counts(table):
    assert imported(f"District,{table}", add_up=True)[0] == BOTH


def test_adding_up_asks_about_ages_that_overlap_and_warns_of_dates():
    assert "twice" in asked("District,Age,Pop / Ava,under 5,70 / Ava,0-17,300 / Ava,18+,400", add_up=True)
    people, said = imported("Camp,Month,IDPs / Ava,May,70 / Ava,June,30", add_up=True)
    assert people == {"Ava": 100} and "B3: Rows for different times" in said


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("_Where are you standing now?_latitude;_Where are you standing now?_longitude", "9.125;-38.2"),
        ("Latitude;Longitude / ;;[deg];[deg]", "9.125;-38.2"),
        ("POINT_Y;POINT_X", "9.125;-38.2"),
        ("Location", "9.125 -38.2 1520.0 4.5"),
        ("GPS", "9.125, -38.2"),
        ("geometry", "POINT (-38.2 9.125)"),
        ("Long/Lat", "-38.2, 9.125"),
        ("Position (X, Y)", "(-38.2 9.125)"),
        ("coordinates", "[-38.2,9.125]"),
        ("Lat, Lon", "[9.125, -38.2]"),
        ("_geolocation", "[9.125, -38.2]"),
        ("GPS", "38.2 W, 9.125 N"),
        ("Lat (N), Lon (W)", "9.125, 38.2"),
        ("Latitude (N);Longitude (°W)", "9.125;38.2"),
        ("Latitude;Longitude ouest", "9,125;38,2"),
        ("Latitude (N/S);Longitude (W)", "9.125;-38.2"),
        ("Latitude (D M S);Longitude (D M S)", "9°7.5';38°12'W"),
        ("Latitude;N/S;Longitude;E/W", "9.125;N;38.2;W"),
    ],
)
def test_coordinates_as_surveys_and_maps_write_them(header, cells):
    (place,) = reading_of(f"Village;In need;{header} / Ava;1300;{cells}")[1].places
    assert (place.name, place.latitude, place.longitude) == ("Ava", 9.125, -38.2)


@pytest.mark.parametrize("others", ["", " / Cel,XX03,250 / Dun,XX04,700"])
def test_one_p_code_under_two_spellings_is_asked_about(others):
    table = f"District,P-code,People in need / Ava,XX01,1300 / Bor,XX02,600 / Boor,XX02,600{others}"
    choice, reading = reading_of(table)
    assert choice.p_code.letter == "B"
    assert "total" not in imported(table)[1]
    is_one_area = [place.p_code for place in reading.places].count("XX02") == 1
    assert is_one_area or "P-code" in imported(table)[1]


def test_southern_figures_and_a_longitude_that_could_be_no_latitude():
    for table, position in (
        ("Site;Pop;South latitude;Lon / Ava;70;19.5;34.5", (-19.5, 34.5)),
        ("Site;Pop;Lat;Lon;Survey ref / Ava;70;19.5;34.5;S01", (19.5, 34.5)),
        ("Site;Pop;GPS / Ava;70;120.5, 14.5", (14.5, 120.5)),
    ):
        (place,) = reading_of(table)[1].places
        assert (place.latitude, place.longitude) == position
    assert "longitude first" in imported("Site;Pop;GPS / Ava;70;[3.5, 4.5]")[1]


def test_a_record_is_no_header_whatever_its_words():
    table = "Jina,Watu,Aina,Kundi,Hali / Ava,1300,Shule,Wote,a / Bor,600,Camp,Refugees,b"
    assert imported(table, name="A", population=["B"]) == (BOTH, "")


def test_a_column_that_may_name_the_places_better_is_asked_about():
    table = "Ward,Site as the guide calls it,Pop / Guba,Ava,1300 / Guba,Bor,600 / Dawa,Cal,70 / Ela,Dun,5"
    assert 'B "Site as the guide calls it"' in asked(table)


@pytest.mark.parametrize(
    ("header", "good", "bad"), [("Review", "Valid", "Rejected"), ("Site open?", "Yes", "No")]
)
def test_rows_that_a_status_rules_out_are_asked_about(header, good, bad):
    table = f"Camp,Pop,{header} / Ava,1300,{good} / Broken Hill,5000,{bad} / Bor,600,{good}"
    assert f'says "{bad}" or the like on row 3' in asked(table)
    assert imported(table, only=[("C", good)]) == (BOTH, "")
    people, said = imported(table, any_status=True)
    assert people["Broken Hill"] == 5000 and "column A" not in said and "row 3" in said


@pytest.mark.parametrize(("separator", "inside"), [(",", ";"), (";", ","), (",", "|")])
def test_cells_with_line_breaks_and_another_separator(separator, inside):
    cell = f'"a{inside} b\nc{inside} d\ne{inside} f"'
    rows = [["Camp", "Pop", f"Aid{inside} kinds"], ["Ava", "1300", cell], ["Bor", "600", cell]]
    assert imported(" / ".join(map(separator.join, rows))) == (BOTH, "")
