"""A header such as `Storage (kg)`, which says what the Measure column otherwise would."""

from dataclasses import replace

from hscp_excel.problem.schema.choices import Measure
from hscp_excel.problem.schema.quantities import CAPACITIES
from hscp_excel.reading.table import Table
from hscp_excel.reading.units import physical_unit


def with_header_measures(table: Table) -> Table:
    if table.spec is not CAPACITIES:
        return table
    units = {name: physical_unit(table.units.get(name, "")) for name in ("Storage", "Throughput")}
    if not any(units.values()):
        return table
    rows, findings = [], list(table.findings)
    for row in table:
        headed = {name: unit for name, unit in units.items() if unit and row[name] is not None}
        measures = {Measure(measure) for measure, _ in headed.values()} | {row.typed.get("Measure")} - {None}
        if len(measures) > 1:
            what = f"This row's limits are counted both in {' and in '.join(sorted(map(str, measures)))}."
            fix = "Take the units out of the headers, and give each Measure a row of its own."
            findings.append(table.error(row, "Measure", what, fix))
        elif headed and "Measure" not in row.wrong:
            sizes = {name: row[name] * size for name, (_, size) in headed.items()}
            row = row.changed({**sizes, "Measure": measures.pop()})
        rows.append(row)
    return replace(table, rows=rows, findings=tuple(findings))
