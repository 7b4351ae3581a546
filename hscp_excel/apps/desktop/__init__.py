"""HSCP on a user's computer: the window, the doctor, and how the installed programs start."""
