"""The compiled loops. They see arrays, never spaCy objects, and check the indices given."""
