import datetime
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import hscp_excel as hscp
from hscp_excel.features.new.create import create_workbook
from hscp_excel.reading.frames import cells_from_frames
from tests.books import problem, sheets


def frames(settings=None, **changes):
    return {**{name: pd.DataFrame(records) for name, records in sheets(settings).items()}, **changes}


@pytest.mark.parametrize("options", [{}, {"dtype_backend": "numpy_nullable"}], ids=["NaN", "pd.NA"])
def test_a_workbook_read_by_pandas_is_the_same_problem(tmp_path, options):
    book = create_workbook(tmp_path / "cyclone.xlsx", "cyclone")
    read = hscp.read_frames(pd.read_excel(book, sheet_name=None, dtype={"P-code": "string"}, **options))
    assert (read.fingerprint, read.warnings) == (hscp.read_workbook(book).fingerprint, ())


@pytest.mark.parametrize("dtype", [None, object])
@pytest.mark.parametrize(
    ("given", "cell"),
    [
        *[
            (blank, None)
            for blank in (None, np.nan, pd.NaT, pd.NA, np.datetime64("NaT", "s"), Decimal("NaN"))
        ],
        (np.int32(7), 7),
        (np.float32(0.1), 0.1),
        (Decimal("2.5"), 2.5),
        (np.True_, True),
        (np.str_("007"), "007"),
        (pd.Timestamp("2027-03-01 00:30", tz="Asia/Tokyo"), datetime.datetime(2027, 3, 1, 0, 30)),
        (np.datetime64("2027-03-01"), datetime.datetime(2027, 3, 1)),
        (pd.Period("2027-03"), datetime.datetime(2027, 3, 1)),
        (datetime.date(2027, 3, 1), datetime.date(2027, 3, 1)),
        (np.timedelta64(2, "D"), datetime.timedelta(2)),
        ([1, 2], "[1, 2]"),
    ],
    ids=repr,
)
def test_a_value_becomes_what_a_workbook_would_hold(given, cell, dtype):
    (grid,) = cells_from_frames({"Any": pd.DataFrame({"A": pd.Series([given], dtype=dtype)})})
    assert (grid.rows[1][0], type(grid.rows[1][0])) == (cell, type(cell))


@pytest.mark.parametrize(
    "indexed",
    [
        lambda demand: demand.set_index("Area"),
        lambda demand: demand.set_index(["Area", "Item"]),
        lambda demand: demand.set_index("Area", drop=False),
        lambda demand: demand.set_index("Item", append=True),
        lambda demand: demand.set_axis([41]),
        lambda demand: demand.astype("category"),
    ],
)
def test_a_named_index_is_a_column_and_any_other_is_ignored(indexed):
    read = hscp.read_frames(frames(Demand=indexed(frames()["Demand"])))
    assert (read.fingerprint, read.warnings) == (problem().fingerprint, ())


def test_every_mistake_is_found_with_its_cell():
    demand = pd.DataFrame({"Area": ["Town", "Towm"], "Item": "Water", "Quantity": [np.inf, 5]}, index=[70, 3])
    with pytest.raises(hscp.InputError) as raised:
        hscp.read_frames(frames(Demand=demand))
    assert [finding.place for finding in raised.value.findings] == ["Demand!C2", "Demand!A3"]


@pytest.mark.parametrize("empty", [pd.DataFrame(), pd.DataFrame(columns=["Site", "Item", "Quantity"])])
def test_an_empty_frame_is_an_empty_sheet(tmp_path, empty):
    plan = hscp.solve(hscp.read_frames(frames(Stock=empty)))
    assert hscp.read_workbook(hscp.write_plan(plan, tmp_path / "p.xlsx")).fingerprint == problem().fingerprint


@pytest.mark.parametrize(
    "given", [pd.DataFrame(), {"Sites": [{"Site": "A"}]}, {"Sites": pd.DataFrame({("a", "b"): [1]})}]
)
def test_what_is_not_a_plain_frame_for_each_sheet_is_refused(given):
    with pytest.raises(TypeError, match="Sites"):
        hscp.read_frames(given)


def test_the_plan_is_written_with_inputs_that_read_back_the_same(tmp_path):
    start = pd.Timestamp("2027-03-01", tz="Africa/Nairobi")
    demand = pd.DataFrame(
        {"Item": "Water", "Period": [start, start + pd.Timedelta(days=7)], "Quantity": np.int16([4, 6])},
        index=pd.Index(["Town", "Town"], name="Area"),
    ).assign(Checked=[pd.NaT, start], Remark=[pd.NA, "=by phone"])
    read = hscp.read_frames(
        frames({"Periods": 2, "Period length days": 7, "Start date": start}, Demand=demand)
    )
    plan = hscp.solve(read)
    assert plan.coverage["needed"].tolist() == [4, 6]
    assert hscp.read_workbook(hscp.write_plan(plan, tmp_path / "plan.xlsx")).fingerprint == read.fingerprint


def test_the_rest_of_the_api_loads_without_pandas():
    code = "import sys; from hscp_excel import read_frames, solve; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
