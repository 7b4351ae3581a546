from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS
from hscp_excel.reading.finding.header_words import match_header
from tests.reading.reference_tables import PAGE, current_page


def test_the_manual_matches_the_schema():
    assert PAGE.read_text(encoding="utf-8") == current_page(), "run: python -m tests.reading.reference_tables"


def test_no_header_could_mean_two_columns():
    for columns in (SETTINGS, *(sheet.columns for sheet in INPUT_SHEETS)):
        for column in columns:
            for word in (column.name, *column.other_names):
                assert match_header(word, columns).column is column, word


def test_help_fits_in_an_excel_tip():
    columns = [*SETTINGS, *(column for sheet in INPUT_SHEETS for column in sheet.columns)]
    assert [column.name for column in columns if not 0 < len(column.help) <= 255] == []
