"""A second table fills in the sites that are there."""

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.import_areas.choice import Request, choose
from hscp_excel.features.import_areas.import_job import imported
from hscp_excel.problem.cells import Grid, cells_from_records
from hscp_excel.reading.records.tables import read_tables
from tests.books import sheets

AREA = {"Type": "Affected area"}
SITES = [
    {"Site": "Depot", "Type": "Government"},
    {"Site": "Town", **AREA, "P-code": "XX01"},
    {"Site": "Village", **AREA, "Partner": "Aid"},
    {"Site": "Camp", **AREA, "P-code": "XX03"},
]


def filled(*rows, sites=SITES, **choices):
    tables, request = (
        read_tables(cells_from_records(sheets(Sites=sites))),
        Request(**{"fill": True, **choices}),
    )
    revision = imported(tables, choose([Grid("more", rows)], request), request, "more.csv")
    return {row["Site"]: row for row in revision.revised[0]}, " ".join((*revision.lines, *revision.warnings))


def test_a_code_matches_whatever_the_name_and_a_name_only_if_no_code_disagrees():
    sites, said = filled(
        ["Name", "Pcode", "Latitude", "Longitude"],
        ["Ville", "xx01", 1.5, 2.5],
        ["village", "XX02", 3.5, 4.5],
        ["Camp", "XX09", 5.5, 6.5],
        ["Depot", None, 7.5, 8.5],
    )
    assert [row["Latitude"] for row in sites.values()] == [7.5, 1.5, 3.5, None]
    assert sites["Village"]["P-code"] == "XX02" and "by P-code or by name: Camp" in said


def test_a_table_of_codes_needs_no_names():
    sites, _ = filled(["Pcode", "Partner"], ["XX01", "Care"], ["XX03", "Save"])
    assert (sites["Town"]["Partner"], sites["Camp"]["Partner"]) == ("Care", "Save")


def test_what_is_typed_stays_and_a_doubt_is_left_blank():
    rows = [["Town", "Care"], ["Town", "Save"], ["Village", "Care"], ["Camp", "Save"], ["Camp", "Save"]]
    sites, said = filled(["District", "Partner"], *rows)
    assert [row["Partner"] for row in sites.values()] == [None, None, "Aid", "Save"]
    assert "more than one Partner" in said and '"Village" keeps its Partner' in said


def test_priority_is_taken_only_when_asked_for():
    rows = ["District", "Priority", "In need"], ["Hill", 2, 510]
    assert "Priority" not in filled(*rows, fill=False)[0]["Hill"].typed
    hill = filled(*rows, fill=False, priority="B", share=10)[0]["Hill"]
    assert (hill["Priority"], hill["Population"]) == (2, 51)


@pytest.mark.parametrize(
    ("ranked", "priorities", "warning"),
    [
        (False, [1, 2], '"Dale" (Priority 2) will be served before "Hill" (Priority 1)'),
        (True, [2, 1.5], '"Hill" (Priority 2) will be served before "Dale" (Priority 1.5)'),
    ],
)
def test_ranks_are_turned_round_when_asked_and_the_user_is_told_who_comes_first(ranked, priorities, warning):
    header = ["Region", "District", "Priority", "In need"]
    rows = ["North", "Hill", 1, 500], ["North", "Dale", 2, 600], ["South", "Cove", 4, 700]
    sites, said = filled(header, *rows, fill=False, priority="C", ranked=ranked, only=[("Region", "North")])
    assert [sites[name]["Priority"] for name in ("Hill", "Dale")] == priorities
    assert warning in said


def test_a_table_that_matches_nothing_is_refused():
    with pytest.raises(InputError, match="adds nothing"):
        filled(["District", "Partner"], ["Elsewhere", "Care"])


def test_a_table_of_partners_gives_their_language_too():
    sites, said = filled(["Pcode", "Partner", "Language"], ["XX01", "Care", "French"], ["XX03", "Save", None])
    assert (sites["Town"]["Language"], sites["Camp"].is_blank("Language")) == ("French", True)
    assert 'Language   C "Language"' in said


EARLIER = [
    {"Site": "Town", **AREA, "P-code": "XX01", "Population": 900, "Latitude": 1, "Longitude": 2},
    {"Site": "Bay (North)", **AREA, "Population": 400},
    {"Site": "Camp", **AREA, "Population": 50},
]
LATER = (
    ["Region", "District", "Pcode", "In need", "Lat", "Lon"],
    ["North", "Ville", "XX01", 1150, 3.5, 4.5],
    ["North", "Bay", None, 310],
    ["South", "Cove", "XX07", 75],
)


def test_a_later_assessment_changes_populations_only_when_asked():
    sites, said = filled(*LATER, sites=EARLIER, fill=False)
    assert [row["Population"] for row in sites.values()] == [900, 400, 50, 75] and "--update" in said
    sites, said = filled(*LATER, sites=EARLIER, fill=False, update=True)
    assert [row["Population"] for row in sites.values()] == [1150, 310, 50, 75]
    assert sites["Town"]["Latitude"] == 1 and "counts twice" in said
    for words in ("from 1,350 to 1,585", "Town: from 900 to 1,150", "are new: Cove.", "by name: Camp."):
        assert words in said
    sites, said = filled(*LATER, sites=EARLIER, update=True)
    assert [row["Population"] for row in sites.values()] == [1150, 310, 50] and "not added: Cove" in said


def test_an_update_goes_by_no_row_number():
    earlier = [{"Site": "Bay (row 2)", **AREA, "Population": 400}, {"Site": "Ava", **AREA, "P-code": "3"}]
    rows = ["Site", "Site ID", "Pop"], ["Bay", 1, 71], ["Bay", 2, 410], ["Cove", 3, 55]
    with pytest.raises(InputError, match="nothing to update"):
        filled(*rows, sites=earlier, fill=False, update=True)


def test_a_column_that_alone_tells_the_rows_apart_may_be_the_name():
    rows = [
        ["Bay", "Hill school", 71],
        ["Bay", "Old chapel", 410],
        ["Cove", "Market", 55],
        ["Total", None, 536],
    ]
    with pytest.raises(InputError, match="which column names the places(.|\\n)*Evacuation centre"):
        filled(["District", "Evacuation centre", "People"], *rows, fill=False)
    sites, _ = filled(["District", "Evacuation centre", "People"], *rows, fill=False, name="B")
    assert sites["Old chapel"]["Population"] == 410


def test_a_site_is_matched_in_look_alike_letters_but_its_own_spelling_comes_first():
    persian, arabic = "\u06a9\u0648\u06cc", "\u0643\u0648\u064a"
    for names, people in (
        ([persian], [70]),
        ([arabic, persian], [70, None]),
        ([persian, arabic], [None, 70]),
    ):
        sites, _ = filled(
            ["Site", "Pop"], [arabic, 70], sites=[{"Site": n, **AREA} for n in names], fill=False
        )
        assert [row["Population"] for row in sites.values()] == people
