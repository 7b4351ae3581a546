"""Each sheet, column and setting, declared once."""
