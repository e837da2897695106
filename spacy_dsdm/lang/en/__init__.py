"""English: its word lists, its tags, and its rules."""
