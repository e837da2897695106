"""Chunking on arrays and plain types."""
