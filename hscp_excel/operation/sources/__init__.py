"""What the workbook says of the past. Receipts files are read in `features/receipts`."""
