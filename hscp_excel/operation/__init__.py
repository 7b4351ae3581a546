"""What has happened in an operation: one log of facts, and the past that replaying it gives."""
