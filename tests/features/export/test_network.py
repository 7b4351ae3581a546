import itertools
import math

import pytest

from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.map import network_block
from hscp_excel.sheets.map.drawing import arrange, draw
from hscp_excel.sheets.map.points import Place
from tests.features.export import operation


def area(name, latitude=None, longitude=None):
    return Place(name, SiteType.AREA, latitude=latitude, longitude=longitude)


def km_apart(arrangement, one, other):
    return math.dist(arrangement.spots[one][:2], arrangement.spots[other][:2]) * arrangement.km_per_pixel


def names_in(chart):
    return [name for *_, name in chart.table.rows if name]


def test_a_map_has_one_scale_across_and_down_with_north_up():
    corner, north, east = area("Corner", 59.5, 10), area("North", 60.5, 10), area("East", 59.5, 12)
    arrangement = arrange([corner, north, east], {}, 350, (150, 500))
    assert km_apart(arrangement, corner, north) == pytest.approx(111, rel=0.02)
    assert km_apart(arrangement, corner, east) == pytest.approx(113, rel=0.02)
    assert arrangement.spots[north].y < arrangement.spots[corner].y
    assert arrangement.spots[east].x > arrangement.spots[corner].x


def test_the_scale_bar_is_as_long_as_it_says():
    places = [area("South", 0, 0), area("North", 3, 0)]
    arrangement = arrange(places, {}, 350, (150, 500))
    drawing = draw(arrangement, {}, places)
    bar = drawing.guides[0]
    assert drawing.labels[-1].lines == ("50 km",)
    assert (bar[-1][0] - bar[0][0]) * arrangement.km_per_pixel == pytest.approx(50)


def test_islands_either_side_of_the_date_line_are_neighbours():
    west, east = area("West", 0, 179.5), area("East", 0, -179.5)
    arrangement = arrange([west, east], {}, 350, (150, 500))
    assert km_apart(arrangement, west, east) == pytest.approx(111, rel=0.01)
    assert arrangement.spots[west].x < arrangement.spots[east].x


def test_sites_at_one_place_are_drawn_side_by_side():
    places = [area("Store", 1, 1), area("Town", 1, 1), area("Far", 2, 2)]
    spots = arrange(places, {}, 350, (150, 500)).spots
    assert 9 <= math.dist(spots[places[0]][:2], spots[places[1]][:2]) <= 16


@pytest.mark.parametrize("position", [(None, None), (1, None), (1, 1)])
def test_without_coordinates_that_make_a_map_the_sites_stand_in_tiers(position):
    town, store = area("Town", 1, 1), Place("Store", SiteType.CENTRE, "", "", *position)
    arrangement = arrange([town, store], {(store, town): 1}, 350, (150, 500))
    assert arrangement.km_per_pixel is None
    assert arrangement.spots[store].x < arrangement.spots[town].x


def test_a_heavier_flow_gets_a_thicker_line():
    store, near, far = area("Store", 0, 0), area("Near", 1, 0), area("Far", 0, 1)
    flows = {(store, near): 1, (store, far): 100}
    arrangement = arrange([store, near, far], flows, 350, (150, 500))
    thin, middling, thick = draw(arrangement, flows, [store, near, far]).flows
    assert not middling
    assert math.dist(thin[0][-1], arrangement.spots[near][:2]) < 7
    assert math.dist(thick[0][-1], arrangement.spots[far][:2]) < 7


def test_many_equal_flows_are_all_thin():
    store, towns = area("Store", -1, -1), [area(f"Town {n}", n // 7, n % 7) for n in range(49)]
    flows = {(store, town): 5 for town in towns}
    thin, middling, thick = draw(
        arrange([store, *towns], flows, 350, (150, 500)), flows, [store, *towns]
    ).flows
    assert thin and not middling and not thick


def test_names_keep_clear_of_each_other_and_of_the_edges():
    places = [area(f"District number {n}", n * 7 % 11, n * 5 % 13) for n in range(60)]
    arrangement = arrange(places, {}, 350, (150, 500))
    drawing = draw(arrangement, {}, places)
    boxes = [label.box for label in drawing.labels]
    assert drawing.left_out == f"There is no room for {61 - len(boxes)} of the names."
    assert all(b[0] >= 0 and b[1] >= 0 and b[2] <= 350 and b[3] <= arrangement.height for b in boxes)
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_two_hundred_areas_are_grouped_by_their_source():
    chart = network_block(operation.many_areas(200))
    assert " ".join(names_in(chart)).count("50 areas from Centre") == 4
    assert chart.height < 700


def test_a_map_of_two_hundred_areas_marks_them_all_and_says_which_names_are_missing():
    chart = network_block(operation.many_areas(200, mapped=True))
    assert len(next(series for series in chart.series if series.name == "Affected area").rows) == 200
    assert "There is no room for" in chart.alt


@pytest.mark.parametrize("name", ["الحديدة", "石巻市", "=A1"])
def test_summarys_chart_holds_names_as_text_in_any_script(name):
    assert sorted(names_in(network_block(operation.one_movement(area=name)))) == sorted(["Depot", name])


def test_a_plan_that_sends_nothing_still_shows_its_sites():
    chart = network_block(operation.plan_of(operation.flood().problem, []))
    assert "Alpha Town" in names_in(chart)
    assert chart.alt.startswith("Nothing is sent.")
