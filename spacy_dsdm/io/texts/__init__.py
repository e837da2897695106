"""Streams the texts to annotate, from plain text, JSON Lines and CSV."""
