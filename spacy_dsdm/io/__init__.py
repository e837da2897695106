"""The one layer for archives, encodings, CSV, JSON and atomic writes."""
