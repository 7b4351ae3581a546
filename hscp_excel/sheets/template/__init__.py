"""The workbook that users start from, made from the schema with no Excel."""
