"""What partners fill in: waybills on paper, and receipts on a sheet that comes back."""
