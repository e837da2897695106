"""Sequence models, and the file that holds their weights."""
