"""Builds the bundled weights."""
