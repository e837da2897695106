"""Tags, coarse parts of speech and lemmas, on arrays and plain types."""
