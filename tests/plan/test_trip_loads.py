import numpy as np
import pytest

from hscp_excel.plan.trip_loads import Hold, trip_loads


def truck(*items, payload=1000, volume=10, least=0.0):
    """Each item is (kg a unit, m3 a unit, pack size)."""
    figures = np.array(items, dtype=float)
    return Hold(figures[:, :2] / (payload, volume), figures[:, 2], least)


def loads(quantities, trips, hold):
    return trip_loads(np.array(quantities, dtype=float), trips, hold).tolist()


def test_items_stay_together_where_they_can():
    hold = truck((1, 0, 50), (1, 0, 25), (1, 0, 10))
    assert loads([1600, 700, 300], 3, hold) == [[1000, 0, 0], [600, 0, 0], [0, 700, 300]]


def test_heavy_and_bulky_goods_are_mixed_where_they_must_be():
    hold = truck((10, 0.02, 1), (2, 0.1, 1))  # 100 of either fill a truck; 83 of each do too
    assert loads([166, 166], 2, hold) == [[83, 83], [83, 83]]


def test_packs_are_exchanged_to_fill_each_truck_exactly():
    hold = truck((70, 0, 1), (30, 0, 1))
    found = np.array(loads([20, 20], 2, hold))
    assert (found @ [70, 30]).tolist() == [1000, 1000] and found.sum(axis=0).tolist() == [20, 20]


def test_large_packs_go_as_the_audit_counted_them():
    hold = truck((500, 0, 1), (400, 0, 1), (300, 0, 1), (200, 0, 1))
    assert loads([1, 1, 3, 1], 2, hold) == [[1, 0, 1, 1], [0, 1, 2, 0]]


def test_loose_goods_are_cut_below_a_unit_only_if_they_must_be():
    assert loads([500], 2, truck((3, 0, 0))) == [[333], [167]]
    assert loads([666.6], 2, truck((3, 0, 0))) == [[333.33], [333.27]]


def test_a_pooled_load_that_cannot_be_split_is_over_by_one_pack_and_loses_nothing():
    assert loads([33], 2, truck((60, 0, 1))) == [[17], [16]]


def test_no_trip_is_empty_or_under_its_minimum_load():
    assert loads([10], 2, truck((1, 0, 1))) == [[5], [5]]
    assert loads([1], 3, truck((1, 0, 1))) == [[1]]
    assert loads([1100], 2, truck((1, 0, 50), least=0.4)) == [[700], [400]]


@pytest.mark.parametrize("seed", range(30))
def test_loads_known_to_fit_are_shared_out_whole_and_within_the_vehicle(seed):
    random = np.random.default_rng(seed)
    count, trips = random.integers(2, 6), int(random.integers(2, 9))
    items = [
        (random.uniform(0.5, 3), random.uniform(0.002, 0.03), random.choice([0, 1, 5, 12]))
        for _ in range(count)
    ]
    hold = truck(*items)
    step = np.where(hold.pack > 0, hold.pack, 0.25)
    made = random.random((trips, count))
    total = (made / (made @ hold.shares).max(axis=1, keepdims=True) // step * step).sum(axis=0)
    found = trip_loads(total, trips, hold)
    assert len(found) == trips and hold.takes(found) and (found >= 0).all()
    assert found.sum(axis=0) == pytest.approx(total, abs=1e-9)
    assert not (found[:, hold.pack > 0] % hold.pack[hold.pack > 0]).any()
