"""The workbook that is a file on disk, written with XlsxWriter and never over a user's work."""
