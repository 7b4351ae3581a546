"""A limit typed in kg, tonnes or m3, which says what the Measure column otherwise would."""

from dataclasses import replace

from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.parsing.conversions import LIMITS_BY_MEASURE
from hscp_excel.reading.parsing.units import physical_unit
from hscp_excel.reading.records.table import InputTable


def with_header_measures(table: InputTable) -> InputTable:
    rows, findings = [], list(table.findings)
    for row in table:
        said = [physical_unit(row.units[name][0]) for name in LIMITS_BY_MEASURE if name in row.units]
        measures = {Measure(unit[0]) for unit in said if unit}
        if measures and "Measure" in row.typed:
            measures.add(row["Measure"])
        limits = [name for name in LIMITS_BY_MEASURE if row[name] is not None]
        if len(measures) > 1:
            what = f"This row's limits are counted both in {' and in '.join(sorted(map(str, measures)))}."
            fix = "Give each Measure a row of its own."
            findings.append(table.error(row, "Measure", what, fix))
        elif measures and "Measure" not in row.wrong:
            if "Measure" not in row.typed and (plain := [name for name in limits if name not in row.units]):
                what = (
                    f"{plain[0]} has no unit, so it is counted in {min(measures)} like the limit beside it."
                )
                findings.append(table.warning(row, plain[0], what, "Give it its unit too."))
            row = row.changed({"Measure": measures.pop()})
        rows.append(row)
    return replace(table, rows=rows, findings=tuple(findings))
