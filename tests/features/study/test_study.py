import json
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.study import runner
from hscp_excel.features.study.instances import instance_records
from hscp_excel.features.study.subsets import SUBSETS, Instance, Subset
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.watch import Watch


def drawn(*arguments, **more):
    return read_problem(cells_from_records(instance_records(Instance(*arguments, **more))))


@pytest.mark.parametrize(("draws", "count"), [(1, 243), (3, 729)])
def test_the_study_has_the_papers_number_of_instances(draws, count):
    assert len({i for i in SUBSETS["all"].instances(draws, 0) if i.tolerance == 0.3}) == count


def test_scenario_6_is_demand_classes_1_5_and_9():
    problem = drawn("small", 6, 15)
    demand = problem.demand[problem.is_area]
    assert demand.shape == (5, 3, 15)
    assert np.allclose(demand.min(axis=(0, 2)), [600, 700, 800], atol=20)
    assert np.allclose(demand.max(axis=(0, 2)), [800, 900, 1000], atol=20)
    assert ((problem.minimum_service >= 0.5) & (problem.minimum_service <= 0.9)).all()


def test_a_seed_gives_one_instance_and_horizons_share_their_draws():
    assert drawn("large", 3, 10).fingerprint == drawn("large", 3, 10).fingerprint
    assert drawn("large", 3, 10).fingerprint != drawn("large", 3, 10, seed=1).fingerprint
    assert drawn("large", 3, 10).fingerprint != drawn("large", 3, 10, draw=2).fingerprint
    assert np.array_equal(drawn("large", 3, 5).demand, drawn("large", 3, 15).demand[:, :, :5])


@pytest.mark.slow
def test_an_interrupted_study_goes_on_from_its_journal(tmp_path):
    journal, instances = tmp_path / "study.jsonl", [Instance("small", scenario, 5) for scenario in (1, 2)]
    [first] = runner.run_study(instances[:1], 30, journal, Watch())
    # A figure that no solve would give shows that the journal is used; the rest is a power cut.
    journal.write_text(json.dumps({**json.loads(journal.read_text()), "seconds": -1}) + '\n{"instance": {"si')
    results = runner.run_study(instances, 30, journal, Watch())
    assert results[0] == replace(first, seconds=-1)
    assert [result.instance for result in results] == instances
    stopped = Watch()
    stopped.stop.set()
    assert runner.run_study(instances, 30, journal, stopped) == results
    assert runner.run_study(instances, 31, journal, stopped) == []


@pytest.mark.slow
def test_the_command_writes_the_papers_table_beside_ours(tmp_path, monkeypatch):
    monkeypatch.setitem(SUBSETS, "quick", Subset(sizes=("large",), scenarios=(14,), time_limit=2))
    assert main(["study", "--subset", "quick", "-o", str(tmp_path / "study.xlsx")]) == 0
    sheets = {grid.name: [list(row) for row in grid.rows] for grid in read_cells(tmp_path / "study.xlsx")}
    assert list(sheets) == ["Table 8", "Gaps", "Figure 3", "Figure 4", "Instances"]
    [table] = [row for row in sheets["Table 8"] if row[:2] == ["large", 5]]
    [solve] = [row for row in sheets["Instances"] if row[:5] == ["large", 14, 5, 1, 0.3]]
    assert table[2:10:2] == [6_607_000, 1_090, 3_510_000, 10_118_090]
    assert table[3:10:2] == pytest.approx([*solve[8:11], sum(solve[8:11])])
