"""Packs as files in a folder."""
