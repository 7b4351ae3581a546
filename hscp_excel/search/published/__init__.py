"""The search under the published rules."""
