"""The compiled loops. They see arrays, never spaCy objects, and check every index they are given."""
