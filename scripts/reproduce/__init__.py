"""Regenerates the papers' tables."""
