from hscp_excel.features.explain.candidates import ideas_for
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.rules.ideas import edited
from hscp_excel.watch import Watch
from tests.books import row
from tests.reading.second_format import cells, water


def test_a_row_of_closures_is_blamed_and_explain_can_lift_it():
    spells = [row(site="Town", closed_from=n, closed_until=n, travels_by="road") for n in (1, 3)]
    tables = read_tables(cells(Items=[water(carry_over="no")], Closures=spells))
    plan = make_plan(build_problem(tables), Watch())
    assert "Depot to Town by Truck is closed in period 1 and in period 3" in str(plan.causes)
    ideas = {idea.title: idea for idea in ideas_for(plan, tables)}
    lifted = build_problem(edited(tables, ideas["Open the way to Town by road in period 3"]))
    assert lifted.route_open.tolist() == [[False, True, True]]
