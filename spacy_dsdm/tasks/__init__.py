"""A folder for each task: its weights, its templates, and what it needs and gives."""
