"""Predicates, rolesets and arguments, on arrays and plain types."""
