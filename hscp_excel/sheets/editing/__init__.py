"""Changes some cells of a workbook of the user, and keeps all else as it is."""
