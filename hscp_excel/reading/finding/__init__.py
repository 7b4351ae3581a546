"""Where each table is: its sheet, its header, its rows, and what is left over."""
