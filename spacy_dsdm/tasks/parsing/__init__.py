"""Dependency parsing and rule mining, on arrays and plain types."""
