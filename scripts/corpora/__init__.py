"""Checks, splits and reads the public corpora."""
