"""The usual keys of the span groups."""

CHUNKS_KEY, SENSES_KEY, ROLES_KEY = "chunks", "senses", "roles"
