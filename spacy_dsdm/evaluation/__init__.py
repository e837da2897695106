"""Scores, validation splits and significance, on plain types."""
