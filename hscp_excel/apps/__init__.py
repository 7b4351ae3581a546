"""The command, the window and the button. Each offers what `features` lists, and does no planning itself."""
