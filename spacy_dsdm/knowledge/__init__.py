"""Events in one SQLite file, and the questions that they answer."""
