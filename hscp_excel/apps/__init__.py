"""The command, the window and the button."""
