"""What sheets hold, as blocks, and the writers for a file, a live book and the template."""
