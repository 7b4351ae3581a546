"""What has happened so far, from the record of the last plan and from Actuals."""
